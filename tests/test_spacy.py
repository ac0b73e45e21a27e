import pickle
import shutil
from itertools import pairwise
from pathlib import Path

import numpy
import pytest
import spacy
from helpers import examples, needs_analyser, save
from hypothesis import given, settings
from hypothesis import strategies as st
from spacy.tokens import Doc, Span, SpanGroup, Token

from rudrico import InputError, RuleError
from rudrico.spacy_component.retokenising import retokenise

RULES = """
    [surface='na'] --> [surface='em', UPOS='ADP'], [surface='a', lemma='o', UPOS='DET', Gender='Fem'].
    [surface='à'] --> [surface='a', UPOS='ADP'], [surface='a', UPOS='DET'].
    [surface='Coreia'], [surface='do'], [surface='Sul'] --> [UPOS='PROPN'].
    [surface='ao'], [surface='pé'] --> [surface='a'], [surface='o'], [surface='pé'].
    |[UPOS='DET']| [] --> [UPOS='NOUN']+.
"""
SPLIT_NAME = "[surface='São Paulo'] --> [surface='São', UPOS='ADJ'], [surface='Paulo', UPOS='PROPN']."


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
def test_portuguese_on_a_blank_pipeline(folder):
    nlp = spacy.blank("pt")
    nlp.add_pipe("rudrico", config={"model": "pt"})
    nlp.to_disk("saved")
    for each in (nlp, spacy.load("saved")):
        assert [f"{token.lemma_}/{token.pos_}" for token in each("Eu canto na Zxq.")] == (
            ["eu/PRON", "cantar/VERB", "em/ADP", "o/DET", "Zxq/PROPN", "./PUNCT"]
        )


def parsed(nlp):
    return Doc(
        nlp.vocab,
        words=["Vivo", "na", "Lisboa", "da", "Coreia", "do", "Sul", "Na", "rua"],
        heads=[0, 2, 0, 4, 2, 6, 4, 8, 8],
        deps=["ROOT", "case", "obl", "case", "nmod", "case", "flat", "case", "ROOT"],
        ents=["O", "O", "B-LOC", "O", "B-GPE", "I-GPE", "I-GPE", "B-LOC", "I-LOC"],
    )


def test_the_parts_of_a_split_take_nothing_from_the_next_token(nlp):
    doc = nlp(parsed(nlp))
    assert [(token.text, token.dep_, token.head.text) for token in doc] == [
        ("Vivo", "ROOT", "Vivo"),
        ("n", "case", "Lisboa"),
        ("a", "dep", "n"),
        ("Lisboa", "obl", "Vivo"),
        ("da", "case", "Coreia do Sul"),
        ("Coreia do Sul", "nmod", "Lisboa"),
        ("N", "case", "rua"),
        ("a", "dep", "N"),
        ("rua", "ROOT", "rua"),
    ]
    assert [(each.text, each.label_) for each in doc.ents] == [
        ("Lisboa", "LOC"),
        ("Coreia do Sul", "GPE"),
        ("Na rua", "LOC"),
    ]
    assert [sentence.start for sentence in doc.sents] == [0, 6]
    doc = nlp(Doc(nlp.vocab, words=["Vivo", "na", "Lisboa"], sent_starts=[True, False, True]))
    assert [sentence.text for sentence in doc.sents] == ["Vivo na", "Lisboa"]


def test_all_else_that_a_doc_holds_stays_with_its_text(nlp):
    doc = parsed(nlp)
    held = doc[2]
    members = [Span(doc, 2, 4, "A", kb_id="Q1", span_id="s"), doc[1:2], doc[5:6], doc[8:], doc[9:]]
    doc.spans["k"] = SpanGroup(doc, name="name", attrs={"x": 1}, spans=members)
    doc.cats = {"news": 1.0}
    doc.tensor = numpy.arange(9, dtype="float32").reshape(9, 1)
    Token.set_extension("mark", default=None, force=True)
    doc[8]._.mark = "here"
    assert nlp.get_pipe("rudrico")(doc) is doc
    group = doc.spans["k"]
    assert [span.text for span in group] == ["Lisboa da", "na", "Coreia do Sul", "rua", ""]
    assert (group.name, group.attrs, doc.cats) == ("name", {"x": 1}, {"news": 1.0})
    assert (group[0].label_, group[0].kb_id_, group[0].id_) == ("A", "Q1", "s")
    assert doc.tensor[:, 0].tolist() == [0, 1, 1, 2, 3, 4, 7, 7, 8]
    assert [token.text for token in doc if token._.mark] == ["rua"]
    assert held.text == "Lisboa"


