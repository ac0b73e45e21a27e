"""A made-up treebank with what real ones have: multiword tokens, abbreviations, and words with spaces."""

import random

SYLLABLES = ["ba", "ko", "mi", "ru", "te", "lo", "sa", "vi", "du", "pe"]


def row(form, lemma, upos, feats="_"):
    return (form, lemma, upos, feats)


def stem(rng):
    return "".join(rng.choices(SYLLABLES, k=rng.randint(2, 3)))


def noun(rng):
    lemma = stem(rng) + "n"
    if rng.random() < 0.15:
        return row("kan tor", "kan tor", "NOUN", "Number=Sing")
    is_plural = rng.random() < 0.5
    return row(lemma + "ek" * is_plural, lemma, "NOUN", "Number=Plur" if is_plural else "Number=Sing")


def tokens_of_sentence(rng):
    """Each is a form, its words, and whether it touches the next."""
    article, into, me = row("o", "o", "DET"), row("en", "en", "ADP"), row("me", "me", "PRON")
    subject = noun(rng)
    tokens = [("O", [row("O", "o", "DET")], False), (subject[0], [subject], False)]
    base = stem(rng)
    verb = row(base + "ava", base + "ar", "VERB", "Tense=Past")
    if rng.random() < 0.3:
        tokens.append(("no", [row("no", "no", "ADV")], False))
    tokens.append((f"{verb[0]}-me", [verb, me], False) if rng.random() < 0.4 else (verb[0], [verb], False))
    if rng.random() < 0.3:
        name = stem(rng).capitalize()
        tokens += [("kv.", [row("kv.", "kv.", "NOUN")], False), (name, [row(name, name, "PROPN")], False)]
    place = noun(rng)
    return [
        *tokens,
        ("no", [into, article], False),
        (place[0], [place], True),
        (".", [row(".", ".", "PUNCT")], False),
    ]


def conllu(count, seed=0, xpos=lambda rng, upos: "_"):
    rng = random.Random(seed)
    blocks = []
    for number in range(1, count + 1):
        tokens = tokens_of_sentence(rng)
        text = "".join(form + " " * (not touches) for form, _, touches in tokens).rstrip()
        lines = [f"# sent_id = {number}", f"# text = {text}"]
        index = 1
        for form, words, touches in tokens:
            if len(words) > 1:
                lines.append(f"{index}-{index + len(words) - 1}\t{form}" + "\t_" * 8)
            for word, lemma, upos, feats in words:
                misc = "SpaceAfter=No" if touches else "_"
                lines.append(
                    "\t".join([str(index), word, lemma, upos, xpos(rng, upos), feats, "_", "_", "_", misc])
                )
                index += 1
        blocks.append("\n".join(lines) + "\n\n")
    return "".join(blocks)


def text_of(treebank):
    return (
        " ".join(line[len("# text = ") :] for line in treebank.split("\n") if line.startswith("# text = "))
        + "\n"
    )
