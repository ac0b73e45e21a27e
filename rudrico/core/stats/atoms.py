"""Plain text as atoms: the pieces between which a token or a sentence could end.

An atom is a run of letters of one script, a run of digits, or any other character. In a script that is
written without spaces, each letter is one. A combining mark belongs to the character before it.

    text     O Sr. Silva (ex-UE) tem 3,5.
    atoms    O  Sr  .  Silva  (  ex  -  UE  )  tem  3  ,  5  .

Atoms are read on demand, and are known by hash codes that ignore case, the kind of a quote, and which digit
is which. `KnownTokens` says what a lexicon has to say of any run of them.
"""

from __future__ import annotations

import unicodedata

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints, TripleMap
from rudrico.core.stats import crf_features, layout
from rudrico.core.stats.spellings import PLAIN_QUOTES

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

SCRIPTS_WITHOUT_SPACES = ("CJK", "HIRAGANA")
_PLAIN_SIGNS = PLAIN_QUOTES | {"´": "'"}
_JOINER = 0x200D

# The class of a character. Those from _FIRST_SCRIPT on are letters.
_UNSEEN = 0
_SPACE = 1
_LINE_END = 2
_MARK = 3
_DIGIT = 4
_SIGN = 5
_FIRST_SCRIPT = 8

# What `KnownTokens` keeps under a code.
_TOKEN = 0
_START_OF_TOKEN = 1
_IN_LOWER_CASE = 2
_FOLDS = 0
_CATEGORY = 1


def script_of(letter: str) -> str:
    return unicodedata.name(letter, "CJK").partition(" ")[0]


class Atoms:
    def __init__(self, cut_scripts: list[str]) -> None:
        """In these scripts too, each letter is an atom."""
        self._cut_scripts = [*cut_scripts, *SCRIPTS_WITHOUT_SPACES]
        self._characters = Ints()
        self.records = Ints()
        self.begin("", 0, True)

    def begin(self, text: str, start: int, is_whole: bool) -> None:
        """Unless the text `is_whole`, an atom at its very end might go on, and so is not read."""
        self._text = text
        self._position = start
        self._is_whole = is_whole
        self.is_starved = False
        self.count = 0
        self.records.size = 0

    def _look_up(self, code: int) -> int:
        """Where the character's record starts."""
        at = layout.CHARACTER_CELLS * code
        if at >= self._characters.size:
            self._characters.resize(at + layout.CHARACTER_CELLS)
        if self._characters.cells[at + layout.CHARACTER_CLASS] == _UNSEEN:
            self._classify(chr(code), at)
        return at

    def _classify(self, character: str, at: int) -> None:
        general = unicodedata.category(character)
        plain = _PLAIN_SIGNS.get(character, character.lower()[0])
        stands_alone = True
        if character in "\n\0":
            kind = _LINE_END
        elif character.isspace():
            kind = _SPACE
        elif general[0] == "M" or general == "Cf" or "\U0001f3fb" <= character <= "\U0001f3ff":
            kind = _MARK
        elif character.isdecimal():
            kind = _DIGIT
            plain = "0"
            stands_alone = False
        elif character.isalpha():
            script = script_of(character)
            kind = _FIRST_SCRIPT + crf_features.text_code(script, 0, len(script)) // 2
            stands_alone = script in self._cut_scripts
        else:
            kind = _SIGN
        self._characters.cells[at + layout.CHARACTER_CLASS] = kind
        self._characters.cells[at + layout.CHARACTER_PLAIN] = ord(plain)
        self._characters.cells[at + layout.CHARACTER_IS_CAPITAL] = character.isupper()
        self._characters.cells[at + layout.CHARACTER_STANDS_ALONE] = stands_alone

    def _class_at(self, position: int) -> int:
        character = self._text[position]
        record = self._look_up(ord(character))
        return self._characters.cells[record + layout.CHARACTER_CLASS]

    def read(self, limit: int, crosses_lines: bool) -> bool:
        """Reads one more atom, which stops at `limit` at the latest. False if there is none."""
        text = self._text
        start = self._position
        while start < len(text) and self._class_at(start) <= _LINE_END:
            if not crosses_lines and self._class_at(start) == _LINE_END:
                return False
            start += 1
        if start == len(text):
            self.is_starved = not self._is_whole
            return False
        character = text[start]
        first = self._look_up(ord(character))
        kind = self._characters.cells[first + layout.CHARACTER_CLASS]
        stands_alone = self._characters.cells[first + layout.CHARACTER_STANDS_ALONE]
        plain = self._characters.cells[first + layout.CHARACTER_PLAIN]
        capitals = self._characters.cells[first + layout.CHARACTER_IS_CAPITAL]
        shape = plain if kind == _SIGN else primitives.mix(kind, capitals)
        word = primitives.mix(0, plain)
        ending = plain
        stop = start + 1
        while stop < len(text) and (stop < limit or start >= limit):
            is_joined = ord(character) == _JOINER and kind == _SIGN
            character = text[stop]
            record = self._look_up(ord(character))
            other = self._characters.cells[record + layout.CHARACTER_CLASS]
            if other <= _LINE_END or (other != _MARK and not is_joined and (stands_alone or other != kind)):
                break
            ending = primitives.mix(plain, self._characters.cells[record + layout.CHARACTER_PLAIN])
            plain = self._characters.cells[record + layout.CHARACTER_PLAIN]
            capitals += self._characters.cells[record + layout.CHARACTER_IS_CAPITAL]
            word = primitives.mix(word, plain)
            stop += 1
        if stop == len(text) and not self._is_whole:
            self.is_starved = True
            return False
        at = self.records.size
        self.records.resize(at + layout.ATOM_CELLS)
        self.records.cells[at + layout.ATOM_START] = start
        self.records.cells[at + layout.ATOM_STOP] = stop
        self.records.cells[at + layout.ATOM_WORD] = word
        self.records.cells[at + layout.ATOM_ENDING] = ending
        self.records.cells[at + layout.ATOM_SHAPE] = shape
        self.records.cells[at + layout.ATOM_CAPITALS] = min(capitals, 2)
        self.records.cells[at + layout.ATOM_IS_SPACED] = start > self._position
        self.records.cells[at + layout.ATOM_IS_SIGN] = kind == _SIGN
        self._position = stop
        self.count += 1
        return True

    def get(self, atom: int, field: int) -> int:
        """0 for an atom that is not there."""
        return self.records.cells[layout.ATOM_CELLS * atom + field] if 0 <= atom < self.count else 0

    def outline(self, atom: int) -> int:
        """Its shape, together with its capitals and whether a space stands before it."""
        details = 2 * self.get(atom, layout.ATOM_CAPITALS) + self.get(atom, layout.ATOM_IS_SPACED)
        return primitives.mix(self.get(atom, layout.ATOM_SHAPE), details)

    def extended(self, code: int, atom: int) -> int:
        """From the code of a run of atoms to that of the run with this one too. A run of none has 0."""
        if not code:
            return self.get(atom, layout.ATOM_WORD)
        return primitives.mix(code + self.get(atom, layout.ATOM_IS_SPACED), self.get(atom, layout.ATOM_WORD))


