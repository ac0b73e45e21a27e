"""From a treebank to plain text: the model as tokeniser, splitter, analyser and tagger."""

import gzip
import json
import pickle
import re
import subprocess
import sys
from pathlib import Path
from zlib import crc32

import pytest
import toy_treebank as toy
from drawing import drawn
from helpers import ROOT, SHARED, examples, needs_analyser, needs_shared, rudrico, save
from hypothesis import given, settings
from hypothesis import strategies as st

import rudrico as library
from rudrico.core.base import primitives
from rudrico.formats.options import Options
from rudrico.formats.raw.cutter import RawCutter, TextCutter
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import analyser_for, compile_sources, job_for
from rudrico.pipeline.text_job import TextJob
from rudrico.pipeline.worker import Batch, Job
from rudrico.taggers.ranking import chooser_for
from rudrico.taggers.storage import load_model
from rudrico.taggers.text_tagging import TextTagger

STORED = ROOT / "tests/models/v3-ranker.model"
MODEL = load_model(str(STORED), print)
GOLD = toy.conllu(30, seed=1)
TEXT = toy.text_of(GOLD)


def column(conllu, number=1):
    return [line.split("\t")[number] for line in conllu.split("\n") if re.match(r"\d+\t", line)]


def run(text, *more, model=STORED):
    return rudrico("-m", model, "--to", "conllu", *more, stdin=text).out


def trained(treebank, *more):
    rudrico("train", save("train.conllu", treebank), "--method", "ranker", "-o", "m", *more)
    return "m"


def test_two_commands_give_the_treebanks_own_analysis(folder):
    model = trained(toy.conllu(300))
    assert run(TEXT, model=model) == GOLD
    first = Path(model).read_bytes()
    assert gzip.decompress(first).startswith(b'{"format":"rudrico-model","version":3,')
    assert Path(trained(toy.conllu(300))).read_bytes() == first


def test_the_stored_model_keeps_its_results():
    assert run(TEXT) == GOLD


def test_text_of_a_kind_that_the_treebank_lacks_is_cut_by_default():
    forms = column(run("O bakon (3,50 €) baruava: www.example.org/a?b=c, x@y.org! O 👩‍💻 miruava?"))
    assert (
        " ".join(forms) == "O bakon ( 3,50 € ) baruava : www.example.org/a?b=c , x@y.org ! O 👩‍💻 miruava ?"
    )


@pytest.mark.parametrize(
    ("token", "words"),
    [
        ("No", ["En", "o"]),
        ("NO", ["EN", "O"]),
        ("Zuzuava-me", ["Zuzuava", "me"]),
        ("ZUZUAVA-ME", ["ZUZUAVA", "ME"]),
    ],
)
def test_a_split_keeps_capitals(token, words):
    assert column(run(f"O bakon baruava {token} bakon."))[3:5] == words


def test_a_script_without_spaces(folder):
    words = ["กิน", "ข้าว", "แมว", "นอน", "บ้าน", "หมา"]
    rows = lambda forms: "".join(  # noqa: E731
        f"{n}\t{form}\t{form}\tNOUN\t_\t_\t_\t_\t_\t{'SpaceAfter=No' if n < len(forms) else '_'}\n"
        for n, form in enumerate(forms, 1)
    )
    corpus = "".join(rows([a, b, c]) + "\n" for a in words for b in words for c in words[:3])
    assert column(run("หมาบ้านแมวนอนข้าว", model=trained(corpus))) == ["หมา", "บ้าน", "แมว", "นอน", "ข้าว"]


def test_tokens_that_touch_inside_a_word(folder):
    def sentence(verb):
        cells = [
            ("I", "PRON", "_"),
            (verb, "AUX", "SpaceAfter=No"),
            ("n't", "PART", "_"),
            ("go", "VERB", "_"),
        ]
        return (
            "".join(f"{n}\t{f}\t{f}\t{u}\t_\t_\t_\t_\t_\t{m}\n" for n, (f, u, m) in enumerate(cells, 1))
            + "\n"
        )

    result = run(
        "I shouldn’t go", model=trained("".join(map(sentence, ["do", "did", "could", "would"] * 10)))
    )
    assert list(zip(column(result), column(result, 9), strict=True))[1:3] == [
        ("should", "SpaceAfter=No"),
        ("n’t", "_"),
    ]
    assert not re.search(r"(?m)^\d+-", result)


