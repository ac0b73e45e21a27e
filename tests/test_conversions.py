"""A conversion of drafts gives the bytes, the notes and the errors that the plain path gives."""

import pytest
import rule_strategies
import xml_strategies
from drawing import drawn, one_of
from helpers import SAMPLE, convert, cut, examples, written
from hypothesis import given, settings
from hypothesis import strategies as st
from test_conllu import TEXT as CONLLU
from test_format_properties import FORMATS, sentences
from test_streams import APERTIUM, CG, PT
from test_xml_spellings import moving_rules

from rudrico import Annotation, Segment
from rudrico.core.base import vocab
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unwritable
from rudrico.formats.options import Options
from rudrico.formats.tagmap import TagMap
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, job_for
from rudrico.pipeline.worker import Batch

PAIRS = [(source, target) for source in FORMATS for target in FORMATS if source != target]
MAP = TagMap(
    "x -> C=x\ny -> C=y G=m\nz -> C=z | C=y\n[conllu]\nNOUN -> C=x\nGender=Masc -> G=m\nX -> C=z | C=y"
)
MAP_OF_OFFSETS = TagMap("first -> LOW=0\n[conllu]\nNOUN -> LOW=0")
GRAMMARS = ["SELECT (C=x) ;", "REMCOHORT (C=z) ;", 'ADDCOHORT ("<n>" "n" k) AFTER (C=y) ;', "ADD (k) (C=x) ;"]
# The characters that stand for lemmas and offsets while a word is spelled.
RESERVED = [
    [Segment("a", [Annotation("b", {"C": character})]), Segment(character, [Annotation("a")])]
    for character in "\U0010ff00\U0010ff01\U0010ff10\U0010ff11"
]


def outcome(text, source, target, rules, **options):
    settings = Options(**options)
    batch = Batch("input", source, target, cut(text, source, settings))
    batch.ends_windows = True
    result = job_for(settings, compile_sources([RuleSource("rules", rules)])).new_worker().process(batch)
    return result.data.decode(), result.notes, result.warnings, str(result.error)


def spelled(inputs, format_name):
    try:
        return written(inputs, format_name)
    except Unwritable:
        return written([[Segment("a")]], format_name)


def texts(format_name):
    ordinary = rule_strategies.sentences(6, shortest=1, offsets=50)
    odd = sentences | st.sampled_from(RESERVED + [rule_strategies.with_offsets(each) for each in RESERVED])
    fresh = st.lists(ordinary | ordinary | odd, min_size=1, max_size=3).map(
        lambda each: spelled(each, format_name)
    )
    if format_name == "xml":
        return fresh | xml_strategies.documents()
    sample = {"apertium": APERTIUM, "cg": CG + "\n", "conllu": CONLLU}[format_name]
    return fresh | fresh.map(sample.__add__)


@pytest.mark.parametrize(
    ("source", "target"), [*PAIRS, ("xml", "xml"), ("xml", "table"), ("apertium", "words")]
)
@settings(max_examples=examples(100))
@given(
    st.data(),
    drawn(moving_rules) | rule_strategies.rule_files(3) | st.sampled_from(GRAMMARS),
    st.fixed_dictionaries(
        {
            "tags": one_of(None, None, MAP, MAP, PT, MAP_OF_OFFSETS),
            "delimiters": one_of(None, ["\\n"], ["a", "¶"]),
            "copy_case": st.booleans(),
        }
    ),
    st.booleans(),
)
def test_with_and_without_short_cuts(source, target, data, rules, options, forgets):
    text = data.draw(texts(source))
    expected = outcome(text, source, target, rules, short_cuts=False, **options)
    with pytest.MonkeyPatch.context() as patch:
        if forgets:
            patch.setattr(vocab, "MOST_BYTES", 3000)
        assert outcome(text, source, target, rules, **options) == expected


@pytest.mark.parametrize(("source", "target"), PAIRS)
def test_ordinary_text_never_takes_the_plain_path(source, target, monkeypatch):
    text = SAMPLE.read_text() if source == "xml" else convert(SAMPLE.read_text(), "xml", to=source)
    rules = "[CAT='pre'] --> [surface='x', CAT='x'], [surface='y', CAT='y']. [CAT='art'], [] --> [CAT='j']."
    expected = convert(text, source, rules, to=target, short_cuts=False)
    monkeypatch.setattr(Codec, "write", None)
    assert convert(text, source, rules, to=target) == expected


def test_a_cohort_that_a_grammar_adds_has_no_offsets():
    text = written([rule_strategies.with_offsets([Segment("a", [Annotation("a", {"C": "y"})])])], "xml")
    result, *_ = outcome(text, "xml", "xml", 'ADDCOHORT ("<n>" "n" k) AFTER (C=y) ;')
    assert (result.count("<word"), result.count("LOW")) == (2, 1)
