"""A compiled set of RuDriCo2 rules. layout.py describes its tables and records."""

from __future__ import annotations

from bisect import bisect_right

from rudrico.core.base.tables import Compiled


class CompiledRules(Compiled):
    size: int  # how many rules there are
    layer_starts: list[int]  # the number of each layer's first rule
    file_names: list[str]
    # Whether LOW and HIG matter to any rule, so that a reader must leave them in the readings.
    sees_offsets: bool
    atom_count: int
    names: list[str]  # of the properties that rules test, `surface` and `lemma` among them
    made_names: list[str]  # of those that rules set
    # For each name: an atom, its pattern, and whether that has the flag `i`.
    regexes: dict[str, list[tuple[int, str, bool]]]
    negated: dict[str, list[int]]  # for each name: the atoms that hold when their values do not match

    # The rest are sets of rules, as the bytes of a bitarray in hex.
    ended: list[str]  # for each place in the window: the rules that may have ended before it
    at_edge: list[str]  # for each place: the rules that can match if the sentence has ended there
    anchored: str  # those with `^`
    loop_prone: str  # those that do not run out of work by themselves, as filters and contractions do

    def layer_around(self, rule: int) -> range:
        """The numbers of the rules in this rule's layer."""
        bounds = [*self.layer_starts, self.size]
        following = bisect_right(self.layer_starts, rule)
        return range(bounds[following - 1], bounds[following])
