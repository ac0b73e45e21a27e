"""The texts and rule sets that the engine is timed on: from a corpus folder, or made up."""

from __future__ import annotations

import gzip
import random
import re
from collections import Counter
from itertools import accumulate, chain, cycle, islice, pairwise
from pathlib import Path

import rudrico
from rudrico import Annotation, Segment, Sentence
from rudrico.language.printer import quoted

CATEGORIES = ["nou", "ver", "adj", "det", "pro", "pre", "adv", "con"]
MARK = '"<¶>"\n\t"¶" END\n'


def unpack(folder: Path, name: str, target: Path) -> Path:
    packed = folder / f"{name}.gz"
    (target / name).write_bytes(
        gzip.decompress(packed.read_bytes()) if packed.exists() else (folder / name).read_bytes()
    )
    return target / name


def plain_text(treebank: Path, target: Path) -> Path:
    """The text of a CoNLL-U file, a sentence a line."""
    target.write_text("".join(re.findall(r"(?m)^# text = (.*\n)", treebank.read_text("utf-8"))), "utf-8")
    return target


def invent(folder: Path, sentence_count: int) -> None:
    """train.xml, train.cg, and the same rules for both engines. Word frequencies follow Zipf's law."""
    rng = random.Random(1)
    vocabulary = [(f"w{n}", rng.sample(CATEGORIES, rng.choice([1, 1, 1, 2, 2, 3]))) for n in range(40_000)]
    weights = list(accumulate(1 / rank for rank in range(1, len(vocabulary) + 1)))
    text = [rng.choices(vocabulary, cum_weights=weights, k=rng.randint(5, 40)) for _ in range(sentence_count)]
    offsets = iter(range(0, 10**9, 8))

    def segment(word: str, categories: list[str], low: int) -> Segment:
        return Segment(
            word, [Annotation(word, {"CAT": c, "LOW": str(low), "HIG": str(low + 6)}) for c in categories]
        )

    rudrico.write(
        (Sentence(segment(*word, next(offsets)) for word in words) for words in text), folder / "train.xml"
    )
    cohorts = {
        word: f'"<{word}>"\n' + "".join(f'\t"{word}" CAT={c}\n' for c in own) for word, own in vocabulary
    }
    (folder / "train.cg").write_text(
        "".join("".join(cohorts[word] for word, _ in words) + MARK for words in text), "utf-8"
    )
    pairs = Counter((a, b) for words in text for (a, _), (b, _) in pairwise(words))
    joins = rng.sample(sorted(pairs), min(2330, len(pairs) // 20))
    choices = [(*rng.sample(CATEGORIES, 3), rng.choice(vocabulary[:300])[0]) for _ in range(766)]
    ours = [
        f"{n // 167}> [surface='{a}'], [surface='{b}'] --> [CAT='nou']." for n, (a, b) in enumerate(joins)
    ]
    ours += [
        f"99> [surface='{w}', CAT='{x}'][CAT='{y}'] |[CAT='{z}']| --> [CAT='{x}']+." for x, y, z, w in choices
    ]
    theirs = ['DELIMITERS = "<¶>" ;', "BEFORE-SECTIONS"]
    theirs += [
        f'MERGECOHORTS ("<{a} {b}>" "{a} {b}" CAT=nou) ("<{a}>") WITH (1 ("<{b}>")) ;' for a, b in joins
    ]
    theirs += [f'SELECT ("<{w}>" CAT={x}) IF (0 (CAT={y})) (1 (CAT={z})) ;' for x, y, z, w in choices]
    (folder / "invented.rules").write_text("\n".join(ours) + "\n")
    (folder / "layers.txt").write_text("invented.rules\n")
    (folder / "same-rules.cg3").write_text("\n".join(theirs) + "\n", "utf-8")


def rule_lines(layers: Path) -> list[str]:
    """The rules of a list whose files have one a line, without their layer numbers."""
    files = [layers.parent / name for name in layers.read_text().split()]
    return [
        re.sub(r"^\d+> ", "", line) for file in files for line in file.read_text("utf-8").splitlines() if line
    ]


def layered(lines: list[str], size: int) -> str:
    return "".join(f"{number // size}> {line}\n" for number, line in enumerate(lines))


def more_rules(lines: list[str], cg: Path, count: int) -> list[str]:
    """Rules on words drawn from the text, three contractions to one filter. Few of them ever apply, so the
    time shows what the size of the set costs and not what more edits do."""
    rng = random.Random(2)
    words = sorted(
        {word.surface.lower() for sentence in rudrico.read(cg, delimiters=["¶"]) for word in sentence}
    )

    def item() -> str:
        return f"[surface={quoted(rng.choice(words))}]"

    added = []
    for number in range(count - len(lines)):
        keep, other = rng.sample(CATEGORIES, 2)
        contraction = f"{', '.join(item() for _ in range(rng.randint(2, 4)))} --> [CAT='nou']."
        added.append(
            contraction
            if number % 4
            else f"|{item()}| [CAT='{keep}'][CAT='{other}'] |{item()}| --> [CAT='{keep}']+."
        )
    return added + lines


def repeated(source: Path, target: Path, times: int, fresh_words: bool = False) -> Path:
    """With `fresh_words`, every lemma gets a number, so that no word occurs twice."""
    text = source.read_text("utf-8")
    start, end = (
        (text.index("<sentence"), text.rindex("</sentence>") + 11)
        if source.suffix == ".xml"
        else (0, len(text))
    )
    numbers = iter(range(10**9))
    with target.open("w", encoding="utf-8") as file:
        file.write(text[:start])
        for _ in range(times):
            body = text[start:end]
            file.write(
                re.sub(r'root="|\t"', lambda found: f"{found[0]}{next(numbers)}", body)
                if fresh_words
                else body
            )
        file.write(text[end:])
    return target


def one_sentence(source: Path, target: Path, length: int | None = None) -> Path:
    """The first sentence, or the first words run together."""
    sentences = rudrico.read(source)
    words = next(sentences) if length is None else islice(cycle(chain.from_iterable(sentences)), length)
    rudrico.write([Sentence(words)], target)
    return target