def test_rules_run_between_the_lexicon_and_the_choice(folder):
    rules = save("r.rules", "|[surface='en']| [UPOS='DET'] --> [UPOS='DET']{UPOS='PRON'}.")
    result = run("O bakon baruava no bakon.", "-r", rules)
    assert "4-5\tno\t" in result and column(result, 3)[3:5] == ["ADP", "PRON"]


def test_the_splits_as_rules(folder):
    rudrico("model", STORED, "--splits", "-o", "splits.rules")
    assert rudrico("check", "splits.rules", "--strict").out == ""
    text = "O bakon zuzuava-me no bakon."
    assert column(run(text, "--multiwords", "keep")) == ["O", "bakon", "zuzuava-me", "no", "bakon", "."]
    assert column(run(text, "--multiwords", "keep", "-r", "splits.rules")) == column(run(text))
    assert "--splits needs a model" in rudrico("model", "pt", "--splits", code=2).err


def test_a_users_words_need_no_training(folder):
    lexicon = save(
        "my.tsv", "# mine\nbon vivo\tbon vivo\tADJ\tDegree=Pos|Number=Sing\r\nzuzuava-me\tzuzu\tINTJ\n"
    )
    more = ("--lexicon", lexicon, "--abbreviations", save("my.txt", "\ufeffbakon\n"))
    result = run("O Bon vivo bakon. O zuzuava-me.", *more)
    assert result.count("# text") == 1 and column(result) == [
        "O",
        "Bon vivo",
        "bakon.",
        "O",
        "zuzuava-me",
        ".",
    ]
    assert "\tBon vivo\tbon vivo\tADJ\t_\tDegree=Pos|Number=Sing\t" in result and "\tzuzu\tINTJ\t" in result


@pytest.mark.parametrize(
    ("flag", "content", "said"),
    [
        ("--lexicon", "a\tb\tX\nword\n", "list:2: error: an entry is"),
        ("--abbreviations", "a., b.", "list:1: error: write one"),
    ],
)
def test_a_bad_list(folder, flag, content, said):
    assert rudrico("-m", STORED, flag, save("list", content), stdin="O bakon.", code=1).err.startswith(said)


def test_an_xpos_that_multiplies_the_tags_is_not_chosen(folder):
    treebank = toy.conllu(100, xpos=lambda rng, upos: f"<{upos}>|@{max(rng.randint(-9, 9), 0)}")
    model = trained(treebank)
    assert "XPOS" not in rudrico("model", model).out
    assert column(run("O kan tor", model=model), 4) == ["<DET>|@0", "<NOUN>|@0"]
    assert "XPOS" in rudrico("model", trained(treebank, "--properties", "UPOS,XPOS")).out


@pytest.mark.slow
def test_the_library_and_several_processes_agree(folder):
    model = pickle.loads(pickle.dumps(library.load_model(STORED)))
    chosen = map(model.choose, library.read_string(TEXT, analyser=STORED))
    assert library.write_string(chosen, format="conllu") == GOLD
    assert [word.surface for word in model.choose("O bakon baruava no bakon")][3:5] == ["en", "o"]
    command = ("-m", STORED, "--to", "xml", save("in.txt", TEXT * 60))
    assert rudrico(*command, "-j", 2).stdout == rudrico(*command).stdout


BITS = [
    "O",
    "no",
    "NO",
    "kv.",
    "kan tor",
    "bakon",
    "zuava-me",
    "Ana",
    "e\u0301",
    "a\xadb",
    "好",
    "。",
    "1.5",
    "🇵🇹",
    "\u200d",
]
PROSE = drawn(
    lambda writer: "".join(writer.many(lambda: writer.pick(*BITS, *"..?»«$^\\[*</-     \n\n\t\0"), 30))
)
RULES = [
    "[] --> []+.",
    "[surface='o'], [UPOS='NOUN'] --> [UPOS='X'].",
    "[], [surface='en'] --> [UPOS='X'].",
    "REMCOHORT (UPOS=ADP) ;",
]


