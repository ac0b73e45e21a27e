"""From a tag's spelling to its meaning, and the order in which CG-3 keeps the entries of a list.

That order shows in results: it decides in which order a list's tags are added, and which entry `$$` binds
first. CG-3 orders by the hashes of the tags, so a source can give what its compiled form gives only with the
same hash.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from rudrico.constraint import tree
from rudrico.core.cg import tag_syntax
from rudrico.core.cg.numerics import numeric
from rudrico.core.cg.tag_hash import ALL_BITS, SEED, super_fast_hash, text_hash, usable

_ORDINARY = re.compile(r'"[^\\]*"|[^\W_][\w/-]*')  # nine tags in ten, which mean just what they say
_PREFIX_AND_TEXT = re.compile(r"(?s)\^?(META:|VAR:|LVAR:|SET:|VSTR:)?(.+)")
_MATCH_ALL = (tag_syntax.ANY_BASEFORM, tag_syntax.ANY_WORDFORM, tag_syntax.ANY_SECONDARY_TAG)
PREFIXES = {"meta": "META:", "variable": "VAR:", "local variable": "LVAR:", "set": "SET:"}  # of these kinds
VARIABLE_KINDS = ("variable", "local variable")
_KINDS_BY_PREFIX = {prefix: kind for kind, prefix in PREFIXES.items()}

_COMBINING_FACTOR = 65599


def read_tag(spelled: str, set_named: Callable[[str], int]) -> tree.Tag:
    if _ORDINARY.fullmatch(spelled):
        return tree.Tag(spelled)
    fails_fast = spelled.startswith("^") and len(spelled) > 1
    match = _PREFIX_AND_TEXT.fullmatch(spelled)
    assert match
    prefix, text = match.groups()
    if _KINDS_BY_PREFIX.get(prefix) in VARIABLE_KINDS:  # its name and its value each keep their suffix
        return tree.Tag(tag_syntax.unescaped(text), _KINDS_BY_PREFIX[prefix], fails_fast=fails_fast)
    suffix = ""
    if prefix != "VSTR:":
        text, suffix = tag_syntax.text_and_suffix(text)
        text = tag_syntax.unescaped(text)
    if prefix == "VSTR:" or "v" in suffix:
        sets = tuple((each, set_named(each[1:-1])) for each in re.findall(r"(?<!\\)\{[^{}]+\}", text))
        return tree.Tag(text, "varstring", "", "i" in suffix, fails_fast, "r" in suffix, sets)
    kind = _kind_of(text, suffix)
    pattern = ""
    if kind in ("pattern", "line"):
        pattern = tag_syntax.line_pattern_of(text) if kind == "line" else tag_syntax.pattern_of(text)
    if suffix:
        text = tag_syntax.without_slashes(text)
    return tree.Tag(text, _KINDS_BY_PREFIX.get(prefix, kind), pattern, "i" in suffix, fails_fast)


def _kind_of(text: str, suffix: str) -> str:
    if "l" in suffix:
        return "line"
    if "r" in suffix:
        return "all" if text in _MATCH_ALL else "pattern"
    if "i" in suffix:
        return "caseless"
    if text == "*":
        return "any"
    if re.fullmatch(tag_syntax.MAGIC_TAG, text):
        return "magic"
    return "numeric" if numeric(text) else "plain"


def hash_of(tag: tree.Tag) -> int:
    """The one that `cg-comp` writes for it."""
    state = text_hash(tag.text)
    if not is_special(tag):
        return state
    prefixes = ["^"] if tag.fails_fast else []
    if tag.kind in PREFIXES:
        prefixes.append(PREFIXES[tag.kind])
    if prefixes:
        before = SEED
        for prefix in prefixes:
            before = super_fast_hash(prefix.encode(), before)
        state = usable((_COMBINING_FACTOR * before + state) & ALL_BITS)
    suffixes = {b"i": tag.ignores_case, b"r": tag.pattern or tag.is_pattern, b"v": tag.kind == "varstring"}
    for suffix, is_there in suffixes.items():
        if is_there:
            state = super_fast_hash(suffix, state)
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
    if set(map(len, paths)) == {1}:  # as most lists are, and then all that follows comes to this
        return tuple(sorted(set(paths), key=lambda path: (is_special(tags[path[0]]), hashes[path[0]])))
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
