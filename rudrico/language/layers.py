"""From what `-r` names to the rule files, in order."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from unicodedata import normalize

from rudrico import limits
from rudrico.errors import InputError, RuleError, Warn
from rudrico.files.reading import read_text_or_bytes
from rudrico.files.sniffing import sniff_format
from rudrico.language.source import RuleSource, hash_of
from rudrico.limits import MOST_PROBLEMS
from rudrico.locations import shipped_path

_DEFAULT_LIST = "layers.txt"
_TAG_MAP = "tags.map"
_COMPILED_GRAMMAR = b"CG3B"
_LIST_DEPTH = 50
_MOST_FILES = 10_000


def locate(name: str) -> str:
    """A file, a folder's layers.txt, or a shipped set such as `pt` or `pt/names`."""
    shipped = shipped_path("rules", name)
    candidates = [name, os.path.join(name, _DEFAULT_LIST)]
    if not os.path.isabs(name) and not name.startswith("."):
        candidates += [shipped, os.path.join(shipped, _DEFAULT_LIST), shipped + ".txt"]
    return next((path for path in candidates if os.path.exists(path) and not os.path.isdir(path)), name)


def tag_map_for(names: Iterable[str]) -> str | None:
    """The tag map that rules bring along: a `tags.map` beside the first of them that has one."""
    beside = (
        os.path.join(os.path.dirname(path), _TAG_MAP) for path in map(locate, names) if os.path.isfile(path)
    )
    return next((path for path in beside if os.path.isfile(path)), None)


def read_sources(names: Iterable[str], warn: Warn, encoding: str | None = None) -> list[RuleSource]:
    """Raises RuleError with every file that cannot be read."""
    reader = _SourceCollector(warn, encoding)
    for name in names:
        path = locate(name)
        if os.path.exists(path) or path == "-":
            reader.add(path, ())
        else:
            sets = ", ".join(sorted(os.listdir(shipped_path("rules"))))
            reader.problems.append(RuleError(f"no such rule file, layer list or shipped set ({sets})", name))
    if reader.problems:
        raise RuleError.of(reader.problems)
    return reader.sources


def _entries(text: str) -> Iterable[tuple[int, str]]:
    """The offset and text of each line that is not blank or a comment."""
    return ((line.start(1), line[1].strip()) for line in re.finditer(r"(?m)^[^\S\n]*(?!#|//)(\S.*)", text))


def _is_list(path: str, text: str) -> bool:
    first = next(iter(_entries(text)), None)
    if first is None or path.endswith(".rules"):
        return False
    if os.path.exists(beside(path, first[1])):
        return True
    return not any(re.search(r"-->|\[|^@|^use\s*['\"]", entry) for _, entry in _entries(text))


def beside(list_path: str, entry: str) -> str:
    """The file that another names. Files travel between systems, which disagree on slashes and accents."""
    plain = entry.strip("\"'").replace("\\", "/")
    spellings = (entry, plain, normalize("NFC", plain), normalize("NFD", plain))
    paths = [os.path.join(os.path.dirname(list_path), os.fsdecode(name.encode())) for name in spellings]
    return next((path for path in paths if os.path.exists(path)), paths[1])


def digest_of(path: str, encoding: str | None) -> str:
    """Changes with whatever would change the text that is read from a file. Empty if it cannot be read."""
    try:
        with open(path, "rb") as file:
            digest = hash_of(file.read(4 * limits.RULE_FILE_CHARACTERS))
        return f"{digest} {encoding}"
    except (OSError, ValueError):
        return ""


def _looks_like_input(path: str, text: str) -> bool:
    head = text[:4000]
    return sniff_format(head) is not None and not (path.endswith(".rules") and "-->" in head)


class _SourceCollector:
    def __init__(self, warn: Warn, encoding: str | None) -> None:
        self._warn = warn
        self._encoding = encoding
        self._files_read = 0
        self.sources: list[RuleSource] = []
        self.problems: list[RuleError] = []

    def add(self, path: str, open_lists: tuple[str, ...]) -> None:
        self._files_read += 1
        try:
            source = self._read(path)
        except InputError as error:
            self.problems.append(RuleError(error.message, error.file, error.line))
            return
        if source.is_grammar:
            self.sources.append(source)
        elif _looks_like_input(path, source.text):
            cause = "this is analysed text, not rules. Are rules and input swapped? Write: -r RULES INPUT"
            self.problems.append(RuleError(cause, path, 1))
        elif _is_list(path, source.text):
            self._add_listed(source, (*open_lists, os.path.realpath(path)))
        else:
            self.sources.append(source)

    def _read(self, path: str) -> RuleSource:
        most = limits.RULE_FILE_CHARACTERS
        content = read_text_or_bytes(path, most, _COMPILED_GRAMMAR, self._warn, self._encoding)
        if isinstance(content, bytes):
            return RuleSource(path, "", compiled=content)
        return RuleSource(path, content, self._encoding)

    def _add_listed(self, listing: RuleSource, open_lists: tuple[str, ...]) -> None:
        for offset, entry in _entries(listing.text):
            path = beside(listing.name, entry)
            if len(self.problems) >= MOST_PROBLEMS:
                return
            if not os.path.isfile(path):
                cause = f"no rule file '{entry[:200]}': names are relative to this list's folder"
            elif os.path.realpath(path) in open_lists:
                cause = f"the list names itself, through '{entry}'"
            elif len(open_lists) > _LIST_DEPTH or self._files_read > _MOST_FILES:
                cause = f"lists may nest {_LIST_DEPTH} deep and name {_MOST_FILES:,} files in all"
            else:
                self.add(path, open_lists)
                continue
            self.problems.append(listing.problem(offset, cause))
