"""Reads a grammar's source, and the files that it includes."""

from __future__ import annotations

import os
import re

from rudrico import limits
from rudrico.constraint import syntax, tree
from rudrico.constraint.arguments import parsed_arguments
from rudrico.constraint.contexts import SourceContexts, subreading_of
from rudrico.constraint.parser import TOO_DEEP, parse
from rudrico.constraint.sets import Mistake, SourceSets
from rudrico.core.cg import keywords
from rudrico.core.cg.tag_syntax import unescaped
from rudrico.errors import InputError, RuleError
from rudrico.files.reading import read_text
from rudrico.language.layers import beside, digest_of
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS

_INCLUDE_DEPTH = 50
_SECTIONS = {
    **dict.fromkeys(("BEFORE-SECTIONS", "MAPPINGS", "CORRECTIONS"), tree.BEFORE_SECTIONS),
    "AFTER-SECTIONS": tree.AFTER_SECTIONS,
    "NULL-SECTION": tree.NULL_SECTION,
}
# Those that start with `no-inline` or `strict` only make cg-comp refuse more.
_OPTIONS = r"no-inline-(sets|templates)|strict-\w+|addcohort-attach|ordered|safe-setparent|self-no-barrier"
_LETTERS_OF_FLAGS = {"LOOKDELETED": "D", "LOOKDELAYED": "d", "LOOKIGNORED": "I"}


def read_source(source: RuleSource) -> tree.Grammar:
    """Raises RuleError with every mistake found."""
    reader = _SourceReader(source)
    reader.add_file(source, "")
    reader.finish()
    if reader.problems:
        raise RuleError.of(reader.problems[:MOST_PROBLEMS])
    return reader.grammar


