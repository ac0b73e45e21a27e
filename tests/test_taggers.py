import gzip
import json

import pytest
import toy_language as toy
from drawing import drawn
from helpers import ROOT, SHARED, needs_shared, parse, read_until, rudrico, save, start, word, written
from hypothesis import given
from hypothesis import strategies as st
from test_conllu import TEXT as CONLLU

import rudrico as library
from rudrico import limits
from rudrico.taggers.base import METHODS
from rudrico.taggers.ripple import KEYS, RippleRule, Tree, facts_of

TRAIN, TEST = toy.sentences(400), toy.sentences(30, seed=1)


@pytest.fixture(scope="module", params=list(METHODS))
def model(request, tmp_path_factory):
    folder = tmp_path_factory.mktemp(request.param)
    corpus = save(folder / "train.xml", written(toy.gold(TRAIN), "xml"))
    for name in ("model", "again"):
        rudrico("train", corpus, "-o", folder / name, "--method", request.param)
    return folder / "model"


def test_training_is_deterministic(model):
    assert model.read_bytes() == model.with_name("again").read_bytes()


def test_tags_known_and_unknown_words(model):
    assert rudrico("tag", "-m", model, stdin=toy.text(TEST, False)).out == toy.text(TEST)
    figures = json.loads(
        rudrico("eval", "-m", model, "--json", save(model.with_name("t"), toy.text(TEST))).out
    )
    assert figures["tagger"]["accuracy"] == 100 and figures["tagger"]["unknown_words"] > 5


@pytest.mark.parametrize("format_name", ["xml", "cg", "apertium", "conllu"])
def test_chooses_in_every_format(model, format_name):
    out = rudrico("-m", model, stdin=written(toy.ambiguous(TEST), format_name)).out
    assert [list(sentence) for sentence in parse(out, format_name)] == toy.gold(TEST)


def test_never_invents_a_reading(model):
    words = [
        word("the", "a CAT=NEW", "b CAT=ODD"),
        word("bal", "x CAT=NEW", "y CAT=VERB N=1", "z CAT=VERB N=2"),
        word(""),
    ]
    chosen = library.load_model(model).choose(library.Sentence(words))
    assert all(set(new.annotations) <= set(old.annotations) for new, old in zip(chosen, words, strict=True))
    assert [len(each.annotations) for each in chosen] == [1, 1, 0]
    if "ranker" not in str(model):  # which weighs a new tag like any other
        assert list(chosen) == [word("the", "a CAT=NEW"), word("bal", "y CAT=VERB N=1"), word("")]


def test_with_rules_jobs_and_flushing(model, folder):
    with start("-m", model, "-j", 2, "-r", save("r.rules", "[CAT='DET'] --> [CAT='DET']+.")) as process:
        process.stdin.write(b"^the/the<PRON>/the<DET>$ ^bal/bal<VERB>/bal<NOUN>$^./.<PUNCT>$\0")
        assert read_until(process.stdout, b"\0") == b"^the/the<DET>$ ^bal/bal<NOUN>$^./.<PUNCT>$\0"


@pytest.mark.parametrize("method", list(METHODS))
def test_slashes_spaces_quotes_and_empty_lines(folder, method):
    corpus = '1/2/NUM ///\n\nSão Paulo/PROPN\t“/PUNCT\n"/PUNCT\nNew York/PROPN\t\n' * 3
    rudrico("train", save("c.txt", corpus), "-o", "m.rdr", "--method", method)
    assert rudrico("tag", "-m", "m.rdr", stdin='1/2 /\n\nSão Paulo\t“\n"\nNew York\t\n' * 3).out == corpus


def test_conllu_keeps_all_but_the_tag(folder):
    rudrico("train", save("c.conllu", CONLLU * 3), "-o", "m", "--method", "hmm")
    assert (
        rudrico("tag", "-m", "m", stdin=CONLLU.replace("\tADP\t", "\t_\t").replace("\tDET\t", "\tX\t")).out
        == CONLLU
    )
    rudrico("train", "c.conllu", "-o", "m", "--method", "hmm", "--properties", "UPOS,Gender")
    assert rudrico("tag", "-m", "m", stdin=CONLLU.replace("Gender=Fem,Masc", "_")).out == CONLLU


