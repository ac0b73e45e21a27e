"""Reads a grammar's source, and the files that it includes."""

from __future__ import annotations

import os
import re
from functools import lru_cache

from rudrico import limits
from rudrico.constraint import syntax, tree
from rudrico.constraint.parser import TOO_DEEP, parse
from rudrico.constraint.sets import Mistake, SourceSets
from rudrico.core.cg import keywords
from rudrico.core.cg.layout import ANY_SUBREADING
from rudrico.core.cg.tag_syntax import unescaped
from rudrico.errors import InputError, RuleError
from rudrico.files.reading import read_text
from rudrico.language.layers import beside, digest_of
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS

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


@lru_cache(maxsize=1000)
def _position(text: str) -> tuple[frozenset[str], int, int]:
    """Its letters, its offset and its sub-reading."""
    matches = list(re.finditer(_POSITION, text))
    if any(match["unknown"] for match in matches):
        raise Mistake(f"a context starts with a position such as -1, 1C or *1, and `{text[:40]}` is none")
    pieces = [match[0] for match in matches]
    distance = next((int(piece) for piece in pieces if piece.isdigit()), 0)
    subreading = next((_subreading(piece[1:]) for piece in pieces if piece.startswith("/")), 0)
    letters = [piece for piece in pieces if piece[0] not in "-/0123456789"]
    flags = frozenset("r:" if piece.startswith("r:") else piece for piece in letters)
    return flags, -distance if "-" in pieces else distance, subreading


