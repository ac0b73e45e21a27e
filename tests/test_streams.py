"""The Apertium and CG streams, and tag maps."""

import pytest
from helpers import convert, parse, read_until, rudrico, save, start, word

from rudrico import InputError, OutputError, RuleError
from rudrico.formats.tagmap import TagMap
from rudrico.pipeline.loading import load_tag_map

PT = load_tag_map("pt", print)
NOUN = "[CAT='n'] --> [CAT='n']+."
JOIN = "[surface='a'], [surface='b'] --> [CAT='x']."
SPLIT = "[surface='ab'] --> [surface='a', CAT='x'], [surface='b', CAT='y', TAG='z']."

APERTIUM = (
    "[<p>^x$\n]\\$ + [[t:b:1]]^C++/C++<np>$[[/]]^\\//\\/<sym>$ ^xy/*xy$^$ ^casa<n>$ ^a<b>/c<d>/¬e<f>$-"
    "^dá-se conta/dar<v>+se<prn># conta/<x>y<@+FMAINV>$^./.<sent>$[][\n]\0\0^¶/¶<sent>$ end"
)
CG = (
    '<s>\n\t"text" before\n"<">" static\n\t""" pun\ntext\n "a\\"b" '
    'x\r\n;\t"gone" REMOVE:4\n\n"<no readings>"\n'
    '"<no>"\n\t"o" det\n\t\t"em" pr\n"<.>"\n\t"." sent\n\n<STREAMCMD:FLUSH>'
    '\n<STREAMCMD:SETVAR:a>\n"<¶>"\n\t"¶" END\n"<z>"\n\t"z" z'
)


@pytest.mark.parametrize(("format_name", "text"), [("apertium", APERTIUM), ("cg", CG)])
@pytest.mark.parametrize("chunk", [None, 1, 7])
def test_untouched_streams_come_out_byte_for_byte(format_name, text, chunk):
    assert convert(text, format_name, "[CAT='none'] --> [CAT='other'].", chunk=chunk) == text


def test_what_rules_see_in_apertium():
    words = list(parse(APERTIUM, "apertium")[0])
    assert words[:6] == [
        word("C++", "C++ CAT=np"),
        word("/", "/ CAT=sym"),
        word("xy", "*xy"),
        word(""),
        word("casa", "casa CAT=n"),
        word("a", "c CAT=d"),
    ]
    joined, leading = words[6].annotations
    assert (joined.lemma, joined.properties) == ("dar# conta", (("CAT", "v"), ("SUB", "se"), ("TAG", "prn")))
    assert leading == word("", "y CAT=@+FMAINV TAG=x").annotations[0]


def test_what_rules_see_in_cg():
    assert [list(sentence) for sentence in parse(CG, "cg")] == [
        [
            word('"', '" CAT=pun', 'a"b CAT=x'),
            word("no readings"),
            word("no", "o CAT=det SUB=em TAG=pr"),
            word(".", ". CAT=sent"),
        ],
        [word("z", "z CAT=z")],
    ]


@pytest.mark.parametrize(
    ("format_name", "rules", "text", "expected"),
    [
        ("apertium", NOUN, "^a/b<v>/c\\+<n># d/¬e<v>$", "^a/c\\+<n># d/¬e<v>$"),
        (
            "apertium",
            JOIN,
            "[x] [[t:b:1]]^a/a<p>$ [y][[t:i:2]]^b/b<p>$!",
            "[x] [[t:b:1; t:i:2]]^a b/a b<x>$ [y]!",
        ),
        ("apertium", SPLIT, '"[[t:b:1]]^ab/*ab$"', '"[[t:b:1]]^a/a<x>$ [[t:b:1]]^b/b<y><z>$"'),
        (
            "apertium",
            "[surface=S], [surface='b'] --> S*.",
            "^a/a<p>$[x]^b/b<p>$ ^c/c<p>$",
            "^a/a<p>$[x] ^c/c<p>$",
        ),
        ("cg", NOUN, '"<a>" s\n\t"a" v\n\t\t"b" n\ntext\n\t"a" n\n', '"<a>" s\ntext\n\t"a" n\n'),
        ("cg", JOIN, '"<a>" s\n\t"a" p\none\n"<b>"\ntwo\n', '"<a b>" s\n\t"a b" x\none\ntwo\n'),
        ("cg", SPLIT, '"<ab>"\r\n\t"ab" CAT=p\r\n', '"<a>"\r\n\t"a" CAT=x\r\n"<b>"\r\n\t"b" CAT=y TAG=z\r\n'),
    ],
)
def test_edits_keep_their_surroundings(format_name, rules, text, expected):
    assert convert(text, format_name, rules) == expected