def test_analyse_gives_readings_and_guesses(folder):
    rudrico(
        "train", save("c.conllu", written(toy.gold(TRAIN, "UPOS"), "conllu")), "-o", "m", "--method", "hmm"
    )
    (sentence,) = parse(rudrico("analyse", "-m", "m", stdin="The bal zzzly\n").out, "xml")
    assert sentence[0] == word("The", "the UPOS=DET")
    assert {each.get("UPOS") for each in sentence[1].annotations} == {"NOUN", "VERB"}
    assert sentence[2].annotations[0] == word("", "zzzly UPOS=ADV UNK=true").annotations[0]


def test_cross_validation(folder):
    rudrico("train", save("c.txt", toy.text(TRAIN)), "-o", "m", "--method", "hybrid", "--first-stage", "mbt")
    report = json.loads(rudrico("eval", "-m", "m", "c.txt", "--folds", 3, "--json").out)
    assert [row["unknown_words"] > 0 for row in report["folds"]] == [True] * 3
    assert report["tagger"]["words"] == sum(map(len, TRAIN))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("c.txt", "a/X\n\nb/X c\n", "c.txt:3:5: error: the word 'c' has no tag"),
        ("c.conllu", CONLLU.replace("\tDET\t", "\t_\t"), "c.conllu:8: error: the word 'o' has no UPOS"),
        (
            "c.xml",
            written([[word("a", "a CAT=x"), word("b")]], "xml"),
            "c.xml:7: error: the word 'b' has no CAT",
        ),
        ("c.xml", written([[word("a", "a CAT=x", "a CAT=y")]], "xml"), "several tags"),
        ("c.txt", "\n", "no words"),
    ],
    ids=range(5),
)
def test_bad_corpora(folder, name, text, message):
    assert message in rudrico("train", save(name, text), "-o", "m", code=1).err
    assert not (folder / "m").exists()


@pytest.mark.parametrize("method", ["perceptron", "hmm", "rdr", "mbt", "hybrid"])
def test_models_of_format_version_1_still_open(method):
    model = library.load_model(ROOT / f"tests/models/v1-{method}.model")
    assert model.tag(["the", "bal", "zzzly", "we", "bal", "."]) == [
        "DET",
        "NOUN",
        "ADV",
        "PRON",
        "VERB",
        "PUNCT",
    ]


def test_damaged_and_newer_models(folder, monkeypatch):
    packed = (ROOT / "tests/models/v1-hmm.model").read_bytes()
    plain = gzip.decompress(packed)
    for data, message in (
        (packed[:-30], "cut off"),
        (packed[:200] + b"x" + packed[201:], "damaged"),
        (plain.replace(b"NOUN", b"VERB"), "checksum"),
        (plain.replace(b'"version":1', b'"version":4'), "newer rudrico"),
        (b"\x80\x04\x95 a pickle", "not a rudrico model"),
        (b"", "not a rudrico model"),
    ):
        with pytest.raises(library.ModelError, match=message):
            library.load_model(save("m", data))
    monkeypatch.setattr(limits, "MODEL_BYTES", 1000)
    with pytest.raises(library.ModelError, match="more than the limit"):
        library.load_model(save("m", packed))


def test_export_tree_and_explanation(folder):
    rudrico("model", ROOT / "tests/models/v1-rdr.model", "--export", "x.RDR")
    assert rudrico("tag", "-m", "x.RDR", stdin=toy.text(TEST, False)).out == toy.text(TEST)
    assert rudrico("model", "x.RDR", "--tree").out == (folder / "x.RDR").read_text()
    assert (
        '\t\tobject.prevTag1 == "' in rudrico("tag", "-m", "x.RDR", "--explain", stdin="the bal we bal\n").out
    )
    save(
        "x.RDR",
        'True : object.conclusion = "NN"\n\t__import__("os").remove("x.DICT") : object.conclusion = "X"\n',
    )
    assert "x.RDR:2: error" in rudrico("tag", "-m", "x.RDR", code=1).err


