import pickle

import pytest
from helpers import SAMPLE, save, word, xml_content

import rudrico

DOCUMENT = (
    '<!DOCTYPE r><r>\n<p n="1"><sentence/><sentence><word name="a"/></sentence>'
    '</p><p n="2"><sentence><word name="b"/></sentence></p></r>'
)


def test_the_public_names():
    assert all(hasattr(rudrico, name) for name in rudrico.__all__)
    assert len(rudrico.__all__) == 17


def test_the_model_is_immutable_and_compares_by_value():
    segment = next(rudrico.read(SAMPLE))[0]
    for target, name in ((segment, "surface"), (segment, "annotations"), (segment.annotations[0], "lemma")):
        with pytest.raises(AttributeError):
            setattr(target, name, "x")
    assert pickle.loads(pickle.dumps(segment)) == segment
    assert len({word("a", "a X=1 Y=2"), word("a", "a Y=2 X=1"), word("a", "a X=1")}) == 2


def test_reading_and_writing_keeps_the_document(folder):
    rudrico.write(rudrico.read(save("in.xml", DOCUMENT)), "in.xml")
    assert (folder / "in.xml").read_text() == DOCUMENT


@pytest.mark.parametrize("order", [[2], [0, 1], [0, 2], [2, 1, 0], [0, 3, 1], [3, 2], []])
def test_any_selection_of_sentences_makes_a_document(folder, order):
    sentences = [*rudrico.read(save("in.xml", DOCUMENT)), rudrico.Sentence([word("c")])]
    rudrico.write([sentences[index] for index in order], "out.xml")
    assert xml_content((folder / "out.xml").read_bytes()) == [
        [(w.surface, []) for w in sentences[index]] for index in order
    ]


def test_sentences_of_two_files_stay_apart(folder):
    row = "1\ta\ta\tX\t_\t_\t_\t_\t_\t_"
    for name, text in (("in.conllu", row), ("in.cg", '"<.>"\n\t"." x')):
        sentences = list(rudrico.read(save(name, text))) * 2
        rudrico.write(sentences, name)
        assert list(rudrico.read(name)) == sentences


def test_rule_sets_can_follow_each_other(folder):
    join, split = map(
        rudrico.parse_rules,
        ["[surface='a'], [] --> [surface='n'].", "[surface='n'] --> [surface='x'], [surface='y']."],
    )
    rudrico.write(
        split.apply_all(join.apply_all(rudrico.read(save("in", "^a/a<n>$[f]^b/b<n>$ ^c/c<n>$")))), "out"
    )
    assert (folder / "out").read_text() == "^x/x$ ^y/y$[f] ^c/c<n>$"