def test_the_portuguese_map():
    text = (
        "^nas/em<pr>+o<det><def><f><pl>$ ^agente/agente<n><mf><sg>$ "
        "^vê-se/ver<vblex><pri><p3><sg>+se<prn><enc><p3>$"
    )
    assert list(parse(text, "apertium", tags=PT)[0]) == [
        word("nas", "em+o CAT=pre SCT=fus NXT=det GEN=f NUM=p"),
        word("agente", "agente CAT=nou SCT=com NUM=s GEN=m", "agente CAT=nou SCT=com NUM=s GEN=f"),
        word("vê-se", "ver CAT=ver MOD=ind TEN=prs PER=3 NUM=s CLI=true"),
    ]
    assert (
        convert("^a/a<n><mf><sg>/a<adv>$", "apertium", "[GEN='f'] --> [GEN='f']+.", tags=PT)
        == "^a/a<n><mf><sg>$"
    )
    rule = "[surface='x'] --> [surface='a', lemma='o', CAT='det', SCT='def', NUM='s', GEN='f', OWN='1']."
    assert convert("^x/x<n>$", "apertium", rule, tags=PT) == "^a/o<det><def><f><sg><OWN=1>$"


def test_a_bad_tag_map_reports_every_line():
    with pytest.raises(RuleError) as caught:
        TagMap("n -> CAT=nou\nn CAT=nou\nn -> nou\n/(/ -> A=b", "my.map")
    assert [problem.line for problem in caught.value.problems] == [2, 3, 4]


@pytest.mark.parametrize("unit", ["^{0}/{0}<x>$\n", '"<{0}>"\n\t"{0}" x\n\n'])
def test_sentence_ends(unit):
    name = "apertium" if unit[0] == "^" else "cg"
    text = "".join(unit.format(surface) for surface in "a.b;c¶de")

    def lengths(**options):
        return [len(sentence) for sentence in parse(text, name, **options)]

    assert lengths() == [2, 3, 2]
    assert lengths(delimiters=[";"]) == [4, 4]
    assert lengths(delimiters=["\\n"]) == [1] * 8
    assert lengths(delimiters=["x"], max_words=3) == [3, 3, 2]
    done = rudrico("--delimiters", "x", "--max-words", 3, stdin=text)
    assert (done.out, done.err.count("no delimiter in 3 words")) == (text, 1)


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("unit", "flush"),
    [("^{0}/{0}<n>/{0}<v>$", "\0"), ('"<{0}>"\n\t"{0}" n\n\t"{0}" v\n', "<STREAMCMD:FLUSH>\n")],
)
def test_a_flush_is_answered_at_once_and_nothing_crosses_it(folder, unit, flush, jobs):
    with start("-z", "-j", jobs, "-r", save("r.rules", JOIN)) as process:
        for request in ("", unit.format("a"), unit.format("b"), ""):
            process.stdin.write((request + flush).encode())
            assert read_until(process.stdout, flush.encode()).decode() == request + flush
        process.stdin.close()
        assert (process.stdout.read(), process.wait()) == (b"", 0)


def test_wordform_case():
    text = "^DA/de<pr>+o<det>$ ^Da/de<pr>+o<det>$ ^A/o<det>$ ^Xy/*Xy$ ^eua/EUA<np>$"
    expected = "^DA/DE<pr>+O<det>$ ^Da/De<pr>+o<det>$ ^A/O<det>$ ^Xy/*Xy$ ^eua/EUA<np>$"
    assert rudrico("-w", stdin=text).out == expected


@pytest.mark.parametrize(
    ("format_name", "text", "place", "cause"),
    [
        ("apertium", "^a/a<n>$\n ^b/b<", (2, 2), "cut off in a unit"),
        ("apertium", "^a/a<n>$ [x", (1, 10), "cut off in a superblank"),
        ("apertium", "^a/a<n>$ 5$ ^b/b<n>$", (1, 11), "stray `$`"),
        ("apertium", "^a/a<n> ^b/b<n>$", (1, 1), "lacks its closing `$`"),
        ("apertium", "^a/a<n>\0", (1, 1), "lacks its closing `$`"),
        ("cg", '"<a>"\n\t"a" n\n"<b', (3, 1), "cut off"),
        ("cg", '"<a>"\n\t"ab', (2, 1), "cut off"),
        ("cg", '"<a>"\n\t"a" n\n"<b\n\t"b" n\n', (3, 1), "lacks its closing"),
    ],
)
def test_bad_streams(format_name, text, place, cause):
    with pytest.raises(InputError) as caught:
        convert(text, format_name)
    assert cause in caught.value.message
    assert (caught.value.line, caught.value.column) == place


@pytest.mark.parametrize("short_cuts", [True, False])
def test_an_unfinished_line_between_sentences_is_text(short_cuts):
    text = '"<.>"\n\t"." sent\n\n"ab'
    assert convert(text, "cg", short_cuts=short_cuts) == text


def test_text_that_a_stream_cannot_hold():
    with pytest.raises(OutputError, match="line break"):
        convert('<sentence><word name="a&#10;b"/></sentence>', "xml", to="cg")


def test_conversion_keeps_tags_and_says_once_what_it_drops():
    done = rudrico("--to", "cg", stdin="[x]^no/em<pr>+o<det>$[y]^./.<sent>$\0" * 2)
    assert done.out == '"<no>"\n\t"em" pr\n\t\t"o" det\n"<.>"\n\t"." sent\n\n<STREAMCMD:FLUSH>\n' * 2
    assert done.err == "rudrico: warning: CG output does not carry the text and formatting between words\n"
