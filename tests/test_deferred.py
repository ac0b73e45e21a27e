"""The library passes drafts on, and that must not show: every sentence is what the plain path makes."""

import pickle
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from io import StringIO

import pytest
import rule_strategies
import xml_strategies
from drawing import drawn, one_of
from helpers import SAMPLE, examples, written
from hypothesis import given, settings
from hypothesis import strategies as st
from test_conversions import GRAMMARS
from test_xml_spellings import moving_rules

import rudrico
from rudrico import model
from rudrico.core.base import vocab
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader

pytestmark = pytest.mark.filterwarnings("ignore::rudrico.RudricoWarning")
SEES_OFFSETS = "[LOW='3'] --> []{C='third'}."


def streams(format_name):
    sentences = st.lists(rule_strategies.sentences(6, shortest=1, offsets=70), min_size=1, max_size=3)
    return sentences.map(lambda inputs: written(inputs, format_name))


def plainly(text):
    options = Options(short_cuts=False, delimiters=["\\n"])
    return list(Reader(StringIO(text, newline=""), options, print).sentences())


def all_that_shows(sentences):
    as_read = rudrico.write_string(sentences)
    segments = [(repr(each), each.origins, hash(each), len(each)) for each in sentences]
    # These stages have to look at the segments.
    then_edited = map(rudrico.parse_rules(SEES_OFFSETS).apply, sentences)
    return as_read, segments, rudrico.write_string(then_edited), rudrico.write_string(sentences, format="cg")


@settings(max_examples=examples(400))
@given(
    xml_strategies.documents() | one_of("cg", "apertium", "conllu").flatmap(streams),
    st.lists(drawn(moving_rules) | rule_strategies.rule_files(3) | one_of(*GRAMMARS), max_size=3),
    st.booleans(),
    st.booleans(),
)
@pytest.mark.slow
def test_stages_give_what_they_give_on_plain_sentences(text, rule_texts, one_by_one, forgets):
    with pytest.MonkeyPatch.context() as patch:
        if forgets:
            patch.setattr(vocab, "MOST_BYTES", 3000)
        deferred = rudrico.read_string(text, delimiters=["\\n"])
        plain = plainly(text)
        for rules in map(rudrico.parse_rules, rule_texts):
            applied = partial(map, rules.apply) if one_by_one else rules.apply_all
            deferred = list(applied(deferred))
            plain = list(applied(plain))
        try:
            expected = all_that_shows(plain)
        except rudrico.OutputError:  # the CG stream cannot hold a line end in a value
            assert (rudrico.write_string(deferred), deferred) == (rudrico.write_string(plain), plain)
        else:
            assert all_that_shows(deferred) == expected


def test_a_chain_of_stages_makes_no_segment_for_a_word_that_is_only_filtered(monkeypatch):
    rules = rudrico.parse_rules("|[CAT='art']| [CAT='nou'] --> [CAT='nou']+.")
    tagger = rudrico.load_model("pt")
    text = SAMPLE.read_text().replace('"UNK"', '"NEW"')  # an unknown word would also get a guess
    expected = rudrico.write_string(tagger.choose(rules.apply(each)) for each in plainly(text))
    monkeypatch.setattr(model.Segment, "__init__", None)
    results = [tagger.choose(each) for each in rules.apply_all(rudrico.read_string(text)) if len(each)]
    assert rudrico.write_string(results) == expected != text


def test_a_deferred_sentence_is_a_sentence():
    first, *_ = rudrico.load_rules("pt").apply_all(rudrico.read(SAMPLE))
    again = pickle.loads(pickle.dumps(first))
    assert type(first) is rudrico.Sentence
    assert (again, again.origins) == (first, first.origins)
    assert first[0].annotations[0].get("LOW") == "0"
    with pytest.raises(AttributeError, match="'Sentence' object has no attribute 'words'"):
        _ = first.words


def test_threads_may_share_deferred_sentences_and_feed_rules_to_each_other():
    one, other = rudrico.load_rules("pt"), rudrico.parse_rules(SEES_OFFSETS)
    text = SAMPLE.read_text()

    def chain(sentences, stages):
        for rules in stages:
            sentences = list(rules.apply_all(sentences))
        return rudrico.write_string(sentences), repr(sentences)

    orders = [(one, other, one), (other, one, other), (one, one)] * 10
    shared = rudrico.read_string(text)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda stages: chain(shared, stages), orders, timeout=60))
    assert results == [chain(plainly(text), stages) for stages in orders]


def test_a_grammar_runs_on_a_deferred_sentence():
    (sentence,) = rudrico.read_string("^a/a<n>/a<v>$")
    assert rudrico.write_string(rudrico.parse_rules("SELECT (n) ;").apply(sentence)) == "^a/a<n>$"
