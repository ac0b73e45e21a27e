"""What a grammar's trees, relations and changes of word order become in each format, and in the workbench."""

import json

import pytest
from helpers import SHARED, needs_shared, rudrico, save, validate, word, written, xml_content

import rudrico as library

PARSER = """DELIMITERS = "<.>" ;
MAP (@det) (UPOS=DET) ;
MAP (@nsubj) (UPOS=NOUN) ;
MAP (@punct) (UPOS=PUNCT) ;
SETPARENT:root (UPOS=VERB) TO (@0 (*)) ;
SETPARENT:det (@det) TO (1 (UPOS=NOUN)) ;
SETPARENT:rest (@nsubj) OR (@punct) TO (0* (UPOS=VERB)) ;
"""
WORDS = [("O", "o", "DET"), ("gato", "gato", "NOUN"), ("dorme", "dormir", "VERB"), (".", ".", "PUNCT")]
TREE = [("2", "det"), ("3", "nsubj"), ("0", "root"), ("3", "punct")]
STREAM = "".join(f'"<{form}>"\n\t"{lemma}" UPOS={upos}\n' for form, lemma, upos in WORDS)


def conllu(tree=(("_", "_"),) * 4):
    rows = [
        f"{number}\t{form}\t{lemma}\t{upos}\t_\t_\t{head}\t{relation}\t_\t_\n"
        for number, ((form, lemma, upos), (head, relation)) in enumerate(zip(WORDS, tree, strict=True), 1)
    ]
    return f"# sent_id = 1\n# text = O gato dorme .\n{''.join(rows)}\n"


def columns(text, *wanted):
    rows = [line.split("\t") for line in text.splitlines() if line[:1].isdigit()]
    return [tuple(row[at] for at in wanted) for row in rows]


FORM, HEAD, DEPREL = 1, 6, 7


def test_a_dependency_grammar_gives_valid_conllu(folder):
    done = rudrico("-r", save("g", PARSER), save("in.conllu", conllu()), "-o", "out.conllu")
    assert (folder / "out.conllu").read_text() == conllu(TREE) and done.err == ""
    validate("out.conllu")
    assert columns(rudrico("-r", "g", "--to", "conllu", stdin=STREAM).out, HEAD, DEPREL) == TREE


@pytest.mark.parametrize(
    "rules",
    [
        "SETPARENT (UPOS=DET) TO (1 (*)) ;",
        "SETPARENT (*) TO (@0 (*)) ;",
        "SETPARENT ALLOWLOOP (*) TO (1 (*)) ; SETPARENT ALLOWLOOP (<<<) TO (@1 (*)) ;",
        "SETPARENT (*) TO (-1 (*)) ; DELIMIT (UPOS=NOUN) ;",
    ],
)
def test_a_partial_tree_is_made_whole(folder, rules):
    rudrico("-r", save("g", rules), save("in.conllu", conllu()), "-o", "out.conllu")
    validate("out.conllu")


def test_a_grammar_sees_the_inputs_tree(folder):
    save("in.conllu", conllu(TREE))
    idle = rudrico("-r", save("idle", "ADD (k) (UPOS=X) IF (p (*)) ;"), "in.conllu")
    assert idle.out == conllu(TREE)
    grammar = "SETPARENT (DEPREL=punct) TO (ls (DEPREL=nsubj) LINK c (UPOS=DET)) ;"
    assert rudrico("-r", save("g", grammar), "in.conllu").out == conllu([*TREE[:3], ("1", "punct")])


def test_xml_has_the_tree_as_tags(folder):
    done = rudrico("-r", save("g", PARSER), save("in.conllu", conllu(TREE)), "--to", "xml")
    (sentence,) = xml_content(done.out)
    tags = [[value for name, value in readings[0][1] if name == "TAG"] for _, readings in sentence]
    assert tags == [["@det", "#1->2"], ["@nsubj", "#2->3"], ["#3->0"], ["@punct", "#4->3"]]
    assert "dependencies" not in done.err
    assert "dependencies" in rudrico("-r", save("plain", "SELECT (n) ;"), "in.conllu", "--to", "xml").err
    back = rudrico("--to", "conllu", stdin=done.out).out
    assert columns(back, HEAD, DEPREL) == TREE


