"""Reads a grammar's source, and the files that it includes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Any

from lark import Token, Tree

from rudrico import limits
from rudrico.constraint import tree
from rudrico.constraint.parser import parse
from rudrico.constraint.sets import Mistake, SourceSets
from rudrico.core.cg import keywords
from rudrico.core.cg.layout import ANY_SUBREADING
from rudrico.core.cg.tag_syntax import unescaped
from rudrico.errors import InputError, RuleError
from rudrico.files.reading import read_text
from rudrico.language.layers import beside, digest_of
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS

Node = Any  # a Tree, a Token, or None for what is optional
_INCLUDE_DEPTH = 50
_POSITION = (
    r"\*\*|r:.*|cc|pp|ll|rr|j\w+|/(?:\*|-?[0-9]{1,4})|[0-9]{1,9}"
    r"|[-*C@<>WpscoOLRSXxDd?AfBlrNwItT]|(?P<unknown>.)"
)
_SECTIONS = {
    **dict.fromkeys(("BEFORE-SECTIONS", "MAPPINGS", "CORRECTIONS"), tree.BEFORE_SECTIONS),
    "AFTER-SECTIONS": tree.AFTER_SECTIONS,
    "NULL-SECTION": tree.NULL_SECTION,
}
_DEEPEST_SUBREADING = 9999
# These only make cg-comp refuse more, or order what nothing here looks at.
_HARMLESS = ("PREFERRED-TARGETS", "STATIC-SETS", "STRICT-TAGS", "LIST-TAGS")
_STRICTNESS = r"no-inline-(sets|templates)|strict-\w+|addcohort-attach"


def read_source(source: RuleSource) -> tree.Grammar:
    """Raises RuleError with every mistake found."""
    reader = _SourceReader(source)
    reader.add_file(source, "")
    reader.finish()
    if reader.problems:
        raise RuleError.of(reader.problems[:MOST_PROBLEMS])
    return reader.grammar


def _subreading(text: str) -> int:
    """For what follows `SUB:` or `/`. A number too long to mean anything is cut short."""
    if text == "*":
        return ANY_SUBREADING
    return max(-_DEEPEST_SUBREADING, min(int(text[:9]), _DEEPEST_SUBREADING))


class _SourceReader:
    def __init__(self, source: RuleSource) -> None:
        self.grammar = tree.Grammar()
        self.problems: list[RuleError] = []
        self._sets = SourceSets(self.grammar)
        self._source = source
        self._path = ""  # of the file being read, from the grammar
        self._open_files = [os.path.realpath(source.name)]
        self._token = Token("", "", 0)  # the one at which a mistake is reported
        self._section = tree.BEFORE_SECTIONS
        self._section_count = 0
        self._templates: dict[str, tree.Context] = {}
        self._calls: list[tuple[tree.Context, Token, RuleSource]] = []
        self._definitions: dict[str, tuple[str, int, int]] = {}
        self._only_sets = False  # within INCLUDE STATIC

    def add_file(self, source: RuleSource, path: str) -> None:
        outer_source = self._source
        outer_path = self._path
        self._source = source
        self._path = path
        statements, problems = parse(source)
        readers: dict[str, Callable[..., None]] = {
            "list": self._list,
            "set": self._set,
            "delimiters": self._delimiters,
            "setting": self._setting,
            "header": self._header,
            "template": self._template,
            "include": self._include,
            "other": self._other,
            "rule": self._rule,
        }
        for statement in statements:
            self._token = next(each for each in statement.children if isinstance(each, Token))
            try:
                if len(problems) < MOST_PROBLEMS:
                    readers[statement.data](*statement.children)
            except (Mistake, RecursionError) as mistake:
                cause = str(mistake) if isinstance(mistake, Mistake) else "this is nested too deeply"
                problems.append(source.problem(self._token.start_pos or 0, cause))
        self.problems += sorted(problems, key=lambda problem: (problem.line, problem.column))
        self._source = outer_source
        self._path = outer_path

    def finish(self) -> None:
        for context, name, source in self._calls:
            context.template = self._templates.get(name[2:])
            if not context.template:
                self.problems.append(
                    source.problem(name.start_pos or 0, f"the template {name[2:]} is not defined")
                )
        unused = {name: place for name, place in self._definitions.items() if name not in self._sets.used}
        self.grammar.unused_sets = [(name, *place) for name, place in unused.items()]

    def _place(self, token: Token) -> tuple[int, int]:
        return self._source.position(token.start_pos or 0)

    def _tag(self, token: Token) -> int:
        self._token = token
        return self._sets.tag(str(token))

    def _entries(self, entries: Node) -> list[list[int]]:
        return [
            list(map(self._tag, [each] if isinstance(each, Token) else each.children))
            for each in entries.children
        ]

    def _expression(self, node: Node) -> int:
        operands = []
        for each in node.children[::2]:
            if isinstance(each, Token):
                self._token = each
                operands.append(self._sets.named(str(each)))
            else:
                operands.append(
                    self._sets.of_entries([list(map(self._tag, each.children))], by_frequency=False)
                )
        return self._sets.combined(
            operands, ["OR" if each.type == "OR" else str(each) for each in node.children[1::2]]
        )

    def _define(self, name: Token, number: int, may_replace: bool = False) -> None:
        self._token = name
        self._sets.define(str(name), number, may_replace)
        if name == "_S_DELIMITERS_":
            self.grammar.delimiters = number
        elif name == "_S_SOFT_DELIMITERS_":
            self.grammar.soft_delimiters = number
        else:
            self._definitions.setdefault(str(name), (self._path, *self._place(name)))

    def _list(self, _: Token, name: Token, sign: Token, entries: Node, __: Token) -> None:
        self._token = name
        earlier = self._sets.entries_of(self._sets.named(str(name))) if sign == "+=" else []
        if not entries.children:
            raise Mistake("the list is empty")
        self._define(name, self._sets.of_list([*earlier, *self._entries(entries)]), sign == "+=")

    def _set(self, _: Token, name: Token, __: Token, expression: Node, ___: Token) -> None:
        self._define(name, self._expression(expression))

    def _delimiters(self, keyword: Token, _: Token, entries: Node, __: Token) -> None:
        number = self._sets.of_list(self._entries(entries))
        name = f"_S_{keyword.upper().replace('-', '_')}_"
        self._define(keyword.update(value=name), number)

    def _setting(self, keyword: Token, _: Token, entries: Node, __: Token) -> None:
        name = keyword.upper()
        grammar = self.grammar
        values = [unescaped(each) if isinstance(each, Token) else "" for each in entries.children]
        if name == "MAPPING-PREFIX" and len(values) == 1 and values[0]:
            grammar.mapping_prefix = values[0][0]
        elif name == "SUBREADINGS" and len(values) == 1 and values[0].upper() in ("LTR", "RTL"):
            grammar.is_left_to_right = values[0].upper() == "LTR"
        elif name in ("MAPPING-PREFIX", "SUBREADINGS"):
            raise Mistake(f"{name} takes {'LTR or RTL' if name == 'SUBREADINGS' else 'one character'}")
        elif name == "REOPEN-MAPPINGS":
            grammar.reopened += values
        elif name == "UNDEF-SETS":
            for each in values:
                self._sets.names.pop(each, None)
        elif name == "OPTIONS":
            others = [each for each in values if not re.fullmatch(_STRICTNESS, each)]
            grammar.not_built += [(f"the option {each}", self._place(keyword)[0]) for each in others]
        elif name not in _HARMLESS and values:
            raise Mistake(tree.not_built(name))

    def _header(self, token: Token) -> None:
        keyword = re.split(r"[\s;]", token)[0].upper()
        if keyword in ("SECTION", "CONSTRAINTS") and not self._only_sets:
            self._section = self._section_count
            self._section_count += 1
        elif not self._only_sets:
            self._section = _SECTIONS.get(keyword, self._section)

    def _template(self, _: Token, name: Token, __: Token, test: Node, ___: Token) -> None:
        if name in self._templates:
            raise Mistake(f"the template {name} is already defined")
        self._templates[str(name)] = self._test(test)

    def _include(self, _: Token, *words: Token) -> None:
        self._token = words[-2]
        name = unescaped(words[-2]).strip('"')
        path = beside(self._source.name, name)
        if "\0" in path or not os.path.isfile(path):
            raise Mistake(f"there is no file '{name[:200]}': names are relative to this grammar's folder")
        if os.path.realpath(path) in self._open_files or len(self._open_files) > _INCLUDE_DEPTH:
            raise Mistake(f"the grammar includes itself, or files nest more than {_INCLUDE_DEPTH} deep")
        encoding = self._source.encoding
        relative = os.path.join(os.path.dirname(self._path), name)
        self.grammar.included.append((relative, digest_of(path, encoding)))
        try:
            text = read_text(
                os.path.join(".", path), limits.RULE_FILE_CHARACTERS, self.grammar.guesses.append, encoding
            )
        except InputError as error:
            raise Mistake(f"cannot read '{name}': {error.message}") from None
        only_sets = self._only_sets
        self._only_sets |= len(words) > 2 and words[0].upper() == "STATIC"
        self._open_files.append(os.path.realpath(path))
        self.add_file(RuleSource(path, text, encoding), relative)
        self._open_files.pop()
        self._only_sets = only_sets

    def _other(self, _: Node, statement: Token) -> None:
        raise Mistake(tree.not_built(re.split(r"[\s(:]", statement)[0].upper()))

    def _rule(self, wordform: Node, keyword: Token, *parts: Node) -> None:
        action, _, name = keyword.partition(":")
        nodes = [each for each in parts if isinstance(each, Tree)]
        flags = {str(flag).upper() for each in nodes if each.data == "flags" for flag in each.children}
        flags.update(each.upper() for each in parts if isinstance(each, Token))
        rule = tree.GrammarRule(action.upper(), 0, self._section, -1, name=name, file=self._path)
        first = wordform or keyword
        rule.line, rule.column = self._place(first)
        if wordform:
            rule.wordform = self._tag(wordform)
        lists = [self._expression(each) for each in nodes if each.data == "expression"]
        if lists:
            rule.new_tags = lists.pop()
        if lists:
            rule.old_tags = lists.pop()
        for node in nodes:
            if node.data == "except" and node.children:
                _, expression = node.children
                rule.old_tags = self._expression(expression)
            elif node.data == "place" and node.children:
                side, expression = node.children
                flags.add(str(side).upper())
                rule.beside = self._expression(expression)
        _, target, _, *rest = parts[-1].children
        *_, last = parts[-1].scan_values(lambda each: isinstance(each, Token))
        rule.target = self._expression(target)
        rule.length = last.end_pos - first.start_pos
        rule.contexts = [self._test(each.children[0]) for each in rest if isinstance(each, Tree)]
        self._set_flags(rule, flags)
        if not self._only_sets:
            self.grammar.rules.append(rule)

    @staticmethod
    def _set_flags(rule: tree.GrammarRule, written: set[str]) -> None:
        """With those that `cg-comp` would add."""
        flags = {flag for flag in written if not flag.startswith("SUB:")}
        rule.subreading = next((_subreading(flag.removeprefix("SUB:")) for flag in written - flags), 0)
        if "ITERATE" not in flags and not keywords.ACTIONS[keywords.ACTION_NUMBERS[rule.action]].iterates:
            flags.add("NOITERATE")
        if "UNMAPLAST" in flags:
            flags.add("UNSAFE")
        rule.flags = frozenset(flags)

    def _test(self, node: Node) -> tree.Context:
        modifiers, core, _, link = node.children
        context = last = tree.Context(frozenset(each.upper() for each in modifiers.children))
        if core.data == "choice":
            context.alternatives = [self._test(each.children[0]) for each in core.children[::2]]
        elif core.data == "sequence":
            context.offset = 1
            context.wanted = self._expression(core.children[0])
            for each in core.children[1:]:
                last.link = last = tree.Context(offset=1, wanted=self._expression(each))
        else:
            self._positioned(context, *core.children)
        last.link = self._test(link) if link else None
        return context

    def _positioned(self, context: tree.Context, position: Node, wanted: Node, *barriers: Node) -> None:
        if position:
            self._token = position
            self._position(context, position)
        if isinstance(wanted, Token):
            self._calls.append((context, wanted, self._source))
            context.overrides = bool(position)
        else:
            context.wanted = self._expression(wanted)
        for keyword, expression in (each.children for each in barriers):
            if keyword.upper() == "BARRIER":
                context.barrier = self._expression(expression)
            else:
                context.careful_barrier = self._expression(expression)

    @staticmethod
    def _position(context: tree.Context, text: str) -> None:
        matches = list(re.finditer(_POSITION, text))
        if any(match["unknown"] for match in matches):
            raise Mistake(f"a context starts with a position such as -1, 1C or *1, and `{text[:40]}` is none")
        pieces = [match[0] for match in matches]
        distance = next((int(piece) for piece in pieces if piece.isdigit()), 0)
        context.offset = -distance if "-" in pieces else distance
        context.subreading = next((_subreading(piece[1:]) for piece in pieces if piece.startswith("/")), 0)
        letters = [piece for piece in pieces if piece[0] not in "-/0123456789"]
        context.flags |= {"r:" if piece.startswith("r:") else piece for piece in letters}
