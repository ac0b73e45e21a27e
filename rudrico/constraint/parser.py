"""The text of a grammar to its statements, by recursive descent. After a mistake it goes on at the next `;`.

Each method reads one part of the syntax, which its docstring gives. Lark would do, but it takes ten times as
long as CG-3 does for a large grammar, and a rule writer waits for that after every edit.
"""

from __future__ import annotations

import re

from rudrico.constraint import syntax, tokens
from rudrico.constraint.syntax import Entry, Expression, Token
from rudrico.core.cg import keywords
from rudrico.errors import RuleError
from rudrico.language.source import RuleSource
from rudrico.limits import MOST_PROBLEMS

TOO_DEEP = "this is nested too deeply"
_NO_CODE = rf"{tokens.QUOTED}|(?<!\S)#.*|\\."  # a bracket or a semicolon in these is none
_KEYWORD = rf"(?i)(?:{'|'.join(keywords.STATEMENT_OPENERS)})\b"
_A_SET = "`(` or a set's name"
_A_STATEMENT = "a rule, LIST, SET or SECTION"


class _Unexpected(Exception):
    """Its argument says what could have stood where the parser has stopped."""


def parse(source: RuleSource) -> tuple[list[tuple[int, syntax.Statement]], list[RuleError]]:
    """Each statement comes with the place at which it starts."""
    statements: list[tuple[int, syntax.Statement]] = []
    problems: list[RuleError] = []
    parser = _Parser(source.text)
    parser.go_to(0)
    while parser.at < len(source.text) and len(problems) < MOST_PROBLEMS:
        start = parser.at
        try:
            if (statement := parser.statement()) is not None:
                statements.append((start, statement))
        except (_Unexpected, RecursionError) as error:
            if isinstance(error, RecursionError):
                problems.append(source.problem(start, TOO_DEEP))
            else:
                problems.append(_explained(source, start, parser.at, str(error)))
            parser.go_to(_after_semicolon(source.text, start, parser.at))
    return statements, problems


def _after_semicolon(text: str, start: int, at: int) -> int:
    """The first at or after `at`, in the statement that begins at `start`."""
    ends = (match.end() for match in re.compile(f"{_NO_CODE}|(;)").finditer(text, start) if match[1])
    return next((end for end in ends if end > at), len(text))


def _explained(source: RuleSource, start: int, at: int, expected: str) -> RuleError:
    rest = source.text[at : at + 200]
    code = re.sub(_NO_CODE, lambda match: " " * len(match[0]), source.text[start:at])
    open_brackets = code.count("(") - code.count(")")
    if re.match(r'"(?:\\.|[^"\\\n])*(?:\n|\Z)', rest):
        return source.problem(at, "this quotation mark is never closed")
    if not rest or (code.strip() and re.match(_KEYWORD, rest)):
        missing = "a `)` is missing" if open_brackets > 0 else "the final `;` is missing"
        return source.problem(start + len(code.rstrip()), f"{missing} here")
    if rest.startswith(";") and open_brackets > 0:
        return source.problem(at, "a `)` is missing before the `;`")
    token = re.match(r"[();]|[^\s();]{1,40}", rest)
    return source.problem(at, f"unexpected `{token[0] if token else rest[:1]}`; expected {expected}")


