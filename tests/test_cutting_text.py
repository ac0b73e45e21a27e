"""Our tokens and sentences on the route through an outside analyser, and prose that resembles a format."""

import re
from unittest.mock import patch

import pytest
from helpers import needs_analyser, rudrico, save, xml_content
from hypothesis import given
from hypothesis import strategies as st

import rudrico as library
from rudrico.files.prose import reads_as_prose, reads_as_rules
from rudrico.formats.raw.tokens import Tokeniser

WHOLES = [
    *(
        "1.000.000",
        "3,50",
        "10/10/1994",
        "2024-01-31",
        "10:30",
        "9h",
        "14h30min",
        "US$",
        "n.º",
        "1.ª",
        "E.U.A.",
    ),
    *(
        "p.ex.",
        "a.b+c@mail.example.org",
        "www.example.org/a_(b)",
        "ftp://example.org/?a=1&b=%20",
        "example.com.br",
        "example.fr",
    ),
]
PROSE = [
    "Se x^2/4 custa 5$ e y^3/2 custa 7$, quanto é?",
    "^^ Que bom!",
    "[Risos] [Aplausos]",
    "2 Métodos de SQL avançado",
    "1\tIntrodução geral\n2\tMétodos usados",
    "<3 <3 Adorei",
    "<Ana> olá a todos",
    "<i>Olá</i>, disse ela.",
    "<<Vens?>> perguntou.",
    '"<3" escreveu ela.',
    ":) Bom dia",
    '\t"Olá" disse ela.',
    "Lisboa --> Porto",
    "A etiqueta </sentence> fecha a frase.",
    "Leia o ficheiro pt.rules",
    "# Título\n\nTexto.",
]
ANALYSED = [
    "Texto solto ^casa/casa<n>$",
    "^casa/*casa$ texto",
    "^casa<n><f>$",
    "^casa/ca",
    "[<p>]",
    "sa<n><f>$ e depois",
    'Um título\n"<casa>"\n\t"casa" n\n',
    '"<cas',
    "<corpus>",
    '<corpus id="1">texto',
    "<corpus>texto</corpus>",
    "<corpus>\n<sentence>",
    "1\tcasa\tcasa",
    "1\tA\n2\tcasa\n",
    "1 casa casa NOUN _ _ 0 root _ _",
    "# text = A casa",
]


@pytest.mark.parametrize("whole", WHOLES)
def test_the_default_tokeniser_keeps_a_whole(whole):
    text = f"Veja ({whole}), hoje"
    assert [text[slice(*span)] for span in Tokeniser().tokens(text, [])] == [
        "Veja",
        "(",
        whole,
        ")",
        ",",
        "hoje",
    ]


@given(
    st.sampled_from(["", *'(«“"']),
    st.sampled_from(["Sr", "art", "J", "etc", "é", "Ça", "λόγος"])
    | st.text("aZÖøɏωя", min_size=1, max_size=4),
    st.sampled_from(["", *'.,;:!?)»”"']),
)
def test_a_plain_word_is_cut_as_the_whole_pattern_cuts_it(opener, letters, sign):
    stretch = opener + letters + sign
    with patch("rudrico.formats.raw.tokens._PLAIN_WORD", re.compile("(?!)")):
        expected = Tokeniser().verdicts[stretch]
    assert Tokeniser().verdicts[stretch] == expected


@needs_analyser
def test_no_analyser_cuts_a_whole():
    text = " ".join(f"Veja {whole} hoje." for whole in WHOLES)
    sentences = xml_content(rudrico("-r", "pt", "--to", "xml", stdin=text).stdout)
    assert [[surface for surface, _ in words] for words in sentences] == [
        ["Veja", each, "hoje", "."] for each in WHOLES
    ]
    assert [dict(readings[0][1])["CAT"] for _, (_, readings), *_ in sentences[:5]] == ["num"] * 5


@pytest.mark.parametrize("text", PROSE)
def test_prose_is_text(text):
    written = library.write_string(library.read_string(text + "\n", analyser="pt/ud"), format="conllu")
    assert "".join(re.findall("# text = (.*)", written)).replace(" ", "") == "".join(text.split())


@pytest.mark.parametrize("text", ANALYSED)
def test_a_format_is_no_prose_even_when_damaged(text):
    assert not reads_as_prose(text)


@pytest.mark.parametrize("text", ["[a='b'] --> [a='c'].", "[a='b'] |@X|\n  --> @1*.", "a.rules\nb.rules"])
def test_rules_are_no_prose(text):
    assert reads_as_rules(text)