def converted(text, target, rules, chunk=10**6, **more):
    options = Options(analyser=analyser_for(None, [], MODEL), **more)
    cutter = RawCutter("in", options, print)
    parts = [*(text[at : at + chunk] for at in range(0, len(text), chunk)), ""]
    batch = Batch("in", "apertium", target, [piece for part in parts for piece in cutter.feed(part.encode())])
    batch.ends_windows = True
    job = job_for(options, compile_sources([RuleSource("rules", rules)]))
    job.last_stage = chooser_for(MODEL)
    result = job.new_worker().process(batch)
    return result.data.decode(), str(result.error)


@settings(max_examples=examples(200))
@given(PROSE, st.integers(1, 5))
def test_no_text_is_lost_however_it_arrives(text, chunk):
    result, error = converted(text, "conllu", RULES[0])
    assert (result, "None") == (converted(text, "conllu", RULES[0], chunk)[0], error)
    written = "".join(re.findall(r"(?m)^# text = (.*)", result))
    assert "".join(written.split()) == "".join(text.replace("\0", "").replace("e\u0301", "é").split())


@settings(max_examples=examples(300))
@given(PROSE, st.sampled_from(["conllu", "xml", "cg", "apertium"]), st.sampled_from(RULES))
def test_with_and_without_short_cuts(text, target, rules):
    assert converted(text, target, rules) == converted(text, target, rules, short_cuts=False)


def tagged(text, job_class, model=MODEL):
    options = Options(analyser=analyser_for(None, [], model), max_words=20)
    cutter = TextCutter("in", options, print)
    batch = Batch("in", "apertium", "conllu", [*cutter.feed(text.encode()), *cutter.feed(b"")])
    batch.needs_analysis = True
    result = job_class(options, last_stage=chooser_for(model)).new_worker().process(batch)
    return result.data.decode(), result.notes, str(result.error)


SIGNS = [
    *"..,?»«'$^\\[]*<>/-+#_|=%@{~:",
    " ",
    " ",
    " ",
    " ",
    " ",
    " ",
    "\n",
    "\r\n",
    "\t",
    "\xa0",
    "\x1a",
    "\u0301",
]
PORTUGUESE = [
    "do",
    "Nos",
    "PELO",
    "disse-me",
    "dá-lo",
    "A",
    "casa",
    "a partir do",
    "F-1",
    "Sr.",
    "3,5",
    "İ",
    "ǆ",
]


@pytest.mark.parametrize(("name", "words"), [(STORED, BITS), ("pt/ud", PORTUGUESE)])
def test_tagging_in_one_step_gives_what_the_long_way_does(name, words):
    model = load_model(str(name), print)
    bits = st.sampled_from([*SIGNS, *words, *[f" {word} " for word in words]])

    @settings(max_examples=examples(300 if name == STORED else 100))
    @given(st.lists(bits, max_size=30).map("".join))
    def compare(text):
        assert tagged(text, TextJob, model) == tagged(text, Job, model)

    compare()


def test_only_an_unusual_sentence_goes_the_long_way():
    sentences = ["O bakon\r\n  baruava-me no kan\ntor.", "O bako\xadn.", "O e\u0301.", "O *"]
    assert [bool(rows) for rows in TextTagger(MODEL, Options()).rows(sentences)] == [
        True,
        False,
        False,
        False,
    ]


def test_a_hash_that_models_store_takes_a_negative_number_as_c_does():
    assert primitives.mix(-1, -1) == primitives.mix(2**32 - 1, 2**32 - 1) == 2013869717


def test_a_word_with_digits_keeps_its_capitals():
    assert column(run("O IP1 e a F-1 foram vistos em 1994.", model="pt/ud"), 2)[1:5:3] == ["IP1", "F-1"]


@pytest.mark.parametrize("part", ["tokens", "sentences", "multiwords", "cut_scripts", "pivot"])
@pytest.mark.slow
def test_a_damaged_part_gets_a_message(folder, part):
    data = MODEL.to_data()
    body = json.dumps(data | {"text": data["text"] | {part: 7}}).encode()
    save("m", b'{"format":"rudrico-model","version":3,"crc32":%d,"model":%b}' % (crc32(body), body))
    assert "error: the model is damaged" in rudrico("-m", "m", stdin="O bakon.", code=1).err