class KnownTokens:
    """A lexicon's tokens, by their codes as runs of atoms.

    Training must meet unknown words as new text does. So its corpus is cut into folds, and a token is known
    only if it occurs outside the fold that is `hidden`.
    """

    def __init__(self, cut_scripts: list[str]) -> None:
        self._atoms = Atoms(cut_scripts)
        self._facts = TripleMap()
        self.hidden = 0

    def add(self, token: str, category: int, folds: int) -> None:
        """`folds` has a bit for each that it occurs in. The first token with a code gives its category."""
        atoms = self._atoms
        atoms.begin(token, 0, True)
        code = 0
        while atoms.read(len(token), True):
            if code:
                self._add_folds(code, _START_OF_TOKEN, folds)
            code = atoms.extended(code, atoms.count - 1)
        if self._facts.get(code, _TOKEN, _CATEGORY) < 0:
            self._facts.put(code, _TOKEN, _CATEGORY, category)
        self._add_folds(code, _TOKEN, folds)
        if not atoms.get(0, layout.ATOM_CAPITALS):
            self._add_folds(code, _IN_LOWER_CASE, folds)

    def add_lexicon(
        self, entries: dict[str, list[Any]], categories: list[int], folds: dict[str, int]
    ) -> None:
        """Each word with the category of its commonest tag. One that `folds` lacks is in every fold."""
        for word, entry in entries.items():
            self.add(word, categories[entry[layout.ENTRY_TAG]], folds.get(word, layout.EVERY_FOLD))

    def _add_folds(self, code: int, fact: int, folds: int) -> None:
        self._facts.put(code, fact, _FOLDS, max(self._facts.get(code, fact, _FOLDS), 0) | folds)

    def _holds(self, code: int, fact: int) -> bool:
        return max(self._facts.get(code, fact, _FOLDS), 0) & ~self.hidden != 0

    def category(self, code: int) -> int:
        """0 if it is no known token."""
        return self._facts.get(code, _TOKEN, _CATEGORY) if self._holds(code, _TOKEN) else 0

    def starts_one(self, code: int) -> bool:
        return self._holds(code, _START_OF_TOKEN)

    def is_seen_in_lower_case(self, code: int) -> bool:
        return self._holds(code, _IN_LOWER_CASE)

    def reach(self, atoms: Atoms, first: int) -> int:
        """How many atoms the longest known token has that starts with this one."""
        reach = 0
        code = 0
        for atom in range(max(first, 0), atoms.count if first >= 0 else 0):
            code = atoms.extended(code, atom)
            if self._holds(code, _TOKEN):
                reach = atom + 1 - first
            if not self.starts_one(code):
                break
        return reach
