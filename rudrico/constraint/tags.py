"""From a tag's spelling to its meaning, and the order in which CG-3 keeps the entries of a list.

That order shows in results: it decides in which order a list's tags are added, and which entry `$$` binds
first. CG-3 orders by the hashes of the tags, so a source can give what its compiled form gives only with the
same hash.
"""

from __future__ import annotations

import re
import struct
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from rudrico.constraint import tree
from rudrico.core.cg import tag_syntax

_MAGIC = r"_(?:SAME_BASIC|LEFT|RIGHT|TARGET|MARK|ATTACHTO|ENCL|C[1-9])_"
_MATCH_ALL = (tag_syntax.ANY_BASEFORM, tag_syntax.ANY_WORDFORM, tag_syntax.ANY_SECONDARY_TAG)
PREFIXES = {"meta": "META:", "variable": "VAR:"}  # of these kinds of tag
_KINDS_BY_PREFIX = {prefix: kind for kind, prefix in PREFIXES.items()}

_SEED = 705577479
_ALL_BITS = 0xFFFFFFFF
_RESERVED_HASHES = (0, _ALL_BITS - 1, _ALL_BITS)
_COMBINING_FACTOR = 65599
# The shifts of SuperFastHash, to the left and then to the right: for a tail of so many bytes, and to finish.
_TAIL_SHIFTS = {1: (10, 1), 2: (11, 17), 3: (16, 11)}
_FINAL_SHIFTS = ((3, 5), (4, 17), (25, 6))


def read_tag(spelled: str, set_named: Callable[[str], int]) -> tree.Tag:
    fails_fast = spelled.startswith("^") and len(spelled) > 1
    match = re.fullmatch(r"(?s)\^?(META:|VAR:|LVAR:|SET:|VSTR:|PSTR:)?(.+)", spelled)
    assert match
    prefix, text = match.groups()
    suffix = ""
    if prefix != "VSTR:":
        text, suffix = tag_syntax.text_and_suffix(text)
        text = tag_syntax.unescaped(text)
    if prefix == "VSTR:" or "v" in suffix:
        sets = tuple((each, set_named(each[1:-1])) for each in re.findall(r"(?<!\\)\{[^{}]+\}", text))
        return tree.Tag(text, "varstring", "", "i" in suffix, fails_fast, "r" in suffix, sets)
    kind = _kind_of(text, suffix)
    pattern = tag_syntax.pattern_of(text) if kind == "pattern" else ""
    if suffix:
        text = tag_syntax.without_slashes(text)
    if prefix:
        kind = _KINDS_BY_PREFIX.get(prefix, prefix)
    elif "l" in suffix or "p" in suffix:
        kind = f"the suffix `{suffix.strip('ri')}`"
    return tree.Tag(text, kind, pattern, "i" in suffix, fails_fast)


def _kind_of(text: str, suffix: str) -> str:
    if "r" in suffix:
        return "all" if text in _MATCH_ALL else "pattern"
    if "i" in suffix:
        return "caseless"
    if text == "*":
        return "any"
    if re.fullmatch(_MAGIC, text):
        return text
    return "numeric" if tag_syntax.numeric(text) else "plain"


def _super_fast_hash(data: bytes, state: int) -> int:
    """Paul Hsieh's SuperFastHash, from a given state. It takes four bytes at a time, as two halves."""
    tail_size = len(data) % 4
    body = data[: len(data) - tail_size]
    for low, high in struct.iter_unpack("<HH", body):
        state = (state + low) & _ALL_BITS
        state = (state << 16 ^ high << 11 ^ state) & _ALL_BITS
        state += state >> 11
    if tail_size:
        low, high = struct.unpack("<HH", data[len(body) :].ljust(4, b"\0"))
        left, right = _TAIL_SHIFTS[tail_size]
        state = (state + low) & _ALL_BITS
        state = (state ^ state << left ^ high << 18) & _ALL_BITS
        state += state >> right
    for left, right in _FINAL_SHIFTS:
        state &= _ALL_BITS
        state = (state ^ state << left) & _ALL_BITS
        state += state >> right
    return _usable(state & _ALL_BITS)


def _usable(state: int) -> int:
    return _SEED if state in _RESERVED_HASHES else state


def hash_of(tag: tree.Tag) -> int:
    """The one that `cg-comp` writes for it."""
    state = _super_fast_hash(tag.text.encode("utf-16-le"), _SEED)
    prefixes = ["^"] if tag.fails_fast else []
    if tag.kind in PREFIXES:
        prefixes.append(PREFIXES[tag.kind])
    if prefixes:
        before = _SEED
        for prefix in prefixes:
            before = _super_fast_hash(prefix.encode(), before)
        state = _usable((_COMBINING_FACTOR * before + state) & _ALL_BITS)
    suffixes = {b"i": tag.ignores_case, b"r": tag.pattern or tag.is_pattern, b"v": tag.kind == "varstring"}
    for suffix, is_there in suffixes.items():
        if is_there:
            state = _super_fast_hash(suffix, state)
    return state


def is_special(tag: tree.Tag) -> bool:
    return tag.kind != "plain" or tag.fails_fast


def in_order(
    entries: Iterable[Sequence[int]], tags: Sequence[tree.Tag], hashes: Sequence[int], by_frequency: bool
) -> tuple[tuple[int, ...], ...]:
    """CG-3 keeps a list as two tries, the second for entries with a special tag. Branches ascend by hash.

    In a LIST, it first sorts each entry `by_frequency`, so that the list's commonest tags are nearest the
    root.
    """

    def hashes_of(entry: tuple[int, ...]) -> list[int]:
        return [hashes[tag] for tag in entry]

    paths = list(map(tuple, entries))
    if by_frequency:
        paths = sorted({tuple(sorted(set(path), key=hashes.__getitem__)) for path in paths}, key=hashes_of)
        counts = Counter(tag for path in paths for tag in path)
        paths = [tuple(sorted(path, key=lambda tag: -counts[tag])) for path in paths]
    is_in_second_trie: dict[tuple[int, ...], bool] = {}
    for path in paths:
        is_second = any(is_special(tags[tag]) for tag in path)
        # One that only goes on from an earlier entry of its trie is dropped.
        if not any(is_in_second_trie.get(path[:size]) == is_second for size in range(1, len(path))):
            is_in_second_trie[path] = is_second
    return tuple(sorted(is_in_second_trie, key=lambda path: (is_in_second_trie[path], hashes_of(path))))
