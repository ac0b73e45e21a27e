"""Plain text in, through lt-proc or a model."""

import os
import re
import subprocess
import sys
from pathlib import Path
from unicodedata import normalize

import pytest
import rule_strategies
import toy_language as toy
from drawing import drawn
from helpers import (
    APERTIUM_DATA,
    examples,
    needs_analyser,
    needs_programs,
    read_until,
    rudrico,
    save,
    start,
    xml_content,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from test_conversions import GRAMMARS, MAP
from test_xml_spellings import moving_rules

import rudrico as library
from rudrico import limits
from rudrico.core.scan.transducers import is_cut_off
from rudrico.formats.codec import Codec
from rudrico.formats.options import Options
from rudrico.formats.raw.cutter import RawCutter, TextCutter
from rudrico.formats.raw.outside import OutsideAnalyser
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, job_for
from rudrico.pipeline.worker import Batch

TEXT = "O Sr. Silva disse:  «Far-se-á o\npossível na Ana & Maria...» Vens? — perguntou Zxq.\n\nUm título\n"
TRANSDUCER = APERTIUM_DATA / "por-cat.automorf.bin"
EMPTY_TRANSDUCER = b"LTTB" + bytes(12)


class Spaces(OutsideAnalyser):
    def __init__(self, options, warn):
        super().__init__(options)

    def analyse(self, sentences, final):
        return [[(word, "/x<n>") for word in re.findall(r"\w+|[.,]", each)] for each in sentences]


def pieces(text, chunk=10**6, **options):
    cutter = RawCutter("in", Options(analyser=Spaces, **options), print)
    parts = [*(text[at : at + chunk] for at in range(0, len(text), chunk)), ""]
    return [piece for part in parts for piece in cutter.feed(part.encode())]


def sentences(text, *more, **options):
    return [piece.scope.written_text for piece in pieces(text, *more, **options) if piece.data]


@pytest.mark.parametrize(
    "expected",
    [
        ["O Sr. Silva e a Dra. Ana saíram.", "J. K. Rowling ficou."],
        ["«Vens?»", "Sim!", "Vens? — perguntou ele... e saiu."],
        ["1. Custa 3.50 nos E.U.A. hoje.", "Fim"],
        ["好。", "不好！"],
    ],
)
def test_where_sentences_end(expected):
    assert sentences(" ".join(expected)) == expected


def test_line_ends():
    wrapped = "Esta linha é tão comprida como as que um editor de texto quebra em\nLisboa e continua."
    assert sentences(f"Um título\n{wrapped}\ne mais\n\nfim") == ["Um título", wrapped, "e mais", "fim"]
    assert sentences("a. B\nc", delimiters=["\\n"]) == ["a. B", "c"]
    assert sentences("a b c d e", max_words=2) == ["a b", "c d", "e"]


BITS = ["Sr", "casa", "Ana", "e\u0301", "ha\xadver", "1", "...", "\r\n", *".?»«$^\\[*—   \n\n\t\xa0\0"]


@settings(max_examples=examples(300))
@given(drawn(lambda writer: "".join(writer.many(lambda: writer.pick(*BITS), 40))), st.integers(1, 5))
def test_no_text_is_lost_however_it_arrives(text, chunk):
    assert sentences(text, chunk) == sentences(text)
    stream = "".join(piece.gap + piece.data.decode() for piece in pieces(text, chunk))
    plain = re.sub(r"(?s)\\(.)|\^|/(?:\\.|[^$\\])*\$", r"\1", stream)
    assert plain == text


READINGS = {
    "a": "/a<x>/b<y>",
    "b": "/b<y>/b<y>/a# b<z>",
    "ab": "/ab<z>+b<x>",
    "a b": "/a# b<x>",
    ".": "/.<sent>",
}


class Letters(OutsideAnalyser):
    """Gives the words and the tags that the random rules are about."""

    def __init__(self, options, warn):
        super().__init__(options)

    def analyse(self, sentences, final):
        words = [re.findall(r"a b|[^\W_]+|\.", each) for each in sentences]
        return [[(word, READINGS.get(word, "/*" + word)) for word in each] for each in words]


def converted(text, target, rules, in_worker=False, **options):
    settings = Options(analyser=Letters, **options)
    cutter = (TextCutter if in_worker else RawCutter)("in", settings, print)
    batch = Batch("in", "apertium", target, [*cutter.feed(text.encode()), *cutter.feed(b"")])
    batch.needs_analysis = in_worker
    batch.ends_windows = True
    result = job_for(settings, compile_sources([RuleSource("rules", rules)])).new_worker().process(batch)
    return result.data.decode(), result.notes, result.warnings, str(result.error)


PROSE = st.lists(
    st.sampled_from(["a", "b", "ab", "A", "c", "a  b", "a\nb", "--", *"     ", *BITS, *"<&|_=\U0010ff00"]),
    max_size=20,
).map("".join)
TEXT_RULES = [
    "[surface='ab'] --> [surface='a', C='x'], [surface='b', C='y'].",
    "[surface='a'], <'«'>, [] --> [C='z'].",
    "[surface='a'], <'*'>, [] --> [C='z'].",
]


@pytest.mark.parametrize("target", ["conllu", "xml", "cg", "table", "apertium"])
@settings(max_examples=examples(200))
@given(
    PROSE,
    drawn(moving_rules) | rule_strategies.rule_files(3) | st.sampled_from(GRAMMARS + TEXT_RULES),
    st.sampled_from([None, MAP, MAP]),
    st.booleans(),
)
def test_with_and_without_short_cuts(target, text, rules, tags, in_worker):
    expected = converted(text, target, rules, tags=tags, short_cuts=False)
    assert converted(text, target, rules, in_worker, tags=tags) == expected


@pytest.mark.parametrize("target", ["conllu", "xml", "cg", "words"])
def test_ordinary_text_never_takes_the_plain_path(target, monkeypatch):
    text = "«ab»,  a\nb (Zxq)."
    expected = converted(text, target, TEXT_RULES[0], tags=MAP, short_cuts=False)
    monkeypatch.setattr(Codec, "write", None)
    assert converted(text, target, TEXT_RULES[0], tags=MAP) == expected


@needs_analyser
def test_to_conllu(folder):
    rudrico("-r", "pt", "-m", "pt", save("in.txt", TEXT), "-o", "out.conllu")
    result = (folder / "out.conllu").read_text()
    assert re.findall(r"# text = (.*)", result) == [
        "O Sr. Silva disse:  «Far-se-á o possível na Ana & Maria...»",
        "Vens? — perguntou Zxq.",
        "Um título",
    ]
    rows = [line.split("\t") for line in result.split("\n\n")[0].splitlines() if line[0] != "#"]
    assert (
        " ".join(row[1] for row in rows)
        == "O Sr. Silva disse : « Far-se-á Fará se o possível na em a Ana & Maria ... »"
    )
    assert [row[1] for row in rows if "-" in row[0]] == ["Far-se-á", "na"]
    assert [row[1] for row in rows if row[9] != "_"] == ["disse", "«", "Maria", "..."]
    assert "*" not in result and "Readings" not in result
    validator = [Path(sys.executable).with_name("udvalidate"), "--lang", "ud", "--level", "1", "out.conllu"]
    subprocess.run(validator, check=True, capture_output=True)


@needs_analyser
@pytest.mark.parametrize("form", ["NFC", "NFD"])
def test_xml_has_offsets_and_every_token(form):
    text = normalize(form, TEXT)
    done = rudrico("--analyser", "por-cat", "--tags", "pt", "--to", "xml", stdin=text)
    words = [word for sentence in xml_content(done.stdout) for word in sentence]
    assert done.err == "" and "".join(surface for surface, _ in words) == "".join(text.split())
    for surface, readings in words:
        assert len(set(map(repr, readings))) == len(readings) > 0
        assert {text[int(dict(own)["LOW"]) : int(dict(own)["HIG"]) + 1] for _, own in readings} == {surface}
    assert dict(words)[normalize(form, "possível")][0][0] == "possível"


@needs_analyser
def test_outputs_for_people():
    assert rudrico("-r", "pt/general", "--to", "words", stdin="canto e/ou _").out.split() == [
        "canto/canto/nou.com.m.s|cantar/ver.ind.prs.1.s",
        "e/e/con.coo",
        "\\//\\//pun",
        "ou/ou/con.coo",
        "\\_/\\_/pun",
    ]
    assert rudrico("-r", "pt/general", "--to", "table", stdin="canto e").out.splitlines() == [
        "canto  ?  canto   nou.com.m.s",
        "       ?  cantar  ver.ind.prs.1.s",
        "e         e       con.coo",
        "",
    ]


@needs_analyser
def test_a_stray_nul_does_not_make_text_a_stream(folder):
    text = "Chove muito.\0\nFaz frio.\n"
    assert rudrico("-r", "pt", save("in.txt", text)).out.count("<sent>") == 2
    for done in (rudrico("-r", "pt", "--to", "conllu", *names, stdin=text) for names in (["in.txt"], [])):
        assert re.findall("# text = (.*)", done.out) == ["Chove muito.", "Faz frio."]
    assert rudrico("-r", "pt", stdin=text[:13]).out == text[:13]


@needs_analyser
def test_a_transducer_streams_and_serves_several_processes(folder):
    transducer = "/usr/share/apertium/apertium-por-cat/por-cat.automorf.bin"
    with start("--analyser", transducer) as process:
        process.stdin.write(b"Chove muito.\n")
        assert read_until(process.stdout, b"<sent>$\n").startswith(b"^Chove/chover<")
        process.stdin.close()
        assert process.wait() == 0
    command = ("-r", "pt", "--to", "xml", save("in.txt", TEXT * 400))
    assert rudrico(*command, "-j", 2).stdout == rudrico(*command).stdout


def test_a_model_as_analyser(folder):
    rudrico(
        "train",
        save("gold.txt", toy.text(toy.sentences(50)) + "we/PRON 'll/AUX\n"),
        "-o",
        "m",
        "--method",
        "hmm",
    )
    text = "the bal, (we'll) 3.50 x@y.org 好吗 👩‍💻..."
    words = xml_content(rudrico("--analyser", "m", "-m", "m", "--to", "xml", stdin=text).stdout)[0]
    assert " ".join(surface for surface, _ in words) == "the bal , ( we 'll ) 3.50 x@y.org 好 吗 👩‍💻 ..."
    assert words[1][1][0][1][0] == ("CAT", "NOUN")


def with_lt_proc(script):
    save("bin/lt-proc", f"#!/bin/sh\n{script}\n").chmod(0o755)
    return os.environ | {"PATH": f"{os.path.abspath('bin')}{os.pathsep}{os.environ['PATH']}"}


def test_the_analysers_failure_is_ours(folder):
    command = ("--analyser", save("a b;.bin", EMPTY_TRANSDUCER), save("in.txt", "Uma frase.\n"), "-o", "out")
    for script, said in (
        ("echo broken >&2; exit 3", "lt-proc stopped with exit code 3, analysing this with"),
        ("kill -9 $$", "ended by signal 9"),
        ("cat; exit 4", "exit code 4"),
    ):
        assert said in rudrico(*command, code=1, env=with_lt_proc(script)).err
        assert not (folder / "out").exists()
    assert "install the package lttoolbox" in rudrico(*command, code=1, env=os.environ | {"PATH": ""}).err
    assert "neither a model nor a transducer" in rudrico("--analyser", "in.txt", "in.txt", code=1).err


def test_modes_are_read_and_never_run(folder):
    environment = with_lt_proc('echo "$@" > called; cat') | {"APERTIUM_DATADIR": str(folder)}
    save("modes/a-b.mode", "lt-proc -w -e 'my file.bin' | touch run")
    save("my file.bin", EMPTY_TRANSDUCER)
    save("modes/c-d.mode", "touch run")
    text = {"stdin": "Uma frase.", "env": environment}
    rudrico("--analyser", "a-b", **text)
    assert (folder / "called").read_text() == "-z -w -e my file.bin\n"
    assert "does not start with lt-proc" in rudrico("--analyser", "c-d", code=1, **text).err
    assert "(a-b, c-d)" in rudrico("--analyser", "x-y", code=2, **text).err
    assert "install the package apertium-por-cat" in rudrico("-r", "pt", code=1, **text).err
    assert not (folder / "run").exists()


@pytest.mark.parametrize(
    "text",
    [
        '<sentence><word name="a"></sentence>',
        'name="a"><class root="a"/></word></sentence>',
        "^casa/casa<n",
        "sa<n><f>$ e depois",
        "sa<n>$ ^de/de<pr>$",
        '\t"casa" n f\n',
        "sa\tcasa\tNOUN\n2\tde\tde\tADP\t_\t_\t_\t_\t_\t_\n",
    ],
)
def test_damaged_input_is_never_taken_for_plain_text(text):
    for more in ((), ("--analyser", "no-such-direction")):
        assert "direction" not in rudrico("-r", "pt", *more, stdin=text, code=1).err


@needs_analyser
def test_the_library_takes_plain_text():
    rules = library.load_rules("pt")
    result = rules.apply("Vivo na serra.\nE tu?")
    assert [word.surface for word in result] == ["Vivo", "em", "a", "serra", ".", "E", "tu", "?"]
    assert result.origins[:4] == (range(1), range(1, 2), range(1, 2), range(2, 3))
    assert library.write_string(rules.apply_all(TEXT), format="conllu") == (
        rudrico("-r", "pt", "--to", "conllu", stdin=TEXT).out
    )
    assert len(rules.apply(" ")) == 0
    with pytest.raises(library.InputError, match="needs an analyser"):
        library.parse_rules("[] --> []+.").apply("Vivo.")


@needs_analyser
def test_a_transducer_that_is_cut_off(folder):
    whole = TRANSDUCER.read_bytes()
    save("modes/a-b.mode", "lt-proc cut.bin")
    for size, name in ((100, "cut.bin"), (len(whole) // 2, "a-b"), (len(whole) - 1, "cut.bin")):
        save("cut.bin", whole[:size])
        environment = os.environ | {"APERTIUM_DATADIR": str(folder)}
        said = rudrico("--analyser", name, stdin="A casa caiu.\n", code=1, env=environment).err
        assert "cut.bin: error: the transducer is cut off" in said


@needs_programs("lt-comp")
@pytest.mark.parametrize("weight", ["0", "1.5", "-0.000123456789"])
def test_every_cut_of_a_transducer_is_noticed(folder, weight):
    arcs = f"0\t1\té\té\t{weight}\n1\t2\t@0@\t<n>\t{weight}\n2\t{weight}\n"
    subprocess.run(["lt-comp", "lr", save("t.att", arcs), "t.bin"], check=True, capture_output=True)
    whole = Path("t.bin").read_bytes()
    assert [size for size in range(len(whole) + 1) if not is_cut_off(whole[:size])] == [len(whole)]


@pytest.mark.parametrize(
    ("command", "passed"),
    [
        ("lt-proc --dictionary-case t.bin", "--dictionary-case"),
        ("lt-proc -we $1 t.bin", "-w -e"),
        ("# a comment\r\nlt-proc -w -N1 \\\r\n t.bin --analyses=2", "-w -N 1 --analyses 2"),
    ],
)
def test_a_modes_options_are_obeyed(folder, command, passed):
    environment = with_lt_proc('echo "$@" > called; cat') | {"APERTIUM_DATADIR": str(folder)}
    save("t.bin", EMPTY_TRANSDUCER)
    save("modes/a-b.mode", f"{command} | next")
    rudrico("--analyser", "a-b", stdin="Uma frase.", env=environment)
    assert (folder / "called").read_text() == f"-z {passed} t.bin\n"


@pytest.mark.parametrize("option", ["-t", "--sao", "-i"])
def test_a_modes_other_options_are_refused_by_name(folder, option):
    save("modes/a-b.mode", f"lt-proc {option} t.bin")
    environment = os.environ | {"APERTIUM_DATADIR": str(folder)}
    said = rudrico("--analyser", "a-b", stdin="Uma frase.", code=1, env=environment).err
    assert f"a-b.mode: error: this mode runs lt-proc with {option}, which" in said


def test_no_long_stretch_reaches_lt_proc(folder):
    word = "a" * 5000
    text = f"Um {word}, {'b.' * 3000}{word}!"
    command = ("--analyser", save("t.bin", EMPTY_TRANSDUCER), "--from", "text")
    result = rudrico(*command, stdin=text, env=with_lt_proc("tee sent")).out
    assert max(map(len, re.split(r"[\s\0]", Path("sent").read_text()))) <= limits.ANALYSED_CHARACTERS
    assert result == text.replace(word, f"^{word}/*{word}$")


def test_a_row_of_full_stops_is_one_word():
    (piece,) = [each for each in pieces("a " + "." * 50_000 + "b") if each.data]
    assert piece.data.decode() == f"^a/x<n>$ ^{'.' * 50_000}/x<n>$^b/x<n>$"
