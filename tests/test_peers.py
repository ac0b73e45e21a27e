"""Against the real programs of Apertium, VISL CG and Universal Dependencies."""

import gzip
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import (
    APERTIUM_DATA,
    ROOT,
    SAMPLE,
    SHARED,
    needs,
    needs_programs,
    needs_shared,
    parse,
    rudrico,
    save,
    validate,
    word,
    written,
)
from test_conllu import TEXT as CONLLU

import rudrico as library

needs_cg = needs_programs("vislcg3", "cg-conv", "cg-proc", "cg-comp")
needs_apertium = needs(APERTIUM_DATA.is_dir(), "Debian's apertium-por-cat")
RESERVED = [
    word(text, f"{text} CAT=sym", "x CAT=n TAG=sg")
    for text in ['"', "\\", "^", "$", "/", "<", ">", "[", "]", "@", "#", "*"]
]
IDLE = 'DELIMITERS = "<.>" ;\nLIST X = nothing ;\nSECTION\nREMOVE X ;\n'


def pipe(text, *command):
    return subprocess.run(
        list(map(str, command)), input=text, text=True, capture_output=True, check=True
    ).stdout


def analysed(text):
    return pipe(pipe(text, "apertium-destxt"), "lt-proc", "-w", APERTIUM_DATA / "por-cat.automorf.bin")


@needs_cg
def test_vislcg3_reads_what_we_write_and_we_read_its_trace(folder):
    ours = rudrico("-r", "pt", SAMPLE, "--to", "cg", "--tags", save("none.map", "")).out + written(
        # A lemma that is a backslash is spelled as cg-conv spells it, and vislcg3 reads neither.
        [[each for each in RESERVED if each.surface != "\\"]],
        "cg",
    )
    assert parse(pipe(ours, "vislcg3", "-g", save("idle.cg3", IDLE)), "cg") == parse(ours, "cg")
    traced = pipe('"<a>"\n\t"a" nothing\n\t"a" n\n', "vislcg3", "--trace", "-g", "idle.cg3")
    assert ";" in traced and list(parse(traced, "cg")[0]) == [word("a", "a CAT=n")]


@needs_cg
@needs_apertium
def test_cg_conv_both_ways():
    stream = analysed((ROOT / "rules/pt/sample.txt").read_text())
    assert parse(pipe(stream, "cg-conv", "-a", "-l"), "cg") == parse(stream, "apertium")
    back = pipe(rudrico("--to", "cg", stdin=stream).out, "cg-conv", "-c", "-A", "-l")
    assert parse(back, "apertium") == parse(stream, "apertium")


@pytest.mark.slow
@needs_cg
@needs_shared
def test_wordform_case_is_cg_procs(folder):
    text = gzip.decompress((SHARED / "data/pt/dev.apertium.gz").read_bytes()).decode()
    subprocess.run(["cg-comp", save("idle.cg3", IDLE), "idle.bin"], check=True, capture_output=True)

    def lemmas(stream):
        """Of known words only: cg-proc turns *McDougal into *MCDougal, and we leave it alone."""
        return [
            {each.lemma for each in w.annotations if each.properties}
            for sentence in parse(stream, "apertium")
            for w in sentence
        ]

    assert lemmas(rudrico("-w", stdin=text).out) == lemmas(pipe(text, "cg-proc", "-w", "idle.bin"))


@needs_apertium
@pytest.mark.parametrize("rules", ["pt/disambiguation", "pt"])
def test_in_cg_procs_place_up_to_catalan(rules):
    mode = Path("/usr/share/apertium/modes/por-cat.mode").read_text().strip().split(" | ")
    assert mode[1].startswith("cg-proc -w")
    mode[1] = f"'{sys.executable}' -m rudrico -w -r {rules}"
    script = f"apertium-destxt | {' | '.join(mode)} | apertium-retxt"
    translation = pipe("O canto da casa é muito bonito.\n", "bash", "-o", "pipefail", "-c", script, "-", "-g")
    assert translation.startswith("El cant de la casa és molt ") and not set("#@*") & set(translation)


SPLITS_AND_JOINS = """
    [surface=/(?P<A>\\w{4,})(?P<B>mente|ing|ly)/] --> [surface=A, UPOS='ADJ'], [surface=B, UPOS='X'].
    1> [UPOS='PROPN'], [UPOS='PROPN'] --> [UPOS='PROPN'].
    2> [UPOS='ADV'], [UPOS='ADP'] --> [UPOS='ADP'].
    3> [UPOS='DET'], [UPOS='NUM']
        --> [surface='both', UPOS='NUM'], [surface='of', UPOS='X'], [surface='them'].
    4> [surface=A, UPOS='ADJ'], [surface=N, UPOS='NOUN'] --> N* A*.
    5> [surface=V, UPOS='VERB'], [UPOS='PRON'] --> V*.
"""


def test_a_small_tree_stays_valid(folder):
    rudrico("-r", "pt", "-r", "pt/names", save("in.conllu", CONLLU), "-o", "out.conllu")
    assert "Coreia do Sul" in (folder / "out.conllu").read_text().split("\t")
    validate("out.conllu")


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    ("treebank", "rules"),
    [("pt_bosque", "pt"), ("pt_bosque", SHARED / "bench"), ("pt_bosque", None), ("en_ewt", None)],
)
def test_treebanks_stay_valid(folder, treebank, rules):
    source = SHARED / f"data/ud/{treebank}-dev.conllu.gz"
    rudrico("-r", rules or save("r.rules", SPLITS_AND_JOINS), source, "-o", "out.conllu")
    assert list(library.read("out.conllu")) != list(library.read(source))
    validate("out.conllu")


@pytest.mark.slow
@needs_shared
def test_the_cg_stream_gives_the_same_readings_as_xml():
    def readings(name, *more):
        out = rudrico("-r", SHARED / "bench/layers.txt", SHARED / f"data/pt/dev.{name}.gz", *more).out
        return [
            [
                (
                    w.surface,
                    [
                        (a.lemma, [p for p in a.properties if p[0] not in ("LOW", "HIG")])
                        for a in w.annotations
                    ],
                )
                for w in s
            ]
            for s in parse(out, name, delimiters=["¶"])
        ]

    assert readings("cg", "--delimiters", "¶") == readings("xml")


@pytest.mark.slow
@needs_shared
def test_the_tag_map_gives_the_corpus_its_own_properties():
    def words(name, **options):
        sentences = library.read(SHARED / f"data/pt/dev.{name}.gz", **options)
        return [word for sentence in sentences for word in sentence]

    def readings(word):
        """The corpus does not tell auxiliaries, modals and neuters from the rest."""
        return {
            (each.lemma, frozenset(pair for pair in each.properties if pair[0] not in ("AUX", "MDL", "NEU")))
            for each in word.annotations
        }

    pairs = zip(words("apertium", tags="pt"), words("cg"), strict=True)
    assert [
        a.surface for a, b in pairs if "*" not in a.annotations[0].lemma and readings(a) != readings(b)
    ] == []