@needs_analyser
@pytest.mark.slow
def test_an_analysers_readings_are_evidence(folder):
    nouns = [
        "casa",
        "mesa",
        "porta",
        "rua",
        "vida",
        "terra",
        "cama",
        "sala",
        "carta",
        "festa",
        "loja",
        "praia",
        "chuva",
        "pedra",
        "folha",
    ]
    rows = "1\tAs\to\tDET\t_\t_\t_\t_\t_\t_\n2\t{0}s\t{0}\tNOUN\t_\tNumber=Plur\t_\t_\t_\t_\n\n"
    treebank = "".join(map(rows.format, nouns))
    assert column(run("As nações", model=trained(treebank)), 2)[1] != "nação"
    model = trained(treebank, "--analyser", "por-cat")
    assert "\tnações\tnação\tNOUN\t_\tNumber=Plur\t" in run("As nações", model=model)
    assert run("As nações", "--analyser", "por-cat", "-j", 2, model=model) == run("As nações", model=model)
    assert run("As nações", "--analyser", model, model=model) == run("As nações", model=model)
    assert "needs the analyser" in rudrico("model", model).out
    assert "no such analyser" in rudrico("-m", model, "--analyser", "x-y", stdin="As casas", code=2).err


@needs_analyser
@pytest.mark.slow
def test_an_analyser_shows_how_to_split_a_new_token(folder):
    def sentence(token, *words):
        rows = [f"{n}\t{form}\t{lemma}\t{upos}" + "\t_" * 6 for n, (form, lemma, upos) in enumerate(words, 1)]
        return "\n".join([f"1-2\t{token}" + "\t_" * 8, *rows, "\n"])

    pronouns = ["ele", "isto", "isso", "aquilo"]
    treebank = "".join(sentence(f"d{each}", ("de", "de", "ADP"), (each, each, "PRON")) for each in pronouns)
    for verb, clitic in zip(["dar", "ver", "ler", "dizer"], ["lhe", "me", "te", "se"], strict=True):
        treebank += sentence(f"{verb}-{clitic}", (verb, verb, "VERB"), (clitic, clitic, "PRON"))
    text = "nisto convidando-os guarda-chuva"
    assert column(run(text, model=trained(treebank))) == text.split()
    model = trained(treebank, "--analyser", "por-cat")
    assert column(run(text, model=model)) == ["em", "isto", "convidando", "os", "guarda-chuva"]
    assert column(run("nestas àquele", model=model)) == ["em", "estas", "a", "aquele"]


@needs_analyser
def test_an_analyser_for_another_language_is_left_out(folder):
    command = ("train", save("train.conllu", toy.conllu(300)), "--analyser", "por-cat", "-o", "m")
    assert "so it is left out" in rudrico(*command).err
    assert "needs the analyser" not in rudrico("model", "m").out


def test_the_shipped_model_needs_no_other_program(folder):
    assert (ROOT / "rules/pt/ud.model").stat().st_size < 5_000_000
    assert "Rademaker" in rudrico("model", "pt/ud").out
    result = rudrico(
        "-m", "pt/ud", "--to", "conllu", stdin="Ele disse-me que vive no Porto.", env={"PATH": ""}
    )
    assert result.err == ""
    assert column(result.out, 2) == ["ele", "dizer", "eu", "que", "viver", "em", "o", "Porto", "."]


@pytest.mark.slow
@needs_shared
def test_the_shipped_models_output_is_valid(folder):
    gold = gzip.decompress((SHARED / "data/ud/pt_porttinari-dev.conllu.gz").read_bytes()).decode()
    text = toy.text_of(gold) + "\nO  corac\u0327a\u0303o\tdo  «Dr. Zé_1» | <b> 5 € 🇵🇹 _ \\ #"
    with_a_tree = re.sub(
        r"(?m)^(\d+)(\t(?:[^\t]*\t){5})_\t_",
        lambda row: row[1] + row[2] + ("0\troot" if row[1] == "1" else "1\tdep"),
        run(text, model="pt/ud"),
    )
    validator = Path(sys.executable).with_name("udvalidate")
    subprocess.run([validator, "--lang", "pt", "--level", "2", save("out.conllu", with_a_tree)], check=True)
