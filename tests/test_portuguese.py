"""The shipped rules."""

import gzip
import json
import re

import pytest
from helpers import ROOT, SAMPLE, SHARED, needs_analyser, needs_shared, rudrico, save, xml_content

from rudrico.language.layers import read_sources
from rudrico.language.loader import load_rule_set
from rudrico.model import UNIVERSAL_TAGS

ALL = ("-r", "pt", "-r", "pt/names")


def test_their_examples_pass():
    assert rudrico("test", *ALL).out.endswith(" examples, 0 failed\n")


@pytest.mark.slow
def test_they_give_no_warning_and_are_in_canonical_form():
    assert rudrico("check", *ALL, "--strict").out == ""
    assert rudrico("format", *ALL, "--check").out == ""


def surfaces(*rules):
    return [
        [surface for surface, _ in sentence]
        for sentence in xml_content(rudrico(*rules, SAMPLE, "--strict").stdout)
    ]


def test_the_sample_from_any_folder(folder):
    _, second, _, fourth = surfaces(*ALL)
    assert "|".join(second) == "Ele|conta|nos|histórias|a partir de|as|oito|de|a|noite|."
    assert "|".join(fourth) == "Disse|que|a|Ana|vive|em|a|Coreia do Sul|desde|25 de abril de 2010|."


def test_the_disambiguation_list_keeps_the_words():
    words = surfaces("-r", "pt/disambiguation")
    assert words == surfaces()
    assert "".join(map("".join, words)) == "".join((ROOT / "rules/pt/sample.txt").read_text().split())


def test_no_rule_takes_a_reading_without_a_context():
    checked = load_rule_set(read_sources(["pt/disambiguation"], print)).rules
    blind = [
        each.source.name
        for each in checked
        if len((rule := each.rule).items) == 1
        and not (rule.not_left or rule.not_right or rule.at_start or rule.at_end)
    ]
    assert set(blind) == {str(ROOT / "rules/pt/repeats.rules")}


@needs_analyser
def test_everyday_sentences_keep_their_readings():
    assert rudrico("test", "pt", "--sentences", ROOT / "rules/pt/everyday.sentences").out.endswith(
        " 0 failed\n"
    )


@needs_analyser
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Far-se-á", "Fará/fazer/ver.ind.fut.3.s se/se/pro.cli.3"),
        ("dir-lhe-ia", "diria/dizer/ver.cnd.1.s|dizer/ver.cnd.3.s lhe/lhe/pro.cli.3"),
        ("dar-te-ei", "darei/dar/ver.ind.fut.1.s te/te/pro.cli.2.s"),
        ("vendê-lo-emos", "venderemos/vender/ver.ind.fut.1.p lo/o/pro.cli.3.m.s"),
        ("disse-lhe", "disse/dizer/ver.ind.pst.1.s|dizer/ver.ind.pst.3.s lhe/lhe/pro.cli.3"),
        ("Disse-me ela", "Disse/dizer/ver.ind.pst.3.s me/me/pro.cli.1.s"),
        ("ele quer vê-lo", "vê/ver/ver.inf lo/o/pro.cli.3.m.s"),
        ("eu lho dei", "lhe/lhe/pro.cli.3 o/o/pro.cli.3.m.s"),
        ("ela mo deu", "me/me/pro.cli.1.s o/o/pro.cli.3.m.s"),
        ("Ele foi a Coimbra.", " foi/ir/ver.ind.pst.3.s a/a/pre "),
        ("Quero que ele entre.", " entre/entrar/ver.sbj.prs.3.s "),
        ("Ele nada bem.", " nada/nadar/ver.ind.prs.3.s "),
        ("Eu rio e canto.", " canto/cantar/ver.ind.prs.1.s "),
        ("vinte e dois mil", "vinte_e_dois_mil/vinte_e_dois_mil/num\n"),
        ("o Banco de Portugal", "Banco_de_Portugal/Banco_de_Portugal/nou.prp.m.s"),
    ],
)
def test_on_the_real_analysers_output(text, expected):
    assert expected in rudrico(*ALL, "--to", "words", stdin=text).out


@needs_analyser
def test_the_model_is_left_no_choice_but_the_imperative():
    orders = [
        "Feche a porta.",
        "Diz-me a verdade.",
        "Cala-te!",
        "Por favor, espera.",
        "Clique aqui.",
        "Vem cá.",
    ]
    others = [
        "Ele fecha a porta.",
        "Fecha às oito.",
        "Espero que feche a porta.",
        "Seja como for, vou.",
        "Tem dez anos.",
    ]
    lines = rudrico(
        "-r", "pt", "-m", "pt", "--to", "words", stdin="\n\n".join(orders + others)
    ).out.splitlines()
    assert ["/ver.imp." in line for line in lines] == [True] * len(orders) + [False] * len(others)


def test_a_split_verb_leaves_its_pronoun_behind():
    text = "^deu-me/dar<vblex><ifi><p3><sg>+me<prn><enc><p1><mf><sg>$"
    assert rudrico("-r", "pt", stdin=text).out == "^deu/dar<vblex><ifi><p3><sg>$ ^me/me<prn><pro><p1><sg>$"


def test_the_map_covers_every_universal_tag(folder):
    rows = "".join(
        f"{n}\tw{n}\tw\t{tag}\t_\t_\t_\t_\t_\t_\n" for n, tag in enumerate(sorted(UNIVERSAL_TAGS), 1)
    )
    rudrico("train", save("t.conllu", rows + "\n"), "--tags", "pt", "--properties", "CAT", "-o", "m")
    assert "res" in rudrico("model", "m").out


@pytest.mark.slow
@needs_shared
@needs_analyser
def test_the_model_on_raw_text(folder):
    assert (ROOT / "rules/pt/ranker.model").stat().st_size < 3_000_000
    gold = SHARED / "data/ud/pt_porttinari-dev.conllu.gz"
    text = "\n".join(re.findall(r"# text = (.*)", gzip.decompress(gold.read_bytes()).decode()))
    report = json.loads(
        rudrico("eval", "-r", "pt/disambiguation", "-m", "pt", "--gold", gold, "--json", stdin=text).out
    )
    assert report["whole_readings"]["kept"] > 97.9
