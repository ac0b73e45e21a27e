"""Tagged sentences for training and measuring a tagger."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from rudrico.errors import InputError
from rudrico.formats.conllu.codec import ConlluLayout
from rudrico.formats.conllu.words import cell
from rudrico.formats.tagmap import TagMap
from rudrico.model import OFFSETS, Annotation, Segment, Sentence, layout_of, nfc, tag_of
from rudrico.taggers.lexicon import Tagged
from rudrico.taggers.text_learning import WrittenSentence, WrittenToken
from rudrico.taggers.trained import CATEGORIES
from rudrico.workbench.readings import names_in


def most_tags(ranks: bool) -> int:
    """The ranker weighs only a word's own readings, and the other methods every tag."""
    return 100_000 if ranks else 1000


def default_properties(sentences: Sequence[Sentence]) -> list[str]:
    """UPOS or CAT, whichever the corpus has. None for word/TAG text, whose tags have no name."""
    if sentences and (layout := layout_of(sentences[0])) and layout.format == "tagged":
        return []
    annotations = (each for sentence in sentences for word in sentence for each in word.annotations)
    names = (name for each in annotations for name in CATEGORIES if each.get(name) is not None)
    return [next(names, "UPOS")]


def whole_properties(sentences: Sequence[Sentence], tags: TagMap | None) -> list[str]:
    """The category, and then all others. Under a tag map they are the map's, which an analyser would give."""
    names = names_in(sentences) - set(OFFSETS)
    mapped = {name for entry in (tags.conllu_entries if tags else ()) for name, _ in entry.choices[0]} & names
    category = "CAT" if "CAT" in mapped else [*default_properties(sentences), "CAT"][0]
    return [category, *sorted((mapped if category in mapped else names) - {category})]


def tagged_corpus(
    sentences: Iterable[Sentence],
    properties: Sequence[str],
    file: str,
    tag: Callable[[Annotation], str] | None,
    limit: int,
) -> list[Tagged]:
    """Raises InputError, with its line, for a word that has no tag or several."""
    known: dict[int, tuple[str, str, str, Segment]] = {}

    def read(sentence: Sentence, index: int) -> tuple[str, str, str, Segment]:
        word = sentence[index]
        layout = layout_of(sentence)
        assert layout
        names = ["CAT"] if layout.format == "tagged" else properties
        tags = {
            tag(each) if tag and names is properties else tag_of(each, names) for each in word.annotations
        } or {""}
        tags = {"" if name.startswith("|") and tag else name for name in tags}
        if len(tags) > 1 or "" in tags:
            wanted = " or ".join(properties or CATEGORIES)
            fault = (
                f"has no {wanted}"
                if "" in tags
                else f"has several tags ({', '.join(sorted(tags))}), so this is not gold"
            )
            raise InputError(f"the word {word.surface[:60]!r} {fault}", layout.file, layout.line_of(index))
        lemma = word.annotations[0].lemma
        known[id(word)] = nfc(word.surface), tags.pop(), nfc(word.surface if lemma == "_" else lemma), word
        return known[id(word)]

    corpus = []
    for sentence in sentences:
        if rows := [known.get(id(word)) or read(sentence, index) for index, word in enumerate(sentence)]:
            words, tags, lemmas, _ = zip(*rows, strict=True)
            corpus.append(Tagged(words, tags, lemmas))
    if not corpus:
        raise InputError("the corpus has no words", file)
    if len({tag for _, tag, _, _ in known.values()}) > limit:
        raise InputError(
            f"the corpus has more than the limit of {limit:,} tags: choose fewer --properties", file
        )
    return corpus


def written_sentence(sentence: Sentence) -> WrittenSentence:
    """Its tokens. Only CoNLL-U can say that one has several words, or that a paragraph starts."""
    layout = layout_of(sentence)
    assert layout
    words = [nfc(word.surface) for word in sentence]
    if not isinstance(layout, ConlluLayout):
        touching = [not gap for gap in layout.gaps()[1 : len(words)]]
        tokens = zip(map(_form, words), zip(words), [*touching, False], strict=True)
        return WrittenSentence([WrittenToken(*token) for token in tokens], False)
    rows = zip(*layout.tokens(), layout.touching_tokens(), strict=True)
    return WrittenSentence(
        [WrittenToken(_form(form), tuple(words[at.start : at.stop]), touches) for at, form, touches in rows],
        layout.starts_paragraph(),
    )


def _form(token: str) -> str:
    """As the tokeniser will see it."""
    return cell(nfc(token).replace("\xad", ""))
