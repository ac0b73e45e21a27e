"""XML in any spelling: it is read as lxml reads it, and the scanner gives what the plain path gives."""

import warnings
from importlib import import_module
from io import BytesIO

import pytest
import xml_strategies
from drawing import Writer, drawn, one_of, seeded
from helpers import ROOT, SAMPLE, convert, cut, examples, needs_programs, parse, xml_content
from hypothesis import given, settings
from hypothesis import strategies as st
from lxml import etree
from rule_strategies import rule_files
from test_format_properties import DEBRIS, outcome

import rudrico
from rudrico.core.base import vocab
from rudrico.formats.options import Options
from rudrico.formats.xml.codec import XmlCodec
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources
from rudrico.pipeline.worker import Batch, Job, Worker

MOVING_RULES = [
    "[C='x'][C='y'] --> [C='x']+.",
    "[C='x'], [C='y'] --> [C='j'].",
    "[C='y'], </.*/>, [] --> [surface=@@, C='j'].",
    "[C='z'], [] --> @2*{surface=@@, C='j'}.",
    "[C='x'], [C='x'] --> @1*{surface=@@, C='j'}.",
    "[C='y']! --> @1*{surface='s', C='s'}, @1*{surface='t', C='t'}.",
    "[C='z']! --> [surface='s', C='s'], [surface='t', C='t'].",
    "|^| [C='y'], ~[C='y'] --> @2*, @1*.",
    "[C='x'], [C='z'] --> @2*{surface='p', C='p'}, @1*{surface='q', C='q'}.",
    "[G='m'] --> [G='m']{G='n', +H='h'}.",
    "[surface='a']~[C='k'] --> &[C='k'].",
    "[C='x'], [] --> @2*.",
]


def moving_rules(writer):
    rules = writer.many(lambda: writer.pick(*MOVING_RULES), 4, least=1)
    return "\n".join(f"{layer}> {rule}" for layer, rule in enumerate(rules))


def everything(text, rules, short_cuts, to="xml", chunk=None):
    """The output, with what is said beside it."""
    options = Options(short_cuts=short_cuts)
    worker = Worker(Job(options, compile_sources([RuleSource("rules", rules)])))
    result = worker.process(Batch("input", "xml", to, cut(text, "xml", options, chunk)))
    return result.data.decode(), result.notes, result.warnings, str(result.error)


def content(sentences):
    return [
        [(w.surface, [(a.lemma, list(a.properties)) for a in w.annotations]) for w in s] for s in sentences
    ]


@settings(max_examples=examples(300))
@given(xml_strategies.documents())
def test_any_spelling_is_read_as_lxml_reads_it(text):
    assert content(parse(text, "xml")) == xml_content(text)
    assert convert(text, "xml", chunk=300) == text


@settings(max_examples=examples(600))
@given(xml_strategies.documents(), drawn(moving_rules) | rule_files(3), one_of(None, 400), st.booleans())
def test_rules_give_the_same_bytes_with_and_without_the_scanner(text, rules, chunk, forgets):
    expected = everything(text, rules, False)
    with pytest.MonkeyPatch.context() as patch:
        if forgets:
            patch.setattr(vocab, "MOST_BYTES", 3000)
        assert everything(text, rules, True, chunk=chunk) == expected
    assert expected[3] == "None"
    etree.fromstring(expected[0], etree.XMLParser(collect_ids=False))  # a word that is copied keeps its id


@st.composite
def damaged(draw):
    writer = Writer(draw)
    text = draw(xml_strategies.documents())
    for _ in writer.several(lambda: None, 100, 30):
        at = draw(st.sampled_from(range(len(text))))
        debris = writer.pick(*DEBRIS, "7", "a1", " xmlns:q=''", " q:a='1'", "&#0;", "--", "\uffff", "×", "")
        text = text[:at] + debris + text[at + writer.pick(0, 0, 1, 1, 5) :]
    return text


