"""All the rules of one run, in both languages: plain data that can be cached, or sent to a worker."""

from __future__ import annotations

from rudrico.core.rewrite.compiled import CompiledRules

TYPE_CHECKING = False  # a run without a Constraint Grammar should not pay for importing its room
if TYPE_CHECKING:
    from rudrico.core.base.tables import Compiled
    from rudrico.core.cg.compiled import CompiledGrammar


class Program(CompiledRules):
    """RuDriCo2 rules, and the Constraint Grammars that run before, between or after their layers."""

    grammars: list[CompiledGrammar]
    warnings: list[tuple[int, int, int, str]]  # the file's number, the line, the column and the message
    # The files that rule files name: the rule file's number, the path from it, and a digest of the content.
    dependencies: list[tuple[int, str, str]]

    nested_field = "grammars"

    @staticmethod
    def nested_from_bytes(data: bytes) -> Compiled:
        from rudrico.core.cg.compiled import CompiledGrammar

        return CompiledGrammar.from_bytes(data)
