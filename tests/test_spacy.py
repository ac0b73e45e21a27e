import pickle

import pytest
import spacy
from helpers import needs_analyser, save

RULES = """
    [surface='na'] --> [surface='em', UPOS='ADP'], [surface='a', lemma='o', UPOS='DET', Gender='Fem'].
    [surface='à'] --> [surface='a', UPOS='ADP'], [surface='a', UPOS='DET'].
    [surface='Coreia'], [surface='do'], [surface='Sul'] --> [UPOS='PROPN'].
    [surface='ao'], [surface='pé'] --> [surface='a'], [surface='o'], [surface='pé'].
    |[UPOS='DET']| [] --> [UPOS='NOUN']+.
"""


@pytest.fixture
def nlp(folder):
    pipeline = spacy.blank("pt")
    pipeline.add_pipe("rudrico", config={"rules": str(save("r.rules", RULES).resolve())})
    return pipeline


def test_a_doc_is_retokenised_and_keeps_its_text(nlp):
    text = "Vivo  na Coreia do Sul, à noite ao pé.\n"
    doc = nlp(text)
    assert doc.text == text
    assert "|".join(token.text for token in doc) == "Vivo| |n|a|Coreia do Sul|,|à|noite|a|o|pé|.|\n"
    assert [(t.norm_, t.lemma_, t.pos_, str(t.morph)) for t in doc[2:5]] == [
        ("em", "em", "ADP", ""),
        ("a", "o", "DET", "Gender=Fem"),
        ("coreia do sul", "Coreia do Sul", "PROPN", ""),
    ]
    assert len(nlp("")) == 0


def test_readings_come_from_earlier_components(nlp):
    doc = nlp.make_doc("o canto canto")
    doc[0].pos_ = "DET"
    for token in doc[1:]:
        token._.readings = [["canto", [["UPOS", "NOUN"]]], ["cantar", [["UPOS", "VERB"]]]]
    doc = nlp.get_pipe("rudrico")(doc)
    assert [(token.pos_, len(token._.readings)) for token in doc] == [("DET", 1), ("NOUN", 1), ("", 2)]
    assert spacy.tokens.Doc(nlp.vocab).from_bytes(doc.to_bytes())[1].lemma_ == "canto"


def test_a_pipeline_can_be_saved_and_pickled(nlp):
    nlp.to_disk("saved")
    for again in (spacy.load("saved"), pickle.loads(pickle.dumps(nlp))):
        assert [token.norm_ for token in again("na")] == ["em", "a"]


@needs_analyser
def test_portuguese_on_a_blank_pipeline():
    nlp = spacy.blank("pt")
    nlp.add_pipe("rudrico", config={"model": "pt"})
    assert [f"{token.lemma_}/{token.pos_}" for token in nlp("Eu canto na Zxq.")] == (
        ["eu/PRON", "cantar/VERB", "em/ADP", "o/DET", "Zxq/PROPN", "./PUNCT"]
    )