@needs_analyser
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("O bem-te-vi e o anti-herói", "O bem-te-vi e o anti-herói"),
        ("Um cara-a-cara sub-21 em 1994-95", "Um cara-a-cara sub-21 em 1994-95"),
        ("Ela ama-o e blogou-se", "Ela ama o e blogou se"),
        ("Falou daquilo e deste junto aos rios", "Falou de aquilo e de este junto_a os rios"),
        ("DAQUI ÀS RUAS PELO MAR", "DE AQUI A AS RUAS POR O MAR"),
        ("Veja a fig. 3 e o cap. 4 hoje", "Veja a fig. 3 e o cap. 4 hoje"),
    ],
)
@pytest.mark.slow
def test_portuguese_words(text, expected):
    words = rudrico("-r", "pt", "-m", "pt", "--to", "words", stdin=text).out.split()
    assert " ".join(word.partition("/")[0] for word in words) == expected


@needs_analyser
def test_a_joined_word_that_ends_in_a_fused_token():
    result = rudrico("-r", "pt", "--to", "conllu", stdin="Vou a partir das oito horas.").out
    rows = [" ".join(line.split("\t")[:2]) for line in result.splitlines()[2:-1]]
    assert rows == ["1 Vou", "2 a partir", "3-4 das", "3 de", "4 as", "5 oito", "6 horas", "7 ."]


def test_options_for_plain_text_on_a_stream():
    done = rudrico("--signs", "words", stdin="— ^a/a<n>$")
    assert done.out == "— ^a/a<n>$" and "are for plain text, and do nothing" in done.err


@needs_analyser
def test_a_users_words_beside_an_analysers(folder):
    more = (
        "--abbreviations",
        save("a.txt", "Gov.\n"),
        "--lexicon",
        save("l.tsv", "web site\tweb site\t<n><m><sg>\n"),
    )
    text = "O gov. Silva viu o Web site. Gostou."
    first, second = rudrico("-r", "pt", *more, "--to", "words", stdin=text).out.splitlines()
    assert " gov./" in first and " Web_site/web_site/nou.com.m.s " in first and second.startswith("Gostou/")
    assert len(rudrico("-r", "pt", "--to", "words", stdin=text).out.splitlines()) == 3


@needs_analyser
@pytest.mark.slow
def test_signs_as_words_are_as_in_xml():
    text = "«O canto — disse-me (ela) — da rua», e-mail & 5 € * Zxq."
    through_xml = rudrico("--analyser", "por-cat", "--tags", "pt", "--to", "xml", stdin=text).out
    for more in (("-r", "pt"), ("-r", "pt", "-m", "pt")):
        expected = xml_content(rudrico(*more, stdin=through_xml).stdout)
        assert xml_content(rudrico(*more, "--signs", "words", "--to", "xml", stdin=text).stdout) == expected


@needs_analyser
@pytest.mark.parametrize("context", ["surface='—'", "CAT='pun'"])
def test_why_not_says_that_a_sign_is_a_gap(folder, context):
    rules = save("r.rules", f"dash: |[{context}]| [CAT='nou'] --> [CAT='nou']+.")
    command = ("trace", "-r", rules, "--analyser", "por-cat", "--tags", "pt", "--why-not", "dash", "--word")
    said = " ".join(rudrico(*command, "canto", stdin="Uma palavra — canto.").out.split())
    assert "palavra /—/ canto" in said and "'—' stands there, but it is a gap" in said
    assert "'—' occurs, but it is a gap" in rudrico(*command, "—", stdin="Uma palavra — canto.", code=2).err


@needs_analyser
@pytest.mark.slow
def test_an_unknown_word_gets_a_guess_but_a_stream_keeps_its_mark():
    text = "Os zumbeiros zumbavam."
    guessed = "zumbeiros/zumbeiro/nou.UNK.com.m.p zumbavam/zumbar/ver.UNK.ind.imp.3.p"
    for more in ((), ("--first",)):
        result = rudrico("-r", "pt", "-m", "pt", *more, "--to", "words", stdin=text).out
        assert sorted(re.split("[ ./]", guessed)) == sorted(re.split("[ ./]", " ".join(result.split()[1:3])))
    assert library.load_model("pt").choose(text)[1].annotations[0].lemma == "zumbeiro"
    assert "^zumbeiros/*zumbeiros$" in rudrico("-r", "pt", "-m", "pt", stdin=text).out