class _SourceReader:
    def __init__(self, source: RuleSource) -> None:
        self.grammar = tree.Grammar()
        self.problems: list[RuleError] = []
        self._sets = SourceSets(self.grammar)
        self._contexts = SourceContexts(self.grammar, self._sets, self._expression, self._note_place)
        self._source = source
        self._path = ""  # of the file being read, from the grammar
        self._open_files = [os.path.realpath(source.name)]
        self._at = 0  # the place at which a mistake is reported
        self._section = tree.BEFORE_SECTIONS
        self._section_count = 0
        self._templates: dict[str, tree.Context] = {}
        self._calls: list[tuple[tree.Context, syntax.Token, RuleSource]] = []
        self._definitions: dict[str, tuple[str, int, int]] = {}
        self._options: set[str] = set()
        self._static_names: list[str] = []
        self._named_rules: dict[str, int] = {}  # they are anchors too, unless another has their name
        self._only_sets = False  # within INCLUDE STATIC

    def add_file(self, source: RuleSource, path: str) -> None:
        self._note_calls()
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
        self._note_calls()
        self.problems += sorted(problems, key=lambda problem: (problem.line, problem.column))
        self._source = outer_source
        self._path = outer_path

    def _note_calls(self) -> None:
        """Those of the file being read."""
        self._calls += [(context, call, self._source) for context, call in self._contexts.calls]
        self._contexts.calls = []

    def _add(self, statement: syntax.Statement) -> None:
        match statement:
            case syntax.WrittenRule():
                self._rule(statement)
            case syntax.ListDefinition():
                self._list(statement)
            case syntax.SetDefinition(name, expression):
                self._set(name, expression)
            case syntax.DelimiterList(keyword, entries):
                name_of_set = f"_S_{keyword[1].upper().replace('-', '_')}_"
                self._define(keyword, name_of_set, self._sets.of_list(list(map(self._entry, entries))))
            case syntax.Setting(keyword, entries):
                self._setting(keyword[1].upper(), entries)
            case syntax.Header(keyword):
                self._header(*keyword[1].removesuffix(";").split())
            case syntax.Template():
                self._template(statement)
            case syntax.Include(words):
                self._include(words)
            case syntax.External():
                raise Mistake(tree.EXTERNAL_IS_REFUSED)

    def finish(self) -> None:
        for context, call, source in self._calls:
            name = call[1].removeprefix("T:")
            context.template = self._templates.get(name)
            if not context.template:
                self.problems.append(source.problem(call.start(), f"the template {name} is not defined"))
        grammar = self.grammar
        grammar.static_sets = {
            name: self._sets.named(name) for name in self._static_names if name in self._sets.names
        }
        edges = {"START": 0, "END": len(grammar.rules) - 1}  # a quirk: the last rule still runs
        grammar.anchors = self._named_rules | edges | grammar.anchors
        grammar.is_ordered |= any(tag.kind == "line" for tag in grammar.tags)
        unused = {name: place for name, place in self._definitions.items() if name not in self._sets.used}
        grammar.unused_sets = [(name, *place) for name, place in unused.items()]

    def _note_place(self, token: syntax.Token) -> None:
        self._at = token.start()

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
        elif name == "_S_TEXT_DELIMITERS_":
            self.grammar.text_delimiters = number
        else:
            self._definitions.setdefault(name, (self._path, *self._source.position(self._at)))

    def _set(self, name: syntax.Token, expression: syntax.Expression) -> None:
        number = self._expression(expression)
        if not expression.operators:
            self._sets.alias(name[1], number)
        self._define(name, name[1], number)

    def _list(self, definition: syntax.ListDefinition) -> None:
        name, extends, entries, is_ordered = definition
        self._at = name.start()
        earlier = self._sets.entries_of(self._sets.named(name[1])) if extends else []
        if not entries:
            raise Mistake("the list is empty")
        by_frequency = not (is_ordered or "ordered" in self._options)
        number = self._sets.of_list([*earlier, *map(self._entry, entries)], by_frequency)
        self._define(name, name[1], number, extends)

    def _setting(self, name: str, entries: list[syntax.Entry]) -> None:
        grammar = self.grammar
        spelled = [tag[1] for entry in entries for tag in entry]
        values = list(map(unescaped, spelled))
        if name == "MAPPING-PREFIX" and len(values) == 1:
            grammar.mapping_prefix = values[0][0]
        elif name == "SUBREADINGS" and len(values) == 1 and values[0].upper() in ("LTR", "RTL"):
            grammar.is_left_to_right = values[0].upper() == "LTR"
        elif name in ("MAPPING-PREFIX", "SUBREADINGS"):
            raise Mistake(f"{name} takes {'LTR or RTL' if name == 'SUBREADINGS' else 'one character'}")
        elif name == "REOPEN-MAPPINGS":
            grammar.reopened += values
        elif name == "UNDEF-SETS":
            for each in values:
                self._sets.undefine(each)
        elif name in ("LIST-TAGS", "STRICT-TAGS"):
            self._sets.implicit.update(spelled)
        elif name == "STATIC-SETS":
            self._static_names += values
        elif name == "PARENTHESES":
            if any(len(entry) != 2 for entry in entries):
                raise Mistake('PARENTHESES takes pairs in brackets, such as ("<(>" "<)>")')
            grammar.parentheses += zip(values[::2], values[1::2], strict=True)
        elif name == "CMDARGS":
            grammar.arguments = _arguments(spelled)  # a quirk: even with `+=`, only the last counts
        elif name == "CMDARGS-OVERRIDE":
            grammar.overriding_arguments = _arguments(spelled)
        elif name == "OPTIONS":
            self._add_options(values)

    def _add_options(self, options: list[str]) -> None:
        for option in options:
            if not re.fullmatch(_OPTIONS, option):
                raise Mistake(f"there is no option {option}")
        self._options.update(options)
        self.grammar.is_ordered |= "ordered" in options
        self.grammar.attaches_added |= "addcohort-attach" in options

    def _header(self, keyword: str, anchor: str = "") -> None:
        if self._only_sets:
            return
        if anchor:
            self.grammar.anchors.setdefault(anchor, len(self.grammar.rules))
        if keyword.upper() in ("SECTION", "CONSTRAINTS"):
            self._section = self._section_count
            self._section_count += 1
        else:
            self._section = _SECTIONS.get(keyword.upper(), self._section)

    def _template(self, template: syntax.Template) -> None:
        if template.name in self._templates:
            raise Mistake(f"the template {template.name} is already defined")
        self._contexts.added_flags = frozenset()
        self._templates[template.name] = self._contexts.context(template.test)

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

    def _rule(self, written: syntax.WrittenRule) -> tree.GrammarRule:
        grammar = self.grammar
        action = keywords.action_named(written.keyword[1].upper())
        rule = tree.GrammarRule(action.keyword, 0, self._section, -1, name=written.name, file=self._path)
        rule.line, rule.column = self._source.position(self._at)
        rule.length = written.end - self._at
        if written.wordform:
            rule.wordform = self._tag(written.wordform)
        rule.children = self._optional(written.children)
        rule.second_list = self._optional(written.second_list)
        rule.main_list = self._optional(written.main_list)
        rule.beside = self._optional(written.beside)
        rule.target = self._optional(written.target)
        letters = [letter for flag, letter in _LETTERS_OF_FLAGS.items() if flag in written.flags]
        self._contexts.added_flags = frozenset(letters)
        rule.contexts = list(map(self._contexts.context, written.contexts))
        rule.destination_children = self._optional(written.destination_children)
        rule.destination_contexts = list(map(self._contexts.context, written.destination_contexts))
        if rule.destination_contexts and action.keyword != "MERGECOHORTS":
            rule.destination = rule.destination_contexts.pop(0)
        self._set_flags(rule, action, set(written.flags))
        grammar.reads_tree |= action.reads_tree or max(rule.children, rule.destination_children) >= 0
        grammar.reads_relations |= action.kind == keywords.RELATES or action.keyword == "MERGECOHORTS"
        grammar.reads_tree |= action.keyword == "ADDCOHORT" and grammar.attaches_added
        for start, statement in written.inner_statements:
            self._at = start
            if isinstance(statement, syntax.WrittenRule):
                rule.inner_rules.append(self._rule(statement))
                rule.inner_rules[-1].section = tree.NULL_SECTION
            else:
                self._add(statement)
        if not self._only_sets:
            rule.number = len(grammar.rules)
            grammar.rules.append(rule)
            if rule.name:
                self._named_rules.setdefault(rule.name, rule.number)
        return rule

    def _optional(self, expression: syntax.Expression | None) -> int:
        return self._expression(expression) if expression else -1

    def _set_flags(self, rule: tree.GrammarRule, action: keywords.Action, written: set[str]) -> None:
        """With those that `cg-comp` would add."""
        flags = {flag for flag in written if not flag.startswith("SUB:")}
        rule.subreading = next((subreading_of(flag.removeprefix("SUB:")) for flag in written - flags), 0)
        if "ITERATE" not in flags and not action.iterates:
            flags.add("NOITERATE")
        if "UNMAPLAST" in flags:
            flags.add("UNSAFE")
        if action.keyword == "SETPARENT" and "safe-setparent" in self._options and "UNSAFE" not in flags:
            flags.add("SAFE")
        if any("x" in context.flags for context in rule.all_contexts()):
            flags.add("REMEMBERX")
        rule.flags = frozenset(flags)


def _arguments(words: list[str]) -> str:
    """They are checked here too, where a mistake has a place."""
    text = " ".join(words)
    try:
        parsed_arguments(text)
    except ValueError as error:
        raise Mistake(str(error)) from None
    return text