RESTRUCTURINGS = {
    "MOVE (UPOS=VERB) BEFORE (-1* (UPOS=DET)) ;": ["dorme", "O", "gato", "."],
    "SWITCH (UPOS=DET) WITH (1 (UPOS=NOUN)) ;": ["gato", "O", "dorme", "."],
    'MERGECOHORTS ("<O gato>" "gato" UPOS=NOUN) (UPOS=DET) WITH (1 (*)) ;': ["O gato", "dorme", "."],
    'SPLITCOHORT ("<ga>" "ga" UPOS=X "<to>" "to" UPOS=X) (UPOS=NOUN) ;': ["O", "ga", "to", "dorme", "."],
    "COPYCOHORT (k) (UPOS=DET) - (k) TO AFTER (1* (UPOS=VERB)) ;": ["O", "gato", "dorme", "O", "."],
}


@pytest.mark.parametrize("format_name", ["xml", "conllu", "cg", "apertium"])
@pytest.mark.parametrize("rule", RESTRUCTURINGS, ids=lambda rule: rule.split()[0])
def test_words_move_in_every_format(folder, rule, format_name):
    before = [word(form, f"{lemma} UPOS={upos}") for form, lemma, upos in WORDS]
    stream = "".join(f"^{form}/{lemma}<UPOS={upos}>$ " for form, lemma, upos in WORDS)
    save("in", {"cg": STREAM, "apertium": stream}.get(format_name) or written([before], format_name))
    rudrico("-r", save("g", rule), "in", "-o", "out")
    assert [each.surface for sentence in library.read("out") for each in sentence] == RESTRUCTURINGS[rule]
    result = library.load_rules("g").apply(library.Sentence(before))
    assert [each.surface for each in result] == RESTRUCTURINGS[rule]


@pytest.mark.parametrize("rule", RESTRUCTURINGS, ids=lambda rule: rule.split()[0])
def test_a_treebank_stays_valid_when_words_move(folder, rule):
    rudrico("-r", save("g", rule), save("in.conllu", conllu(TREE)), "-o", "out.conllu")
    validate("out.conllu")


@pytest.mark.parametrize("text", [conllu(TREE), STREAM], ids=["conllu", "cg"])
def test_the_text_follows_a_moved_word(folder, text):
    result = rudrico("-r", save("g", next(iter(RESTRUCTURINGS))), "--to", "conllu", stdin=text).out
    assert "# text = dorme O gato .\n" in result and "Surface" not in result
    assert columns(result, FORM) == [("dorme",), ("O",), ("gato",), (".",)]
    assert text == STREAM or columns(result, HEAD) == [("0",), ("3",), ("1",), ("1",)]


def test_plain_text_follows_a_moved_word(folder):
    save("g", "MOVE (UPOS=VERB) BEFORE (-1* (UPOS=DET)) ;")
    result = rudrico("-r", "g", "-m", "pt/ud", "--to", "conllu", stdin="O gato dorme no sofá.").out
    assert "# text = dorme O gato no sofá.\n" in result and "4-5\tno" in result and "Surface" not in result


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize("name", ["pt_bosque", "en_ewt"])
def test_a_real_treebank_with_words_moved(folder, name):
    save("g", "MOVE NOITERATE WITHCHILD (*) (UPOS=ADJ) OR (UPOS=DET) AFTER (p (*)) ;")
    treebank = SHARED / f"data/ud/{name}-dev.conllu.gz"
    rudrico("-r", "g", treebank, "-o", "out.conllu")
    validate("out.conllu")
    before = [sorted(each.surface for each in sentence) for sentence in library.read(treebank)]
    assert [sorted(each.surface for each in sentence) for sentence in library.read("out.conllu")] == before
    assert "Surface=" not in (folder / "out.conllu").read_text()


def test_the_library_builds_the_same_tree(folder):
    rules = library.load_rules(save("g", PARSER))
    library.write(rules.apply_all(library.read(save("in.conllu", conllu()))), "out.conllu")
    assert (folder / "out.conllu").read_text() == conllu(TREE)
    (sentence,) = library.read("in.conllu")
    assert [step.name for step in rules.trace(sentence) if step.kind == "attach"] == [
        "root",
        "det",
        "rest",
        "rest",
    ]


