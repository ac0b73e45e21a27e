"""The shipped rules."""

from helpers import ROOT, SAMPLE, rudrico, xml_content

ALL = ("-r", "pt", "-r", "pt/names")


def test_their_examples_pass():
    assert rudrico("test", *ALL).out.endswith(" examples, 0 failed\n")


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
