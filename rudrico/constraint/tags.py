"""From a tag's spelling to its meaning, and the order in which CG-3 keeps the entries of a list."""

from __future__ import annotations

import re
import struct
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from rudrico.constraint import tree
from rudrico.core import tag_syntax

_MAGIC = r"_(?:SAME_BASIC|LEFT|RIGHT|TARGET|MARK|ATTACHTO|ENCL|C[1-9])_"
_MATCH_ALL = ('".*"', '"<.*>"', "<.*>")
_SEED = 705577479
_WORD = 0xFFFFFFFF


def read_tag(spelled: str, set_named: Callable[[str], int]) -> tree.Tag:
    fails_fast = spelled.startswith("^") and len(spelled) > 1
    found = re.fullmatch(r"(?s)\^?(META:|VAR:|LVAR:|SET:|VSTR:|PSTR:)?(.+)", spelled)
    assert found
    prefix, rest = found[1], found[2]
    text, suffix = (rest, "") if prefix == "VSTR:" else tag_syntax.text_and_suffix(rest)
    text = text if prefix == "VSTR:" else tag_syntax.unescaped(text)
    if prefix == "VSTR:" or "v" in suffix:
        sets = tuple((each, set_named(each[1:-1])) for each in re.findall(r"(?<!\\)\{[^{}]+\}", text))
        return tree.Tag(text, "varstring", "", "i" in suffix, fails_fast, "r" in suffix, sets)
    kind = "pattern" if "r" in suffix else "caseless" if "i" in suffix else "plain"
    if kind == "pattern" and text in _MATCH_ALL:
        kind = "all"
    pattern = tag_syntax.pattern_of(text) if kind == "pattern" else ""
    text = tag_syntax.without_slashes(text) if suffix else text
    if prefix:
        kind = {"META:": "meta", "VAR:": "variable"}.get(prefix, prefix)
    elif "l" in suffix or "p" in suffix:
        kind = f"the suffix `{suffix.strip('ri')}`"
    elif kind == "plain":
        is_magic = re.fullmatch(_MAGIC, text)
        kind = "any" if text == "*" else text if is_magic else "numeric" if tag_syntax.numeric(text) else kind
    return tree.Tag(text, kind, pattern, "i" in suffix, fails_fast)


def _super_fast_hash(data: bytes, state: int) -> int:
    """Paul Hsieh's, from a given state."""
    whole = len(data) - len(data) % 4
    for low, high in struct.iter_unpack("<HH", data[:whole]):
        state = (state + low) & _WORD
        state = (state << 16 ^ high << 11 ^ state) & _WORD
        state += state >> 11
    rest = data[whole:]
    left, right = ((0, 32), (10, 1), (11, 17), (16, 11))[len(rest)]
    if rest:
        state = (state + int.from_bytes(rest[:2], "little")) & _WORD
        state = (state ^ state << left ^ int.from_bytes(rest[2:], "little") << 18) & _WORD
        state += state >> right
    for left, right in ((3, 5), (4, 17), (25, 6)):
        state &= _WORD
        state = (state ^ state << left) & _WORD
        state += state >> right
    return _usable(state & _WORD)


def _usable(state: int) -> int:
    return _SEED if state in (0, _WORD - 1, _WORD) else state


def hash_of(tag: tree.Tag) -> int:
    """CG-3's own. It decides the order in which a list's tags are added, and which of them `$$` binds."""
    state = _super_fast_hash(tag.text.encode("utf-16-le"), _SEED)
    prefixes = [b"^"] * tag.fails_fast + {"meta": [b"META:"], "variable": [b"VAR:"]}.get(tag.kind, [])
    if prefixes:
        before = _SEED
        for prefix in prefixes:
            before = _super_fast_hash(prefix, before)
        state = _usable((65599 * before + state) & _WORD)
    marks = {b"i": tag.ignores_case, b"r": tag.pattern or tag.is_pattern, b"v": tag.kind == "varstring"}
    for mark in (mark for mark, is_set in marks.items() if is_set):
        state = _super_fast_hash(mark, state)
    return state


def is_special(tag: tree.Tag) -> bool:
    return tag.kind != "plain" or tag.fails_fast


def in_order(
    entries: Iterable[Sequence[int]], tags: Sequence[tree.Tag], hashes: Sequence[int], by_frequency: bool
) -> tuple[tuple[int, ...], ...]:
    """CG-3 keeps a list as two tries, the second for entries with a special tag. Branches ascend by hash."""
    own = list(map(tuple, entries))
    if by_frequency:
        own = list({tuple(sorted(set(entry), key=hashes.__getitem__)) for entry in own})
        own.sort(key=lambda entry: [hashes[tag] for tag in entry])
        counts = Counter(tag for entry in own for tag in entry)
        own = [tuple(sorted(entry, key=lambda tag: -counts[tag])) for entry in own]

    def place(entry: tuple[int, ...]) -> tuple[bool, list[int]]:
        return any(is_special(tags[tag]) for tag in entry), [hashes[tag] for tag in entry]

    kept: dict[tuple[int, ...], bool] = {}
    for entry in own:  # one that only goes on from an earlier entry is dropped
        is_apart = place(entry)[0]
        if not any(kept.get(entry[:size]) == is_apart for size in range(1, len(entry))):
            kept[entry] = is_apart
    return tuple(sorted(kept, key=place))
