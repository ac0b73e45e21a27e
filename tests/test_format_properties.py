"""Seeded properties of all formats: round trips, and fast paths against plain ones."""

import random
import re

import pytest
from generators import random_rules, random_segments
from helpers import as_held, convert, cut, examples, parse, written, xml_content
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree
from test_conllu import TEXT as CONLLU
from test_streams import APERTIUM, CG, PT

import rudrico
from rudrico import Annotation, InputError, Segment
from rudrico.formats.faults import Unwritable
from rudrico.formats.options import Options

FORMATS = ["xml", "apertium", "cg", "conllu"]
seeds = st.integers(0, 2**32).map(random.Random)
RESERVED = "^$/<>[]{}@\\+#*¬\"'&;:,|=%_ \t\n\r\0\xa0\u2028ae\u0301"
texts = st.text(RESERVED, max_size=4) | st.text(max_size=4)
names = st.sampled_from(["CAT", "TAG", "SUB", "UPOS", "XPOS", "Gender", "LOW"]) | texts
annotations = st.builds(
    Annotation, texts, st.lists(st.tuples(names, texts | st.sampled_from(["X", "Fem"])), max_size=3)
)
sentences = st.lists(st.builds(Segment, texts, st.lists(annotations, max_size=3)), min_size=1, max_size=3)
CANNOT_HOLD = {
    "xml": r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]",
    "apertium": r"\x00",
    "cg": r"[\x00\r\n]",
    "conllu": "(?!)",
}


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(500))
@given(sentences)
@example(
    [Segment(character, [Annotation(character, {"CAT": "x"})]) for character in "^$/<>[]{}@\\+#*¬\"'&;:,|=%_"]
)
def test_write_then_read_is_the_identity(format_name, words):
    try:
        text = written([words], format_name, delimiters=[])
    except Unwritable:
        pairs = [pair for w in words for a in w.annotations for pair in a.properties]
        everything = "".join(
            [*(w.surface + "".join(a.lemma for a in w.annotations) for w in words), *map("".join, pairs)]
        )
        bad_name = format_name in ("cg", "apertium") and any(not name or "=" in name for name, _ in pairs)
        assert bad_name or re.search(CANNOT_HOLD[format_name], everything)
    else:
        assert parse(text, format_name, delimiters=[]) == as_held([words], format_name)


@pytest.mark.filterwarnings("ignore::rudrico.RudricoWarning")
@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(120))
@given(seeds)
def test_rules_mean_the_same_in_every_format(format_name, rng):
    rules = random_rules(rng, 4)
    inputs = [s for _ in range(3) if (s := random_segments(rng, 6, offsets=rng.random() < 0.7))]
    text = written(inputs, format_name) or written([[Segment("a")]], format_name)
    options = {"delimiters": ["\\n"]}
    if format_name == "apertium" and rng.random() < 0.5:
        text = re.sub(r"(?<=\$) ", lambda _: rng.choice([" ", " ", "", "-", " [f]", " [[w]]"]), text)
    expected = list(rudrico.parse_rules(rules).apply_all(parse(text, format_name, **options)))
    result = convert(text, format_name, rules, **options)
    assert parse(result, format_name, **options) == expected
    assert result == convert(text, format_name, rules, short_cuts=False, **options)


DEBRIS = [
    *"<>/\"'&=!?^$[]\\\0\x01\n\r\t +#¬*",
    *(
        "<!--",
        "-->",
        "<![CDATA[",
        "]]>",
        "&amp;",
        "&#9;",
        "&x;",
        "</word>",
        "</class>",
        "<a>",
        "<a/>",
        ' a="1"',
        "x:",
    ),
    *('<word name="w">', '<id atrib="LOW" value="1"/>', '"<', '>"', "\n\t", "<n>", "<?p ?>", "\ue000"),
]


def damaged(rng, text):
    for _ in range(rng.choice([0, 1, 1, 1, 2, 3])):
        at = (
            rng.choice([found.start() for found in re.finditer(r"[<\"\n^]", text)] or [0])
            if rng.random() < 0.5
            else rng.randrange(len(text) + 1)
        )
        text = (
            text[:at]
            + rng.choice(DEBRIS) * rng.choice([0, 1, 1])
            + text[at + rng.choice([0, 0, 0, 1, 5, 30]) :]
        )
    return text


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except InputError as error:
        return error.message, error.line, error.column


def sample(rng, format_name):
    text = written([random_segments(rng, 3, offsets=rng.random() < 0.7) for _ in range(2)], format_name)
    others = {"xml": "", "apertium": APERTIUM, "cg": CG + "\n", "conllu": CONLLU}[format_name]
    return f"<r>{text}</r>" if format_name == "xml" else others * rng.choice([0, 1]) + text


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(500))
@given(seeds)
def test_fast_and_plain_readers_agree_on_damaged_input(format_name, rng):
    text = damaged(rng, sample(rng, format_name))
    options = {"tags": PT} if rng.random() < 0.3 else {}
    assert outcome(parse, text, format_name, **options) == outcome(parse, text, format_name, False, **options)
    options |= {"copy_case": True, "delimiters": rng.choice([["a", "¶"], ["\\n", "É"], None]), "max_words": 3}
    assert outcome(convert, text, format_name, chunk=70, **options) == outcome(
        convert, text, format_name, chunk=70, short_cuts=False, **options
    )
    rules = "[C='x'][C='y'] --> [C='x']+. [surface='a'], [surface='b'] --> [C='z']."
    whole = outcome(convert, text, format_name, rules)
    assert whole == outcome(convert, text, format_name, rules, short_cuts=False)
    in_chunks = outcome(convert, text, format_name, rules, chunk=rng.choice([1, 3, 50]))
    assert in_chunks == whole or (isinstance(whole, tuple) and isinstance(in_chunks, tuple))
    assert isinstance(whole, tuple) or convert(text, format_name) == text


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(300))
@given(seeds)
def test_quick_and_plain_cutters_agree(format_name, rng):
    def sentences(short_cuts):
        pieces = cut(text, format_name, Options(short_cuts=short_cuts, **options), chunk)
        return [(each.data, each.line, each.column, each.scope) for each in pieces if each.data]

    text = damaged(rng, "".join(sample(rng, format_name) for _ in range(3)))
    options = {"delimiters": rng.sample(["a", "é", "¶", "\\n", "."], 2), "max_words": rng.choice([2, 1000])}
    chunk = rng.choice([None, 200, 1500])
    assert outcome(sentences, True) == outcome(sentences, False)


@settings(max_examples=examples(1500))
@given(seeds)
def test_we_accept_exactly_the_xml_that_lxml_accepts(rng):
    text = damaged(rng, sample(rng, "xml"))
    ours = outcome(parse, text, "xml")
    try:
        theirs = xml_content(text)
    except etree.XMLSyntaxError as error:
        several_documents = "Extra content" in str(error)
        assert isinstance(ours, tuple) or several_documents
        return
    if isinstance(ours, tuple):
        assert "has no `" in ours[0]
    else:
        assert [
            [(w.surface, [(a.lemma, list(a.properties)) for a in w.annotations]) for w in s] for s in ours
        ] == theirs
