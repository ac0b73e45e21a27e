"""`rudrico format`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import counted, say, show
from rudrico.errors import RuleError
from rudrico.files.writing import write_text
from rudrico.language import tree
from rudrico.language.checks import check_rule
from rudrico.language.definitions import Definitions
from rudrico.language.layers import read_sources
from rudrico.language.parser import parse
from rudrico.language.printer import file_text
from rudrico.language.source import RuleSource
from rudrico.language.upgrade import upgrade

_EXAMPLES = """
  rudrico format my.rules
  rudrico format -r layers.txt --write
  rudrico format --upgrade old.rules -o new.rules
"""


def _parsed(source: RuleSource, for_upgrade: bool) -> tuple[tree.RuleFile, list[RuleError]]:
    """A file may use definitions from others, so printing asks only for syntax. An upgrade needs sense
    too."""
    if source.is_grammar:
        raise RuleError(
            "this is a Constraint Grammar, and `format` prints only rudrico's own rules", source.name
        )
    file, problems = parse(source)

    def report(at: int, message: str) -> None:
        if " is not defined: " not in message:
            problems.append(source.problem(at, message))

    for statement in file.statements if for_upgrade else ():
        if isinstance(statement, tree.Rule):
            known = len(problems)
            Definitions(report).rule(statement)
            if len(problems) == known and "@" not in source.text[statement.at : statement.end]:
                check_rule(statement, report)
    return file, problems


def _rule_count(files: Sequence[tree.RuleFile]) -> int:
    return sum(isinstance(statement, tree.Rule) for file in files for statement in file.statements)


def main(argv: Sequence[str]) -> int:
    parser = options.new_parser("format", "Print rules in canonical form, keeping their comments.", _EXAMPLES)
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="rule files or layer lists (default: standard input)")
    options.add_rules(parser, required=False)
    add(
        "--upgrade",
        action="store_true",
        help="convert the first RuDriCo's syntax, and merge neighbouring rules",
    )
    add("--write", action="store_true", help="replace each file")
    add("--check", action="store_true", help="only list the files that would change; exit with 1 if any")
    options.add_output(parser)
    arguments = parser.parse_intermixed_args(argv)
    names = [*arguments.rules, *arguments.files] or ["-"]
    if arguments.write + arguments.check + (arguments.output != "-") > 1 or (
        arguments.write and "-" in names
    ):
        parser.error("choose one of --write, --check and -o; --write needs named files")
    parsed = [
        _parsed(source, arguments.upgrade) for source in read_sources(names, say, arguments.rules_encoding)
    ]
    if problems := [problem for _, of_file in parsed for problem in of_file]:
        raise RuleError.of(problems)
    before = [file for file, _ in parsed]
    after = list(map(upgrade, before)) if arguments.upgrade else before
    texts = list(map(file_text, after))
    changed = {
        file.source.name: text for file, text in zip(before, texts, strict=True) if text != file.source.text
    }
    if arguments.check:
        show("".join(name + "\n" for name in changed))
    elif arguments.write:
        for name, text in changed.items():
            write_text(name, text)
    elif len(texts) > 1:
        parser.error(
            "layer numbers count within a file, so files cannot be printed as one: use --write or --check"
        )
    else:
        write_text(arguments.output, "".join(texts))
    if arguments.upgrade:
        old = sum(len(file.source.text) for file in before)
        new = sum(map(len, texts))
        rules = f"{counted(_rule_count(before), 'rule')} became {_rule_count(after):,}"
        say(f"{rules}; {old - new:,} of {old:,} characters saved ({100 * (old - new) / max(old, 1):.0f}%)")
    return int(arguments.check and bool(changed))
