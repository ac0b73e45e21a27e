"""Which columns a file has. CoNLL-U Plus names them in `# global.columns`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.errors import Warn

STANDARD = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")


class Plan:
    """A row is the ten standard columns, whether the file has them or not, and then the file's others."""

    def __init__(self, names: Sequence[str] = ()) -> None:
        self.names = tuple(names) or STANDARD
        self.is_standard = self.names == STANDARD
        self.extra_names = [name for name in self.names if name not in STANDARD]
        self._places = [[*STANDARD, *self.extra_names].index(name) for name in self.names]

    def row_of(self, cells: list[str], number: int) -> list[str]:
        """`number` is the next word's, for a file without IDs."""
        if self.is_standard:
            return cells
        row = [str(number), *["_"] * (len(STANDARD) + len(self.extra_names) - 1)]
        for place, text in zip(self._places, cells, strict=True):
            row[place] = text
        return row

    def line_of(self, row: list[str], note: Warn) -> str:
        if self.is_standard:
            return "\t".join(row)
        for name, text in zip(STANDARD[1:], row[1:], strict=False):
            if name not in self.names and text != "_":
                note(f"rudrico: warning: the file has no column {name}, so what the rules put there is lost")
        return "\t".join([row[place] for place in self._places])
