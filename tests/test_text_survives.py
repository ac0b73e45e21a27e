"""Properties: joins and splits lose no text, and leave nothing that points at a word stale."""

import gzip
import random
import re
from xml.sax.saxutils import escape, quoteattr

import pytest
from drawing import drawn, seeded
from helpers import SHARED, convert, examples, needs_shared, save, validate
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree

WORDS = ["ka", "lo", "kalo", "Mi", "MI", "d'", "ka lo", "a/b", "é", "*", "3,5", ","]
GAPS = [" "] * 6 + ["", "", "-", " & ", ' "', '" ', " (", "\xa0", "  ", " / "]
GAP_TESTS = ["", "", "", "<'-'>, ", "<''>, ", "</.*/>, ", '</.*[&"].*/>, ']


def harmless_rules(writer):
    """They filter, join with `@@`, or split into parts that spell the word."""

    def item():
        test = writer.pick("[]", "[CAT='a']", "[CAT='b']", "[CAT='b']!", "surface")
        return f"[surface={writer.pick(*WORDS)!r}]" if test == "surface" else test

    def rule():
        body = ", ".join([item(), *writer.several(lambda: writer.pick(*GAP_TESTS) + item(), 100, 33)])
        split = "[surface=/(?P<A>\\w)(?P<B>\\w.*)/, CAT='a'] --> "
        return writer.pick(
            f"|{item()}| [CAT='a'][CAT='b'] --> [CAT='b']{writer.pick(*'+-')}.",
            f"{body} --> [CAT='j'].",
            f"{body} --> [surface=@@, CAT='j'][CAT='k'].",
            f"{body} --> @{writer.pick(*'12')}*{{surface=@@, CAT='j'}}.",
            split + "[surface=A, CAT='s'], [surface=B, CAT='b'].",
            split + "@1*{surface=A, CAT='s'}, @1*{surface=B, CAT='t'}.",
        )

    return "\n".join(f"{layer}> {text}" for layer, text in enumerate(writer.several(rule, 100, 75, 67, 50)))


def tokens(writer):
    """Each is a surface, its tags, and the gap after it."""
    tags = [["a"], ["b"], ["a", "b"]]
    return writer.many(lambda: (writer.pick(*WORDS), writer.pick(*tags), writer.pick(*GAPS)), 9, least=1)


def apertium(writer):
    def protected(text):
        return re.sub(r"[/*]", r"\\\g<0>", text)

    return "".join(
        writer.pick("", "", "", "[<b>]", "[[t:i:1]]", "[<p>\n]", "[</b>][[t:b:2]]")
        + f"^{'/'.join([protected(surface), *(f'{protected(surface)}<{tag}>' for tag in tags)])}$"
        + protected(gap)
        for surface, tags, gap in tokens(writer)
    )


def apertium_text(stream):
    """The text with its markup in place. A word-bound blank belongs to a word, and may be repeated."""
    unit = r"(\\.)|\[\[.*?\]\]|\[[^\]]*\]|\^((?:\\.|[^/$\\])*)(?:\\.|[^$\\])*\$"
    text = re.sub(unit, lambda found: found[1] or found[2] or "", stream)
    return re.sub(r"\\(.)", r"\1", text), re.findall(r"(?<!\[)\[<[^\]]*\]", stream)


def cg(writer):
    return "".join(
        f'"<{surface}>"\n'
        + "".join(f'\t"{surface}" {tag}\n' for tag in tags)
        + f":{gap}\n" * bool(gap)
        + writer.pick("", "", "", "<b>\n", "</b>\n")
        for surface, tags, gap in tokens(writer)
    )


def cg_text(stream):
    return "".join(map("".join, re.findall(r'(?m)^"<(.*)>"|^:(.*)', stream))), re.findall(r"(?m)^<.*", stream)


def xml(writer):
    words, offset = [], 0
    for surface, tags, gap in tokens(writer):
        ends = f'<id atrib="LOW" value="{offset}"/><id atrib="HIG" value="{offset + len(surface) - 1}"/>'
        classes = "".join(f'<class root="x"><id atrib="CAT" value="{tag}"/>{ends}</class>' for tag in tags)
        word = f"<word name={quoteattr(surface)}>{classes}</word>"
        words.append(
            writer.pick("{}", "{}", "{}", "<b>{}</b>", "{}<pb/>", "<!--c-->{}").format(word) + escape(gap)
        )
        offset += len(surface + gap)
    return f"<text><sentence>{''.join(words)}</sentence></text>"


