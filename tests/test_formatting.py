"""`rudrico format`."""

import pytest
from drawing import Writer
from helpers import CASES, ROOT, examples, rudrico, rule_set, save
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Undecided, interpret
from rule_strategies import rule_files, sentences

from rudrico.language import printer, tree
from rudrico.language.upgrade import upgrade


def formatted(text, upgrading=False):
    file = rule_set(text).files[0]
    return printer.file_text(upgrade(file) if upgrading else file)


def statements(text):
    return rule_set(text).files[0].statements


def case(name):
    return (ROOT / "tests/cases" / name / "rules.rules").read_text()


@st.composite
def commented_rule_files(draw):
    writer = Writer(draw)
    return "".join(
        piece + writer.pick(*[" "] * 12, " # c{}\n", "\n\n", "\n//c{}\n").format(number)
        for number, piece in enumerate(draw(rule_files()).split(" "))
    )


@settings(max_examples=examples(250))
@given(commented_rule_files())
def test_formatting_keeps_rules_and_comments_and_is_stable(text):
    once = formatted(text)
    assert statements(once) == statements(text)
    before, after = (
        sorted(comment.text for comment in rule_set(each).files[0].comments) for each in (text, once)
    )
    assert before == after
    assert formatted(once) == once


@given(st.text().filter(lambda text: "\r" not in text), st.text("ab ,;'\"\\/#\n", min_size=100, max_size=150))
def test_any_text_can_be_a_value(name, value):
    item = tree.Item(((tree.Test((tree.Condition("A", (tree.Text(name), tree.Text(value))),)),),))
    rule = tree.Rule((item,), (tree.Filter(item, True),))
    assert statements(printer.rule_text(rule)) == [rule]


@pytest.mark.parametrize("folder", CASES, ids=lambda folder: folder.name)
def test_the_cases_survive_reprinting(folder):
    for path in folder.glob("*.rules"):
        assert statements(formatted(path.read_text())) == statements(path.read_text())


def complete(segment):
    """An upgrade drops variables, and with them the demand that their property exists."""
    return segment.annotations and all(a.get("C") and a.get("G") for a in segment.annotations)


@settings(max_examples=examples(300))
@given(
    rule_files(3, layers=False, complete=True),
    st.sampled_from(["'x'", "'m'", "'a'"]),
    st.lists(sentences(12, offsets=100), min_size=1, max_size=4),
)
@pytest.mark.slow
def test_upgrading_keeps_the_result(text, value, inputs):
    twin = text.splitlines()[-1].replace(value, "'y'", 1)
    old, new = rule_set(text + twin), rule_set(formatted(text + twin, upgrading=True))
    assert not any(checked.rule.old_syntax for checked in new.rules)
    for sentence in inputs:
        segments = list(filter(complete, sentence))
        try:
            assert interpret(new, segments, 25) == interpret(old, segments, 25)
        except Undecided:
            continue


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (case("paper-fig05-old-syntax"), case("paper-fig07-contexts")),
        (case("paper-fig06-variables"), case("paper-fig07-contexts")),
        (case("paper-fig09-two-rules"), case("paper-fig10-disjunction")),
        (
            case("paper-fig03-contraction"),
            (
                "[surface='coreia'], [surface='do'], [surface='sul'] --> "
                "[surface='Coreia do Sul', CAT='nou', GEN='f', NUM='s']."
            ),
        ),
        ("S[L,'G'/G] T[M,'G'/G] --> S* T[M,'G'/G]+.", "|[G=G]| [G=G] --> [G=G]+."),
        (
            "S[L] 'na'[M] --> S* 'em'['em'] 'a'['o'].",
            "[surface=S], [surface='na'] --> S* [surface='em'], [surface='a', lemma='o'].",
        ),
    ],
)
def test_upgrades(old, new):
    assert statements(formatted(old, upgrading=True)) == statements(new)


def test_the_command(folder):
    path = save("old.rules", "# why\n" + case("paper-fig05-old-syntax"))
    assert rudrico("format", "--check", path, code=1).out == "old.rules\n"
    done = rudrico("format", "--upgrade", "--write", path)
    assert path.read_text() == "# why\n|[CAT='det']| [CAT='nou'][CAT='ver'] |[CAT='ver']| --> [CAT='nou']+.\n"
    assert "41 of 116 characters saved" in done.err
    assert rudrico("format", stdin="@A-->[ ]+ .").out == "@A --> []+.\n"
    rudrico("format", "--write", save("bad.rules", "[a] --> ."), code=1)
    assert (folder / "bad.rules").read_text() == "[a] --> ."