class _Parser:
    def __init__(self, text: str) -> None:
        self._text = text
        self.at = 0  # always at a token, or at the end
        self._last: Token | None = None

    def go_to(self, place: int) -> None:
        self.at = place
        self._take(tokens.START)

    def _take(self, kind: re.Pattern[str]) -> Token | None:
        token = kind.match(self._text, self.at)
        if token:
            self.at = token.end()
            self._last = token
        return token

    def _need(self, kind: re.Pattern[str], expected: str) -> Token:
        if token := self._take(kind):
            return token
        raise _Unexpected(expected)

    def _sees(self, *kinds: re.Pattern[str]) -> bool:
        return any(kind.match(self._text, self.at) for kind in kinds)

    def _words(self, kind: re.Pattern[str]) -> list[str]:
        """Any number of keywords, in capitals."""
        words = []
        while token := self._take(kind):
            words.append(token[1].upper())
        return words

    def statement(self) -> syntax.Statement | None:
        """None for a lone `;`, for END, and for quoted words that belong to no rule."""
        wordform = self._take(tokens.WORDFORM)
        if wordform:
            if "\n" in self._text[wordform.end(1) : wordform.end()] or self.at == len(self._text):
                return None
            if self._take(tokens.SEMICOLON):
                return None
            wordform = tokens.FIRST_WORDFORM.match(self._text, wordform.start())
        if keyword := self._take(tokens.ACTION):
            return self._rule(syntax.WrittenRule(wordform, keyword))
        if self._take(tokens.EXTERNAL):
            return syntax.External()
        if wordform:
            raise _Unexpected(_A_STATEMENT)
        if keyword := self._take(tokens.DEFINITION):
            return self._definition(keyword[1].upper())
        if keyword := self._take(tokens.HEADER):
            return syntax.Header(keyword)
        if keyword := self._take(tokens.DELIMITERS):
            self._need(tokens.EQUALS, "`=`")
            return syntax.DelimiterList(keyword, self._entries())
        if keyword := self._take(tokens.SETTING):
            self._need(tokens.EQUALS_OR_MORE, "`=`")
            return syntax.Setting(keyword, self._entries())
        if self._take(tokens.SEMICOLON) or self._take(tokens.END):
            return None
        raise _Unexpected(f"`;` or {_A_STATEMENT}")

    def _definition(self, keyword: str) -> syntax.Statement:
        """LIST name (= | +=) entries, or SET name = expression ;, or TEMPLATE name = test ;, or INCLUDE."""
        if keyword == "INCLUDE":
            words = [self._need(tokens.LISTED_TAG, "a file's name")]
            while not self._take(tokens.SEMICOLON):
                words.append(self._need(tokens.LISTED_TAG, "`;`"))
            return syntax.Include(words)
        name = self._take(tokens.NAME) or self._need(tokens.NEW_NAME, "a set's name")
        if keyword in ("LIST", "OLIST"):
            sign = self._need(tokens.EQUALS_OR_MORE, "`=`")
            return syntax.ListDefinition(name, sign[1] == "+=", self._entries(), keyword == "OLIST")
        self._need(tokens.EQUALS, "`=`")
        definition: syntax.Statement
        if keyword == "SET":
            definition = syntax.SetDefinition(name, self._expression())
        else:
            definition = syntax.Template(name[1], self._test())
        self._need(tokens.SEMICOLON, "`;`")
        return definition

    def _entries(self) -> list[Entry]:
        """Any number of tags, alone or in brackets, and then `;`."""
        entries = []
        while True:
            if tag := self._take(tokens.LISTED_TAG):
                entries.append([tag])
            elif self._take(tokens.OPEN):
                entries.append(self._rest_of_entry())
            else:
                self._need(tokens.SEMICOLON, "`;` or `(`")
                return entries

    def _rest_of_entry(self) -> Entry:
        """One tag or more, and then `)`."""
        entry = [self._need(tokens.TAG, "a tag")]
        while tag := self._take(tokens.TAG):
            entry.append(tag)
        self._need(tokens.CLOSE, "`)` or a tag")
        return entry

    def _expression(self) -> Expression:
        """operand (operator operand)*, where an operand is a name, or tags in brackets."""
        operands: list[Token | Entry] = []
        operators: list[str] = []
        while True:
            if name := self._take(tokens.NAME):
                operands.append(name)
            else:
                self._need(tokens.OPEN, _A_SET)
                operands.append(self._rest_of_entry())
            operator = self._take(tokens.OPERATOR)
            if not operator:
                return Expression(operands, operators)
            operators.append("OR" if operator[1] == "|" else operator[1].upper())

    def _tags(self) -> Expression:
        """The expression that a rule has before its target. TARGET shows that it was left out."""
        if self._sees(tokens.TARGET):
            raise _Unexpected(_A_SET)
        return self._expression()

    def _rule(self, rule: syntax.WrittenRule) -> syntax.WrittenRule:
        """[:name] flag* lists [TARGET] set [IF] context* [destination] [{ statement* }] [;]"""
        action = keywords.action_named(rule.keyword[1].upper())
        self._flags(rule)
        self._lists(rule, action)
        self._take(tokens.TARGET)
        rule.target = self._expression()
        self._take(tokens.IF)
        rule.contexts = self._contexts()
        if action.destination:
            self._destination(rule, action)
        if action.keyword == "WITH":
            self._need(tokens.OPEN_BLOCK, "`(` or `{`")
            while not self._take(tokens.CLOSE_BLOCK):
                start = self.at
                if (statement := self.statement()) is not None:
                    rule.inner_statements.append((start, statement))
        # CG-3 lets a rule end without its semicolon, and real grammars do.
        has_ended = self._take(tokens.SEMICOLON) or self.at == len(self._text)
        if not has_ended and not self._sees(tokens.WORDFORM, tokens.CLOSE_BLOCK, *tokens.OPENERS):
            raise _Unexpected(f"`;` or `(` or {_A_STATEMENT}")
        assert self._last
        rule.end = self._last.end(1)
        return rule

    def _flags(self, rule: syntax.WrittenRule) -> None:
        """The rule's name may stand before, among or after them. WITHCHILD takes a set."""
        while token := self._take(tokens.FLAG) or self._take(tokens.RULE_NAME):
            if token.re is tokens.RULE_NAME:
                rule.name = token[1].removeprefix(":")
                continue
            rule.flags.append(token[1].upper())
            if rule.flags[-1] == "WITHCHILD":
                rule.children = self._expression()

    def _lists(self, rule: syntax.WrittenRule, action: keywords.Action) -> None:
        """[tags [tags]] [EXCEPT tags] [(BEFORE | AFTER) [tags]]"""
        if action.syntax == keywords.ONLY_TARGET:
            return
        if action.syntax == keywords.WITH_OLD_AND_NEW_TAGS:
            rule.second_list = self._tags()
        rule.main_list = self._tags()
        if action.syntax == keywords.WITH_TWO_LISTS:
            rule.second_list = self._tags()
        if action.syntax == keywords.WITH_TAGS_AND_EXCEPT and self._take(tokens.EXCEPT):
            rule.second_list = self._expression()
        side = self._take(tokens.SIDE)
        if side:
            rule.flags.append(side[1].upper())
        elif action.syntax == keywords.WITH_TAGS_AND_SIDE:
            raise _Unexpected("BEFORE or AFTER")
        if action.kind == keywords.RESTRUCTURES:  # here the side is that of a cohort
            self._flags(rule)
        elif not set(rule.flags).isdisjoint(keywords.SIDES):
            rule.beside = self._tags()

    def _destination(self, rule: syntax.WrittenRule, action: keywords.Action) -> None:
        """(TO | FROM | WITH) [BEFORE | AFTER] [WITHCHILD set | NOCHILD] context+, or the same without TO"""
        start = self.at
        word = self._take(tokens.DESTINATION)
        if not word or word[1].upper() not in action.destination:
            self.at = start
            raise _Unexpected(" or ".join(["`(`", *action.destination]))
        if word[1].upper() in keywords.SIDES:
            rule.flags.append(word[1].upper())
        elif word[1].upper() == "FROM":
            rule.flags.append("REVERSE")
        elif action.makes_cohorts:
            rule.flags += self._words(tokens.SIDE)
        if self._words(tokens.CHILD_FLAG)[-1:] == ["WITHCHILD"]:
            rule.destination_children = self._expression()
        rule.destination_contexts = self._contexts()
        if not rule.destination_contexts:
            raise _Unexpected("a context, such as (1 N)")

    def _contexts(self) -> list[syntax.WrittenTest]:
        contexts = []
        while self._take(tokens.OPEN):
            contexts.append(self._rest_of_context())
        return contexts

    def _rest_of_context(self) -> syntax.WrittenTest:
        """A test, and then `)`."""
        test = self._test()
        self._need(tokens.CLOSE, "`)`")
        return test

    def _test(self) -> syntax.WrittenTest:
        """modifier* (step | choice | row) [LINK test]"""
        modifiers = self._words(tokens.MODIFIER)
        body: syntax.WrittenStep | syntax.Choice | syntax.SetRow
        if position := self._take(tokens.POSITION):
            body = self._step(position, self._take(tokens.TEMPLATE_NAME) or self._expression())
        elif template := self._take(tokens.TEMPLATE_NAME):
            body = self._step(None, template)
        elif self._take(tokens.OPEN_ROW):
            body = self._rest_of_row()
        else:
            self._need(tokens.OPEN, "`(` or a position such as -1")
            body = self._rest_of_choice()
        return syntax.WrittenTest(modifiers, body, self._test() if self._take(tokens.LINK) else None)

    def _step(self, position: Token | None, wanted: Expression | Token) -> syntax.WrittenStep:
        """What follows those two: ((BARRIER | CBARRIER) expression)*"""
        barriers = []
        while keyword := self._take(tokens.BARRIER):
            barriers.append((keyword[1].upper(), self._expression()))
        return syntax.WrittenStep(position, wanted, barriers)

    def _rest_of_choice(self) -> syntax.Choice:
        """test ) (OR context)*"""
        alternatives = [self._rest_of_context()]
        while self._take(tokens.OR):
            self._need(tokens.OPEN, "`(`")
            alternatives.append(self._rest_of_context())
        return syntax.Choice(alternatives)

    def _rest_of_row(self) -> syntax.SetRow:
        """expression (, expression)* ]"""
        sets = [self._expression()]
        while self._take(tokens.COMMA):
            sets.append(self._expression())
        self._need(tokens.CLOSE_ROW, "`,` or `]`")
        return syntax.SetRow(sets)
