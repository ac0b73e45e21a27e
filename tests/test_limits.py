"""Very large words, blanks and texts: each gives its result, or a refusal that states the limit."""

import pytest
from helpers import cut, rudrico, save

import rudrico as library
from rudrico import limits
from rudrico.core.base.vocab import MOST_BYTES, Vocab
from rudrico.formats.options import Options
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, job_for
from rudrico.pipeline.worker import Batch

GRAMMAR = 'DELIMITERS = "<.>" ; REMOVE (v) ;'
FIRST = "^o/o<det>/o<v>$^./.<sent>$\n"
TOO_DEEP = f"a reading has more than a grammar's limit of {limits.SUBREADING_DEPTH} sub-readings"


def with_readings(count, tags="nv"):
    return "^a" + "".join(f"/a{at}<{tags[at % 2]}>" for at in range(count) if tags[at % 2] != "-") + "$"


def with_subreadings(depth):
    return "^a/a<n>" + "+b<n>" * depth + "/a<v>$"


def test_a_word_with_many_readings_is_no_loop(folder):
    most = limits.COHORT_READINGS
    done = rudrico("-r", save("g.cg3", GRAMMAR), "--strict", stdin=with_readings(most))
    assert (done.out, done.err) == (with_readings(most, "n-"), "")
    grammar = save("copy.cg3", "BEFORE-SECTIONS COPY (c) (n) ; SECTION SELECT (c) ;")
    assert rudrico("-r", grammar, "--strict", stdin=with_readings(most)).out.count("<c>") == most // 2


def test_a_variable_compares_two_words_of_many_lemmas(folder):
    rules = save("r.rules", "|[lemma=L, CAT='n']| [lemma=L] --> [lemma=L]+.")
    word = with_readings(20_000)
    assert rudrico("-r", rules, stdin=f"{word} {word}").out == f"{word} {with_readings(20_000, 'n-')}"


def test_the_deepest_reading_allowed(folder):
    word = with_subreadings(limits.SUBREADING_DEPTH)
    assert rudrico("-r", save("g.cg3", GRAMMAR), stdin=word).out == word.replace("/a<v>", "")


@pytest.mark.parametrize("more", [(), ("-j", 2), ("-r", "g.cg3")])
@pytest.mark.parametrize(
    ("word", "cause"),
    [
        (with_readings(limits.COHORT_READINGS + 1), f"limit of {limits.COHORT_READINGS:,} readings"),
        (with_subreadings(limits.SUBREADING_DEPTH + 1), TOO_DEEP),
        (with_subreadings(150_000), TOO_DEEP),
    ],
    ids=["readings", "deep", "very deep"],
)
@pytest.mark.slow
def test_a_word_beyond_a_grammars_limits(folder, word, cause, more):
    done = rudrico("-r", save("g.cg3", GRAMMAR), *more, save("in", f"{FIRST}{word}\n{FIRST}"), code=1)
    assert done.err.startswith("in:2: error: ") and cause in done.err
    assert done.out.strip() == "^o/o<det>$^./.<sent>$"


@pytest.mark.slow
def test_a_deep_cohort(folder):
    cohort = '"<a>"\n\t"a" n\n' + '\t\t"b"\n' * 150_000
    assert TOO_DEEP in rudrico("-r", save("g.cg3", GRAMMAR), stdin=cohort, code=1).err
    assert rudrico(stdin=cohort).out == cohort


def test_a_deep_reading_is_not_written_as_cg():
    said = rudrico("--to", "cg", stdin=with_subreadings(20_000), code=1).err
    assert f"more than CG's limit of {limits.SUBREADING_DEPTH} sub-readings" in said


def test_rules_serve_again_after_a_refusal(folder):
    rules = library.load_rules(save("g.cg3", GRAMMAR))
    (deep,) = library.read_string("^b/b<n>$ " + with_subreadings(300))
    with pytest.raises(library.InputError, match="sub-readings"):
        rules.apply(deep)
    (sentence,) = library.read_string(FIRST)
    assert [len(word.annotations) for word in rules.apply(sentence)] == [1, 1]


@pytest.mark.slow
def test_the_blanks_that_meta_has_seen_are_forgotten():
    program = compile_sources([RuleSource("g", 'DELIMITERS = "<.>" ; REMOVE (v) IF (0 (META:/x/r)) ;')])
    worker = job_for(Options(), program).new_worker()
    size = 100_000
    for number in range(MOST_BYTES // size + 10):
        pieces = cut(f"^a/a<n>/a<v>$[{number:y>{size}}]^./.<sent>$\n", "apertium")
        worker.process(Batch("in", "apertium", "apertium", pieces))
    assert worker.vocab.budget.generation > Vocab().budget.generation


@pytest.mark.slow
def test_much_text_after_a_cohort(folder):
    text = '"<a>"\n\t"a" n\n\t"a" v\n' + "some text here\n" * 80_000 + '"<b>"\n\t"b" n\n'
    for rules in (save("g.cg3", GRAMMAR), save("r.rules", "[CAT='n'] --> [CAT='n']+.")):
        assert rudrico("-r", rules, stdin=text).out.strip() == text.replace('\t"a" v\n', "").strip()


@pytest.mark.parametrize("markup", ["<p>é{}</p>", "<!--é{}-->", "<p a='é{}'/>", "<![CDATA[{}]]>"])
@pytest.mark.slow
def test_much_text_in_xml(markup):
    text = f'<r><sentence><word name="a"/></sentence>{markup.format("x" * (limits.XML_TEXT_BYTES + 1))}</r>'
    assert rudrico(stdin=text).out == text
    if markup.startswith("<p>"):
        said = rudrico(stdin=f'<!DOCTYPE r [<!ENTITY e "e">]>{text}', code=1).err
        assert f"limit of {limits.XML_TEXT_BYTES:,} bytes" in said