RIPPLE_VALUES = ["abcde", "xde", "A", "B", "de", "cde"]


def ripple_rules(writer):
    """A tree, row by row: a rule is at most one deeper than the one before it."""

    def row():
        tests = writer.several(lambda: (writer.pick(*KEYS), writer.pick("", *RIPPLE_VALUES)), 75, 33)
        return writer.pick(0, 0, 1, 1, 2, 4), dict(tests), writer.pick(*"ABC")

    rules, depth = [], 0
    for levels_up, tests, tag in writer.many(row, 25):
        depth = max(1, depth + 1 - levels_up)
        rules.append(RippleRule(depth, tests, tag))
    return rules


@given(
    drawn(ripple_rules),
    st.lists(st.tuples(st.sampled_from(RIPPLE_VALUES), st.sampled_from("AB")), min_size=1),
)
def test_the_tree_of_bits_equals_a_walk_rule_by_rule(rules, words):
    def holds(rule, at):
        around = {o: facts_of(*words[at + o]) if 0 <= at + o < len(words) else [""] * 5 for o in range(-2, 3)}
        return all(around[KEYS[key][0]][KEYS[key][1]] == value for key, value in rule.tests.items())

    def walk(at):
        tag, depth = words[at][1], 0
        for rule in rules:
            if rule.depth <= depth:
                break
            if rule.depth == depth + 1 and holds(rule, at):
                tag, depth = rule.tag, rule.depth
        return tag

    tree = Tree(rules)
    assert tree.correct([tree.entry(*pair) for pair in words]) == list(map(walk, range(len(words))))


@needs_shared
def test_a_published_model_gives_its_own_output():
    folder = SHARED / "data/rdr"
    assert (
        rudrico("tag", "-m", folder / "pt-upos.RDR", folder / "pt-dev.txt").stdout
        == (folder / "pt-dev.tagged").read_bytes()
    )


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("method", "treebank", "least"),
    [
        ("perceptron", "vi_vtb", 84.5),
        ("hmm", "pt_bosque", 95),
        ("rdr", "vi_vtb", 83.02),
        ("mbt", "pt_bosque", 93.81),
    ],
)
def test_accuracy_on_treebanks(folder, method, treebank, least):
    rudrico("train", SHARED / f"data/ud/{treebank}-train.conllu.gz", "-o", "m", "--method", method)
    report = rudrico("eval", "-m", "m", SHARED / f"data/ud/{treebank}-dev.conllu.gz", "--json").out
    assert json.loads(report)["tagger"]["accuracy"] >= least


@pytest.mark.parametrize(
    ("tags", "arguments", "columns"),
    [
        (("DET", "NOUN"), [], ["NOUN", "old", "Case=Nom"]),
        (("DT", "NN"), [], ["X", "NN", "Case=Nom"]),
        (("_", "Gender=Fem,Masc|Number=Sing"), [], ["X", "old", "Gender=Fem,Masc|Number=Sing"]),
        (("Number=Sing", "_"), [], ["X", "old", "_"]),
        (("DET", "NOUN"), ["--column", "XPOS"], ["X", "NOUN", "Case=Nom"]),
    ],
)
def test_bare_tags_go_to_their_own_column(folder, tags, arguments, columns):
    rudrico("train", save("in.txt", "the/{} cat/{}\n".format(*tags)), "--method", "rdr", "-o", "m")
    rudrico("model", "m", "--export", "m.RDR")
    done = rudrico("tag", "-m", "m.RDR", *arguments, stdin="1\tcat\tcat\tX\told\tCase=Nom\t0\troot\t_\t_\n\n")
    assert done.out.split("\t") == ["1", "cat", "cat", *columns, "0", "root", "_", "_\n\n"]