def xml_text(document):
    text = etree.fromstring(document).xpath("//word/@name | //text()")
    return "".join(text), re.findall("<b>|<pb/>|<!--c-->", document)


def conllu(writer):
    rows, text, number = [], "", 0
    for surface, tags, gap in tokens(writer):
        space = gap if gap.isspace() else ""
        misc = {"": "SpaceAfter=No", " ": "Lang=pt"}.get(space, "SpacesAfter=" + space.replace(" ", "\\s"))
        parts = ["ka", "lo"] if surface == "kalo" and writer.chance(50) else [surface]
        if parts[1:]:
            rows.append(f"{number + 1}-{number + 2}\t{surface}" + "\t_" * 7 + f"\t{misc}")
        for part in parts:
            number += 1
            own = "Readings=" + ";".join(f"x,CAT:{tag}" for tag in tags) + f"|{misc}" * (len(parts) == 1)
            rows.append(f"{number}\t{part}\tx\tX\t_\t_\t{number - 1}\tdep\t_\t{own}")
        text += surface + space
    return "\n".join([f"# text = {text.strip()}", *rows, "", ""])


def conllu_text(block):
    """From the tokens, and from the comment."""
    text, covered = "", 0
    for first, last, form in re.findall(r"(?m)^(\d+)(?:-(\d+))?\t([^\t]*)", block):
        text += form if last or int(first) > covered else ""
        covered = int(last or covered)
    return text, "".join(re.search("# text = (.*)", block)[1].split())


FORMATS = {
    "apertium": (apertium, apertium_text),
    "cg": (cg, cg_text),
    "xml": (xml, xml_text),
    "conllu": (conllu, conllu_text),
}


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(300))
@given(st.data(), drawn(harmless_rules))
def test_the_text_can_be_rebuilt(format_name, data, rules):
    write, rebuild = FORMATS[format_name]
    before = data.draw(drawn(write))
    (old, old_markup), (new, new_markup) = rebuild(before), rebuild(convert(before, format_name, rules))
    assert ("".join(new.split()), new_markup) == ("".join(old.split()), old_markup)


@pytest.mark.parametrize("format_name", FORMATS)
def test_the_harmless_rules_do_something(format_name):
    write, _ = FORMATS[format_name]
    cases = seeded(60, lambda writer: (write(writer), harmless_rules(writer)))
    assert sum(convert(text, format_name, rules) != text for text, rules in cases) > 30


def joins_and_splits(rng):
    def item():
        return f"[UPOS='{rng.choice(['NOUN', 'DET', 'ADP', 'VERB', 'PROPN', 'ADJ', 'PRON', 'PUNCT'])}']"

    def rule():
        split = f"{item()[:-1]}, surface=/(?P<A>\\w+)(?P<B>\\w)/] --> "
        return rng.choice(
            [
                f"{item()}, {item()} --> [UPOS='X'].",
                f"{item()}, [], {item()} --> [UPOS='X'].",
                f"[], <''>, {item()} --> @1*{{surface=@@, UPOS='X'}}.",
                f"{item()}, {item()}, [] --> [surface=@1+@2, UPOS='X'], @3*.",
                split + "[surface=A, UPOS='X'], [surface=B, UPOS='X'].",
                split + "@1*{surface=A, UPOS='X'}, [surface=B, UPOS='X'].",
            ]
        )

    return "\n".join(f"{layer}> {rule()}" for layer in range(8))


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("treebank", ["pt_bosque", "pt_porttinari", "en_ewt", "vi_vtb"])
def test_random_joins_and_splits_leave_treebanks_valid(folder, treebank):
    text = gzip.decompress((SHARED / f"data/ud/{treebank}-dev.conllu.gz").read_bytes()).decode()
    blocks = [block + "\n\n" for block in text.strip("\n").split("\n\n")]
    parts = ["".join(blocks[start : start + 40]) for start in range(0, len(blocks), 40)]
    results = [convert(part, "conllu", joins_and_splits(random.Random(n))) for n, part in enumerate(parts)]
    assert all(map(str.__ne__, parts, results))
    validate(save("out.conllu", "".join(results)))