class _SourceReader:
    def __init__(self, source: RuleSource) -> None:
        self.grammar = tree.Grammar()
        self.problems: list[RuleError] = []
        self._sets = SourceSets(self.grammar)
        self._source = source
        self._path = ""  # of the file being read, from the grammar
        self._open_files = [os.path.realpath(source.name)]
        self._at = 0  # the place at which a mistake is reported
        self._section = tree.BEFORE_SECTIONS
        self._section_count = 0
        self._templates: dict[str, tree.Context] = {}
        self._calls: list[tuple[tree.Context, syntax.Token, RuleSource]] = []
        self._definitions: dict[str, tuple[str, int, int]] = {}
        self._only_sets = False  # within INCLUDE STATIC

    def add_file(self, source: RuleSource, path: str) -> None:
        outer_source = self._source
        outer_path = self._path
        self._source = source
        self._path = path
        statements, problems = parse(source)
        for start, statement in statements:
            self._at = start
            try:
                if len(problems) < MOST_PROBLEMS:
                    self._add(statement)
            except (Mistake, RecursionError) as mistake:
                cause = str(mistake) if isinstance(mistake, Mistake) else TOO_DEEP
                problems.append(source.problem(self._at, cause))
        self.problems += sorted(problems, key=lambda problem: (problem.line, problem.column))
        self._source = outer_source
        self._path = outer_path

    def _add(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.WrittenRule():
                self._rule(statement)
            case syntax.ListDefinition():
                self._list(statement)
            case syntax.SetDefinition(name, expression):
                self._define(name, name[1], self._expression(expression))
            case syntax.DelimiterList(keyword, entries):
                name_of_set = f"_S_{keyword[1].upper().replace('-', '_')}_"
                self._define(keyword, name_of_set, self._sets.of_list(list(map(self._entry, entries))))
            case syntax.Setting(keyword, values):
                self._setting(keyword[1].upper(), list(map(unescaped, values)))
            case syntax.Header(keyword):
                self._header(re.split(r"[\s;]", keyword[1])[0].upper())
            case syntax.Template():
                self._template(statement)
            case syntax.Include(words):
                self._include(words)
            case syntax.NotBuilt():
                raise Mistake(tree.not_built(statement.keyword))

    def finish(self) -> None:
        for context, call, source in self._calls:
            name = call[1].removeprefix("T:")
            context.template = self._templates.get(name)
            if not context.template:
                self.problems.append(source.problem(call.start(), f"the template {name} is not defined"))
        unused = {name: place for name, place in self._definitions.items() if name not in self._sets.used}
        self.grammar.unused_sets = [(name, *place) for name, place in unused.items()]

    def _tag(self, token: syntax.Token) -> int:
        self._at = token.start()
        return self._sets.tag(token[1])

    def _entry(self, entry: syntax.Entry) -> tuple[int, ...]:
        return tuple(map(self._tag, entry))

    def _operand(self, operand: syntax.Token | syntax.Entry) -> int:
        if isinstance(operand, list):
            return self._sets.of_entry(self._entry(operand))
        self._at = operand.start()
        return self._sets.named(operand[1])

    def _expression(self, expression: syntax.Expression) -> int:
        if not expression.operators:
            return self._operand(expression.operands[0])
        return self._sets.combined(list(map(self._operand, expression.operands)), expression.operators)

    def _define(self, token: syntax.Token, name: str, number: int, may_replace: bool = False) -> None:
        self._at = token.start()
        self._sets.define(name, number, may_replace)
        if name == "_S_DELIMITERS_":
            self.grammar.delimiters = number
        elif name == "_S_SOFT_DELIMITERS_":
            self.grammar.soft_delimiters = number
        else:
            self._definitions.setdefault(name, (self._path, *self._source.position(self._at)))

    def _list(self, definition: syntax.ListDefinition) -> None:
        name, extends, entries = definition
        self._at = name.start()
        earlier = self._sets.entries_of(self._sets.named(name[1])) if extends else []
        if not entries:
            raise Mistake("the list is empty")
        self._define(name, name[1], self._sets.of_list([*earlier, *map(self._entry, entries)]), extends)

    def _setting(self, name: str, values: list[str]) -> None:
        grammar = self.grammar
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
            line, _ = self._source.position(self._at)
            grammar.not_built += [(f"the option {each}", line) for each in others]
        elif name not in _HARMLESS and values:
            raise Mistake(tree.not_built(name))

    def _header(self, keyword: str) -> None:
        if keyword in ("SECTION", "CONSTRAINTS") and not self._only_sets:
            self._section = self._section_count
            self._section_count += 1
        elif not self._only_sets:
            self._section = _SECTIONS.get(keyword, self._section)

    def _template(self, template: syntax.Template) -> None:
        if template.name in self._templates:
            raise Mistake(f"the template {template.name} is already defined")
        self._templates[template.name] = self._test(template.test)

    def _include(self, words: list[syntax.Token]) -> None:
        self._at = words[-1].start()
        name = unescaped(words[-1][1]).strip('"')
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
        self._only_sets |= len(words) > 1 and words[0][1].upper() == "STATIC"
        self._open_files.append(os.path.realpath(path))
        self.add_file(RuleSource(path, text, encoding), relative)
        self._open_files.pop()
        self._only_sets = only_sets

    def _rule(self, written: syntax.WrittenRule) -> None:
        action, _, name = written.keyword[1].partition(":")
        rule = tree.GrammarRule(action.upper(), 0, self._section, -1, name=name, file=self._path)
        rule.line, rule.column = self._source.position(self._at)
        rule.length = written.end - self._at
        if written.wordform:
            rule.wordform = self._tag(written.wordform)
        if written.old_tags:
            rule.old_tags = self._expression(written.old_tags)
        if written.new_tags:
            rule.new_tags = self._expression(written.new_tags)
        if written.excepted:
            rule.old_tags = self._expression(written.excepted)
        if written.beside:
            rule.beside = self._expression(written.beside)
        rule.target = self._expression(written.target)
        rule.contexts = list(map(self._test, written.contexts))
        self._set_flags(rule, set(written.flags))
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

    def _test(self, test: syntax.WrittenTest) -> tree.Context:
        modifiers, body, link = test
        context = last = tree.Context(frozenset(modifiers))
        if isinstance(body, syntax.WrittenStep):
            self._step(context, body)
        elif isinstance(body, syntax.Choice):
            context.alternatives = list(map(self._test, body.alternatives))
        else:
            context.offset = 1
            context.wanted = self._expression(body.sets[0])
            for each in body.sets[1:]:
                last.link = tree.Context(offset=1, wanted=self._expression(each))
                last = last.link
        if link:
            last.link = self._test(link)
        return context

    def _step(self, context: tree.Context, step: syntax.WrittenStep) -> None:
        position, wanted, barriers = step
        if position:
            self._at = position.start()
            letters, context.offset, context.subreading = _position(position[1])
            context.flags |= letters
        if isinstance(wanted, syntax.Expression):
            context.wanted = self._expression(wanted)
        else:
            self._calls.append((context, wanted, self._source))
            context.overrides = bool(position)
        for keyword, expression in barriers:
            if keyword == "BARRIER":
                context.barrier = self._expression(expression)
            else:
                context.careful_barrier = self._expression(expression)
