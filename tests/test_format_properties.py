"""Properties of all formats: round trips, and fast paths against plain ones."""

import re
from io import BytesIO
from itertools import cycle

import pytest
import rule_strategies
from drawing import Writer, one_of
from helpers import as_held, convert, cut, examples, parse, written, xml_content
from hypothesis import example, given, settings
from hypothesis import strategies as st
from lxml import etree
from test_conllu import TEXT as CONLLU
from test_streams import APERTIUM, CG, PT

import rudrico
from rudrico import Annotation, InputError, Segment
from rudrico.files.reading import TextSource
from rudrico.formats.faults import Unwritable
from rudrico.formats.options import Options

FORMATS = ["xml", "apertium", "cg", "conllu"]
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
@given(
    rule_strategies.rule_files(4),
    st.lists(rule_strategies.sentences(6, shortest=1, offsets=70), min_size=1, max_size=4),
    st.lists(one_of(" ", " ", "", "-", " [f]", " [[w]]"), min_size=1),
)
def test_rules_mean_the_same_in_every_format(format_name, rules, inputs, blanks):
    text = written(inputs, format_name)
    options = {"delimiters": ["\\n"]}
    if format_name == "apertium":
        in_turn = cycle(blanks)
        text = re.sub(r"(?<=\$) ", lambda _: next(in_turn), text)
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


@st.composite
def documents(draw, format_name):
    text = written([draw(rule_strategies.sentences(3, offsets=70)) for _ in range(2)], format_name)
    if format_name == "xml":
        return f"<r>{text}</r>"
    return (
        Writer(draw).maybe({"apertium": APERTIUM, "cg": CG + "\n", "conllu": CONLLU}[format_name], 50) + text
    )


@st.composite
def damaged(draw, format_name, copies=1):
    """Up to three times, debris takes the place of some characters. Half the time that is just at markup."""
    writer = Writer(draw)
    text = "".join(draw(documents(format_name)) for _ in range(copies))
    for percent in (83, 40, 50):
        if not writer.chance(percent):
            break
        at_markup = [match.start() for match in re.finditer(r"[<\"\n^]", text)]
        at = draw(st.sampled_from(at_markup if at_markup and writer.chance(50) else range(len(text) + 1)))
        text = (
            text[:at] + writer.maybe(writer.pick(*DEBRIS), 67) + text[at + writer.pick(0, 0, 0, 1, 5, 30) :]
        )
    return text


def outcome(function, *arguments, **options):
    try:
        return function(*arguments, **options)
    except InputError as error:
        return error.message, error.line, error.column


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(500))
@given(st.data(), one_of(False, False, True), one_of(None, ("a", "¶"), ("\\n", "É")), one_of(50, 3, 1))
@pytest.mark.slow
def test_fast_and_plain_readers_agree_on_damaged_input(format_name, data, has_map, delimiters, chunk):
    text = data.draw(damaged(format_name))
    options = {"tags": PT} if has_map else {}
    assert outcome(parse, text, format_name, **options) == outcome(parse, text, format_name, False, **options)
    options |= {"copy_case": True, "delimiters": delimiters, "max_words": 3}
    assert outcome(convert, text, format_name, chunk=70, **options) == outcome(
        convert, text, format_name, chunk=70, short_cuts=False, **options
    )
    rules = "[C='x'][C='y'] --> [C='x']+. [surface='a'], [surface='b'] --> [C='z']."
    whole = outcome(convert, text, format_name, rules)
    assert whole == outcome(convert, text, format_name, rules, short_cuts=False)
    in_chunks = outcome(convert, text, format_name, rules, chunk=chunk)
    assert in_chunks == whole or (isinstance(whole, tuple) and isinstance(in_chunks, tuple))
    assert isinstance(whole, tuple) or convert(text, format_name) == text


@pytest.mark.parametrize("format_name", FORMATS)
@settings(max_examples=examples(300))
@given(
    st.data(),
    st.lists(one_of(".", "a", "é", "¶", "\\n"), min_size=2, max_size=2, unique=True),
    one_of(1000, 2),
    one_of(None, 200, 1500),
)
def test_quick_and_plain_cutters_agree(format_name, data, delimiters, max_words, chunk):
    def sentences(short_cuts):
        pieces = cut(text, format_name, Options(short_cuts=short_cuts, **options), chunk)
        return [(each.data, each.line, each.column, each.scope) for each in pieces if each.data]

    text = data.draw(damaged(format_name, copies=3))
    options = {"delimiters": delimiters, "max_words": max_words}
    assert outcome(sentences, True) == outcome(sentences, False)


@settings(max_examples=examples(1500))
@given(damaged("xml"))
def test_we_accept_exactly_the_xml_that_lxml_accepts(text):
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


BYTES = [*(each.encode() for each in "a\né€\u0800\ud7ff\ufeff\uffff𝄞\U0010ffff"), b"a" * 40]
BAD_BYTES = [b"\xc0\x80", b"\xe0\x9f\xbf", b"\xed\xa0\x80", b"\xf0\x8f\xbf\xbf", b"\xf4\x90\x80\x80"]
BAD_BYTES += [b"\xf5\x80\x80\x80", b"\x80", b"\xe9", b"\xe2\x82", b"\xf0\x9d\x84"]


@settings(max_examples=examples(1000))
@given(
    st.lists(one_of(*BYTES * 8, *BAD_BYTES), max_size=12), one_of(1, 2, 3, 5, 50), one_of("", "é", "\ufeff")
)
def test_text_that_is_only_checked_is_the_text_that_is_decoded(parts, chunk, start):
    class Trickle(BytesIO):
        def read1(self, size):
            return super().read1(chunk if self.tell() else 10)

    def all_of(read):
        said = []
        source = TextSource(Trickle(f"{start}plain text".encode() + b"".join(parts)), None, said.append)
        pieces = []
        try:
            while piece := read(source):
                pieces.append(piece)
        except InputError as error:
            said.append(error.message)
        return b"".join(pieces), said

    assert all_of(TextSource.read_utf8) == all_of(lambda source: source.read().encode())
