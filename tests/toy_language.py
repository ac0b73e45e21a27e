"""A made-up language whose ambiguous words are settled by their neighbours."""

import random

from rudrico import Annotation, Segment

STEMS = [a + b + c for a in "bdfgk" for b in "aeiu" for c in "lmr"]


def sentences(count, seed=0):
    """Lists of (word, tag). A stem is a noun after a determiner and a verb after a pronoun."""
    rng = random.Random(seed)

    def phrase():
        adverb = [(rng.choice(STEMS) + rng.choice(STEMS) + "ly", "ADV")] * (rng.random() < 0.4)
        opening, tag = rng.choice([(("the", "DET"), "NOUN"), (("we", "PRON"), "VERB")])
        return [opening, (rng.choice(STEMS), tag), *adverb]

    return [[*phrase(), *phrase(), (".", "PUNCT")] for _ in range(count)]


def gold(tagged, name="CAT"):
    return [[Segment(word, [Annotation(word, {name: tag})]) for word, tag in sentence] for sentence in tagged]


def ambiguous(tagged):
    def tags(tag):
        return ["NOUN", "VERB"] if tag in ("NOUN", "VERB") else [tag]

    return [
        [Segment(w, [Annotation(w, {"CAT": t}) for t in tags(tag)]) for w, tag in sentence]
        for sentence in tagged
    ]


def text(tagged, with_tags=True):
    return "".join(
        " ".join(f"{w}/{t}" if with_tags else w for w, t in sentence) + "\n" for sentence in tagged
    )
