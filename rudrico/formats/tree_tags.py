"""A dependency tree as properties of its words, which is how a Constraint Grammar leaves it in any format.

As in the CG stream, each reading of word 3 has the tag `#3->2` if word 2 is its head. That is the property
TAG, and so is a mapping tag such as `@nsubj`. Only CoNLL-U has columns for a tree. So its tree is shown to a
grammar in these properties, with DEPREL, and they are taken out again as it is written.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.formats.tagmap import OTHER_TAG
from rudrico.formats.trees import Regrouping
from rudrico.model import Annotation, Segment, Sentence, edited, layout_of, make_annotation, with_segments

Branch = tuple[int, str]  # a word's head, as Layout.tree numbers it, and its relation
_RELATION = "DEPREL"
_ROOT = "root"
_UNSPECIFIED = "dep"
_NO_VALUE = "_"
_LINK = re.compile(r"#([0-9]{1,15})(?:->|→)([0-9]{1,15})")


def link_of(segment: Segment) -> tuple[int, int] | None:
    """Its own number, and that of its head."""
    for name, value in segment.annotations[0].properties if segment.annotations else ():
        if name == OTHER_TAG and (link := _LINK.fullmatch(value)):
            return int(link[1]), int(link[2])
    return None


def with_tree_tags(sentence: Sentence, tree: Sequence[Branch]) -> list[Segment]:
    """`tree` is that of the words read, which rules may since have joined and split."""
    heads = [-1 if head == word + 1 else head - 1 for word, (head, _) in enumerate(tree)]
    regrouping = Regrouping(sentence, heads)
    segments = []
    for index, segment in enumerate(sentence):
        if members := regrouping.members[index]:
            head, relation = tree[members[0]]
        else:  # the later parts of a split attach to the first
            first, _ = regrouping.spans[index]
            head = first + 1
            relation = _UNSPECIFIED
        link = f"#{index + 1}->{regrouping.carriers[head - 1] + 1 if head else 0}"
        added = (*[(_RELATION, relation)] * (relation != _NO_VALUE), (OTHER_TAG, link))
        readings = [
            (at, make_annotation(each.lemma, each.properties + added))
            for at, each in enumerate(segment.annotations)
        ]
        segments.append(
            edited(segment, segment.surface, readings or [(-1, make_annotation(_NO_VALUE, added))])
        )
    return segments


def without_tree_tags(sentence: Sentence) -> tuple[Sentence, list[Branch] | None]:
    """The tree, if its words have one, is made whole, as the tools of Universal Dependencies demand."""
    first = next((segment for segment in sentence if segment.annotations), None)
    if first is None or link_of(first) is None:
        return sentence, None
    layout = layout_of(sentence)
    originals = layout.originals if layout else ()  # a word that only had its tree shown is written as read
    relations = []
    segments = []
    for segment, origin in zip(sentence, sentence.origins, strict=True):
        relation = _relation_of(segment)
        relations.append(relation.removeprefix("@"))
        bare = _bare(segment, relation)
        original = originals[origin.start] if originals else None
        segments.append(original if original is not None and original == bare else bare)
    heads = _whole(_heads_in(sentence))
    tree = [
        (head, _ROOT) if head == 0 else (head, _UNSPECIFIED if relation in ("", _ROOT) else relation)
        for head, relation in zip(heads, relations, strict=True)
    ]
    return with_segments(sentence, segments, only_narrowed=False), tree


def _relation_of(segment: Segment) -> str:
    """Its first reading's mapping tag, or else its DEPREL."""
    properties = segment.annotations[0].properties if segment.annotations else ()
    mappings = [value for name, value in properties if name == OTHER_TAG and re.fullmatch(r"@\S+", value)]
    return next(iter(mappings + [value for name, value in properties if name == _RELATION]), "")


def _bare(segment: Segment, relation: str) -> Segment:
    kept: dict[Annotation, int] = {}
    for at, annotation in enumerate(segment.annotations):
        properties = tuple(
            (name, value)
            for name, value in annotation.properties
            if name != _RELATION and not (name == OTHER_TAG and (value == relation or _LINK.fullmatch(value)))
        )
        if properties or annotation.lemma != _NO_VALUE:
            kept.setdefault(make_annotation(annotation.lemma, properties), at)
    return edited(segment, segment.surface, [(at, annotation) for annotation, at in kept.items()])


def _heads_in(sentence: Sentence) -> list[int | None]:
    """The tags' numbers start again in each of the grammar's windows."""
    windows: list[dict[int, int]] = [{}]  # each has its words' places, by their numbers
    pointers = []
    for place, link in enumerate(map(link_of, sentence), 1):
        node, head = link or (-1, -1)
        if link:
            if node <= next(reversed(windows[-1]), 0):
                windows.append({})
            windows[-1][node] = place
        pointers.append((windows[-1], -1 if head == node else head))
    return [0 if head == 0 else window.get(head) for window, head in pointers]


def _whole(heads: list[int | None]) -> list[int]:
    """The first root stays. It takes any other, each word without a head, and one word of each ring."""
    root = 1 + next((heads.index(each) for each in (0, None) if each in heads), 0)
    whole = [head or root for head in heads]
    whole[root - 1] = 0
    reaches_root = {0}
    for start in range(1, len(whole) + 1):
        path: dict[int, None] = {}
        word = start
        while word not in reaches_root and word not in path:
            path[word] = None
            word = whole[word - 1]
        if word in path:
            whole[word - 1] = root
        reaches_root.update(path)
    return whole