@pytest.mark.parametrize("rule", ["ADDRELATION (r) (@det) TO (1 (*)) ;", "SETVARIABLE (v) (1) (@det) ;", ""])
@pytest.mark.parametrize("text", [STREAM, conllu()], ids=["cg", "conllu"])
def test_several_processes_give_the_same_pointers(folder, rule, text):
    save("g", PARSER + rule + " ADD (k) (@det) IF (0 (VAR:v)) ;" * ("VARIABLE" in rule))
    save("in", text * 3000)
    assert rudrico("-r", "g", "in", "-j", 2).out == rudrico("-r", "g", "in").out


def test_a_trace_shows_each_new_kind_of_step(folder):
    extra = "ADDRELATION (agent) (UPOS=VERB) TO (c (@nsubj)) ;\n" + "\n".join(list(RESTRUCTURINGS)[:4:3])
    save("g", PARSER + extra)
    save("in", STREAM)
    records = map(json.loads, rudrico("trace", "-r", "g", "in", "--json").out.splitlines())
    assert list(dict.fromkeys(each["kind"] for each in records)) == [
        "rewrite",
        "attach",
        "relate",
        "move",
        "split",
    ]
    text = rudrico("trace", "-r", "g", "in", "--rule", "det").out
    assert "SETPARENT:det (g:6): attach [O]" in text and "#1->2" in text
    rows = json.loads(rudrico("eval", "-r", "g", "in", "--gold", "in", "--json").out)["rules"]
    assert "SETPARENT:det (g:6)" in [row["rule"] for row in rows]


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("SETPARENT:x (@nsubj) TO (1 (z)) ;", "no second word meets (1 (z)): it stopped at dorme"),
        ("SETPARENT:x (@nsubj) TO (1 (*)) (0 (z)) ;", "no second word meets (1 (*)) (0 (z))"),
        ("SETPARENT:x NEAREST (@nsubj) TO (-1 (@det)) ;", "its own ancestor"),
        ("ADD:x NOPARENT (k) (@nsubj) ;", "only for words without a parent"),
        ("UNMAP:x (@nsubj) IF (p (UPOS=NOUN)) ;", "(p (UPOS=NOUN)), does not hold: it stopped at dorme"),
        ("UNMAP:x (@nsubj) IF (r:agent (*)) ;", "it found no word there"),
        ("ADD:x ENCL_INNER (k) (@nsubj) ;", "ENCL_"),
        ("SWITCH:x NOITERATE (@det) WITH (1 (*)) ;", "it did apply"),
        ("WITH:w (UPOS=VERB) { ADD:x (k) (*) ; } ;", "only on the words that its WITH"),
        ("WITH:x (@nsubj) { ADD (k) (*) ; } ;", "it did apply"),
        ("SETVARIABLE:x (v) (1) (@nsubj) ;", "it did apply"),
        ("JUMP (end) (@det) ;\nADD:x (k) (*) ;\nANCHOR end ;\nADD (l) (*) ;", "JUMP"),
    ],
)
def test_why_not(folder, rule, reason):
    save("g", PARSER + rule)
    assert reason in rudrico("trace", "-r", "g", save("in", STREAM), "--word", "gato", "--why-not", "x").out


def test_check_knows_the_new_rules(folder):
    rules = "SETPARENT (z) TO (NOT c (z)) ;\nWITH (@det) { SETVARIABLE (v) (1) (*) ; } ;\nJUMP (END) (@det) ;"
    warnings = rudrico("check", "-r", save("g", PARSER + rules), "--corpus", save("in", STREAM)).out
    assert (
        "g:8:1: warning: NOT holds if any one" in warnings
        and "g:8:1: warning: the rule never fired" in warnings
    )
    assert warnings.count("warning:") == 2


def test_check_says_when_no_tree_is_read(folder):
    assert "it sees no tree" in rudrico("check", "-r", save("g", "SWITCHPARENT (a) ;")).out
    assert "it sees no tree" not in rudrico("check", "-r", save("g", "SWITCHPARENT (a) IF (p (b)) ;")).out