@settings(max_examples=examples(400))
@given(st.data())
def test_any_new_cut_keeps_the_text_the_tree_and_the_spans(data):
    words = data.draw(st.lists(st.sampled_from(["a", "bc", "def"]), min_size=1, max_size=7))
    order = data.draw(st.permutations(range(len(words))))
    heads = {word: data.draw(st.sampled_from(order[:at] or [word])) for at, word in enumerate(order)}
    doc = Doc(
        spacy.vocab.Vocab(),
        words=words,
        spaces=[data.draw(st.booleans()) for _ in words],
        heads=[heads[at] for at in range(len(words))],
        deps=["x"] * len(words),
    )
    text = doc.text
    doc.spans["each"] = [doc[token.i : token.i + 1] for token in doc]
    places = [(span.start_char, span.end_char) for span in doc.spans["each"]]
    starts = [at for at, letter in enumerate(text) if letter != " " and (not at or data.draw(st.booleans()))]
    expected = [text[start:stop].rstrip() for start, stop in pairwise([*starts, len(text)])]
    retokenise(doc, {start: start + len(word) for start, word in zip(starts, expected, strict=True)})
    assert doc.text == text and [token.text for token in doc] == expected
    (root,) = [token for token in doc if token.head == token]
    assert all(root in [token, *token.ancestors] for token in doc)
    for span, (start, stop) in zip(doc.spans["each"], places, strict=True):
        assert list(span) == [token for token in doc if token.idx < stop and start < token.idx + len(token)]


def test_a_token_with_spaces_is_split(nlp):
    nlp.replace_pipe("rudrico", "rudrico", config={"rules": str(save("s.rules", SPLIT_NAME))})
    doc = nlp(Doc(nlp.vocab, words=["São Paulo", "!"], spaces=[False, False]))
    assert [(token.text_with_ws, token.pos_) for token in doc] == [
        ("São ", "ADJ"),
        ("Paulo", "PROPN"),
        ("!", ""),
    ]


def test_a_saved_pipeline_needs_none_of_the_original_files(folder):
    save("work/lists/words.txt", "na\n")
    save("work/sets.rules", "@fused = from 'lists/words.txt'.")
    save(
        "work/rules/a.rules",
        "use '../sets.rules'.\n[surface=@fused] --> [surface='em', CAT='pre'], [surface='a'].",
    )
    save("work/rules/tags.map", "[conllu]\nADP -> CAT=pre\n")
    nlp = spacy.blank("pt")
    nlp.add_pipe("rudrico", config={"rules": str(save("work/rules/layers.txt", "a.rules"))})
    shutil.rmtree("work")
    nlp.to_disk("saved")
    Path("saved").rename("moved")
    from_bytes = type(nlp).from_config(nlp.config).from_bytes(nlp.to_bytes())
    spacy.load("moved").to_disk("again")
    for again in (spacy.load("moved"), spacy.load("again"), from_bytes, pickle.loads(pickle.dumps(nlp))):
        assert [(token.norm_, token.pos_) for token in again("na")] == [("em", "ADP"), ("a", "")]


def test_what_earlier_releases_saved_still_opens(nlp):
    nlp.to_disk("saved")
    shutil.rmtree("saved/rudrico")
    assert len(spacy.load("saved")("na rua")) == 3
    save("saved/rudrico/files/a.rules", "[surface='na'], [surface='rua'] --> [UPOS='ADV'].")
    manifest = '{"format": 1, "rules": ["files/a.rules"], "tags": null, "model": null, "analyser": null}'
    save("saved/rudrico/component.json", manifest)
    assert len(spacy.load("saved")("na rua")) == 1
    for text, said in ((manifest.replace("1", "2"), "from a newer rudrico"), (manifest[:20], "is damaged")):
        save("saved/rudrico/component.json", text)
        with pytest.raises(InputError, match=said):
            spacy.load("saved")


def test_a_missing_rule_file_is_reported_at_the_first_text(folder):
    nlp = spacy.blank("pt")
    nlp.add_pipe("rudrico", config={"rules": "missing.rules"})
    with pytest.raises(RuleError, match="no such rule file"):
        nlp("na")


def test_the_shipped_model_as_the_analyser(tmp_path):
    nlp = spacy.blank("pt")
    nlp.add_pipe("rudrico", config={"model": "pt/ud"})
    nlp.to_disk(tmp_path)
    for each in (nlp, spacy.load(tmp_path)):
        doc = each("Ela vive na cidade.")
        assert [f"{token.lemma_}/{token.pos_}" for token in doc] == [
            *("ela/PRON", "viver/VERB", "em/ADP", "o/DET", "cidade/NOUN", "./PUNCT")
        ]