@settings(max_examples=examples(600))
@given(damaged(), drawn(moving_rules), one_of(None, 400))
@pytest.mark.slow
def test_the_scanner_lets_no_damage_through(text, rules, chunk):
    assert outcome(everything, text, rules, True, chunk=chunk) == outcome(
        everything, text, rules, False, chunk=chunk
    )


def scanned(text):
    codec = XmlCodec(Options(), print)
    codec.lift_offsets = True
    return [codec.scan(piece) for piece in cut(text, "xml") if piece.data]


def test_the_scanner_takes_every_ordinary_spelling():
    """Or else the tests above would compare the plain path with itself."""
    for text in seeded(200, xml_strategies.document, misleading=False):
        assert None not in scanned(text), text


OFFSETS = '<id atrib="LOW" value="{0}"/><id atrib="HIG" value="{0}9"/>'


@pytest.mark.parametrize(
    "word",
    [
        f'<word name="a"><class root="a">{OFFSETS}</class></word>',
        "<word name='a'><class root='a'><id value='{0}' atrib='LOW'></id><id value='{0}' atrib='HIG'/>"
        "</class></word>",
        f'<word xml:id="s{{0}}.w1" name="&#233;1"><class p="0.{{0}}" root="a">{OFFSETS}</class></word>',
        '<word name="a"><!-- word {0} --><at>{0}</at><class root="3"/></word>',
    ],
)
def test_a_word_that_differs_only_in_its_numbers_is_one_word(word):
    text = "".join(f"<sentence>{word.format(number)}</sentence>" for number in (1, 20))
    first, second = scanned(f"<text>{text}</text>")
    assert first.words[0] is second.words[0]


@pytest.mark.parametrize(
    ("subset", "surface"),
    [
        ("<!ATTLIST word name NMTOKENS #REQUIRED>", "a b"),
        ("<!ATTLIST word\n name\t CDATA #REQUIRED>", " a  b"),
        ("<!ENTITY % list '&#60;!ATTLIST word name NMTOKENS #IMPLIED>'>", " a  b"),
    ],
)
def test_a_dtd_may_change_what_a_value_means(subset, surface):
    text = f'<!DOCTYPE t [{subset}]><t><sentence><word name=" a  b"/></sentence></t>'
    assert etree.fromstring(text)[0][0].get("name") == surface
    assert parse(text, "xml")[0][0].surface == surface


def test_a_prefix_holds_only_where_it_is_declared():
    word = '<word name="a" x:n="1"/>'
    text = f'<t><sentence xmlns:x="urn:x">{word}</sentence><sentence>{word}</sentence></t>'
    message, _, _ = outcome(parse, text, "xml")
    assert "prefix x" in message


@needs_programs("xmllint")
def test_the_spellings_of_the_benchmark_give_the_usual_result(monkeypatch):
    """Some of them are written by lxml and xmllint themselves."""
    monkeypatch.syspath_prepend(ROOT / "benchmarks")
    rules = rudrico.load_rules("pt")
    expected = list(rules.apply_all(rudrico.read(SAMPLE)))
    monkeypatch.setattr(XmlCodec, "parse", None)  # the plain path
    for title, respell in import_module("spellings").SPELLINGS.items():
        text = respell(SAMPLE.read_text("utf-8"))
        assert text != SAMPLE.read_bytes() or title in ("the usual spelling", "`xmllint --format`"), title
        with warnings.catch_warnings(action="ignore", category=rudrico.RudricoWarning):
            result = rudrico.write_string(rules.apply_all(rudrico.read(BytesIO(text))))
        assert xml_content(result) == content(expected), title


def test_a_word_is_not_cut_off_within_a_character():
    message, _, _ = outcome(parse, '<t><sentence><word name="a"></wordé></sentence></t>', "xml")
    assert message == "bad XML: <word> is not closed before </wordé>"
