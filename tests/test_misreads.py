"""Ordinary files that could be misread in silence. Each gets the meant result, or a message."""

import warnings

import pytest
from helpers import rudrico, save

import rudrico as library
from rudrico.formats.tagmap import TagMap
from rudrico.language.regex_advice import regex_doubt

STREAM = "^o/o<det>$ ^canto/canto<n><m>/cantar<v>$\n"
CHOSEN = "^o/o<det>$ ^canto/canto<n><m>$\n"
NOUN = "[CAT='nou'] --> [CAT='nou']+."
WORD = '<word name="a"><class root="a"><id atrib="CAT" value="nou"/></class></word>'


def said_by(text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        library.parse_rules(text, "my.rules")
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    "line",
    [
        "n m -> CAT=nou, GEN=m",
        "n m -> CAT=nou,GEN=m",
        "n m -> CAT='nou' , GEN='m';",
        "<n><m> -> CAT=‘nou’; GEN=m",
    ],
)
def test_a_tag_map_is_read_as_it_was_meant(line):
    assert TagMap(line).interpret(["n", "m"]) == ([(("CAT", "nou"), ("GEN", "m"))], False)


def test_a_comma_can_still_be_a_tag_and_a_value():
    assert TagMap(", -> CAT=pun SIGN=,").interpret([","]) == ([(("CAT", "pun"), ("SIGN", ","))], False)
    assert TagMap("J, -> X='a,b=c|d=e'").interpret(["J,"]) == ([(("X", "a,b=c|d=e"),)], False)


@pytest.mark.parametrize(
    ("line", "code", "said"),
    [
        ("n, m -> CAT=nou", 1, "my.map:1:1: error: remove the `,` of `n,`"),
        ("n -> GEN=m|GEN=f", 1, "my.map:1:1: error: `GEN=m|GEN=f` is not one property"),
        ("/a{99999999999999999999}/ -> CAT=nou", 1, "my.map:1:1: error: the repetition number is too large"),
        pytest.param(f"/{'(' * 5000}{')' * 5000}/ -> CAT=nou", 1, "my.map:1:1: error: ", id="deep"),
        ("", 0, "my.map: warning: this tag map is empty"),
        ("n|np -> CAT=nou", 0, "my.map:1: warning: `n|np` is taken for one tag"),
        ("/[[:upper:]].*/ -> CAT=nou", 0, "my.map:1: warning: Python has no [:upper:]"),
    ],
)
def test_a_doubtful_line_of_a_tag_map(folder, line, code, said):
    (message, *_) = rudrico("--tags", save("my.map", line), stdin=STREAM, code=code).err.splitlines()
    assert message.startswith(said)


def test_the_library_takes_a_tag_map(folder):
    tags = save("my.map", "n -> CAT=nou\n")
    save("beside/tags.map", "v -> CAT=nou\n")
    file = save("beside/my.rules", NOUN)

    def result(rules):
        return library.write_string(rules.apply_all(library.read_string(STREAM)))

    assert (
        result(library.parse_rules(NOUN, tags=tags)) == result(library.load_rules(file, tags=tags)) == CHOSEN
    )
    assert "canto<n>" not in result(library.load_rules(file))
    assert result(library.load_rules(file, tags="none")) == STREAM


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("[A='a'] [B='b'] --> [B='b']+.", "my.rules:1:9: with no comma before it"),
        ("|[A='a']\n[B='b']| [] --> [B='b']+.", "my.rules:2:1: with no comma before it"),
        ("@x = [A='a'] [B='b']!.\n@x, @x --> []+, [B='b']+.", "my.rules:1:14: with no comma before it"),
        ("@x = /[[:alpha:]]+/.\n[surface=@x, A=@x] --> [B='b']+.", "my.rules:1:6: Python has no [:alpha:]"),
        ("[], </-{1, 2}/>, [] --> [A='a'].", "my.rules:1:6: a count has no spaces"),
        ("[surface='.*mente'] --> [B='b']+.", "my.rules:1:10: a string matches only its very letters"),
        ("[Lemma='ser'] --> [B='b']+.", "my.rules:1:2: Lemma is taken for a property"),
        ("# nothing yet\n", "my.rules: there are no rules here"),
    ],
)
def test_a_valid_rule_file_that_seems_to_mean_something_else(text, said):
    (message,) = said_by(text)
    assert message.startswith(said)


@pytest.mark.parametrize(
    "text",
    [
        "[A='a'][B='b'], [surface='...'] --> [B='b']+ []+.",
        "[surface='a'] ~[B=/.*/] --> [B='b'].",
        "[[A='a']] [B='b'] [[surface='*']] --> [B='b']+.",
        "'a' [L, 'A'/'a'] [L, 'A'/'b'] --> 'a' [L, 'A'/'a']+.",
    ],
)
def test_a_rule_file_that_means_what_it_says(text):
    assert said_by(text) == []


@pytest.mark.parametrize(
    "pattern",
    [r"[^[:space:]]", r"[a-z&&[^aeiou]]", r"[\w--\d]", r"[A-z]+", r"[ar|er]", r"a\{2\}", r"\<casa\>x*"],
)
def test_a_pattern_of_another_dialect(pattern):
    assert regex_doubt(pattern)


@pytest.mark.parametrize(
    "pattern", [r"\[[:;]\]", r"[|&-]", r"[+--]", r"[\\b]", r"a{1,3}|\{ \}", r"\<\w+\>", r"[A\-z]", r"\[:a:\]"]
)
def test_a_pattern_that_means_what_it_says(pattern):
    assert not regex_doubt(pattern)


@pytest.mark.parametrize("pattern", [r"ka\N{NON-BREAKING HYPHEN}lo", r"ka[\N{NON-BREAKING HYPHEN}]lo"])
def test_a_character_name_with_a_hyphen(pattern):
    rules = library.parse_rules(f"[surface=/{pattern}/] --> [CAT='n']+.")
    (sentence,) = library.read_string("^ka\u2011lo/ka<n>/ka<v>$")
    assert len(rules.apply(sentence)[0].annotations) == 1


def test_definitions_without_any_rule(folder):
    said = rudrico("-r", save("my.rules", "@x = 'a'."), stdin=STREAM).err
    assert said == "my.rules: warning: there are no rules here, but only definitions\n"


def test_what_is_doubted_in_the_files_that_rules_name(folder):
    save("sets.rules", "@upper = /[A-z]+/.")
    save("names.txt", "Ana, Rui, Eva\n")
    first = save(
        "my.rules", "use 'sets.rules'.\n@names = from 'names.txt'.\n[surface=(@upper;@names)] --> [CAT='n']+."
    )
    for _ in ("compiled", "from the cache"):
        used, listed, empty = rudrico(
            "-r", first, "-r", save("more.rules", ""), stdin=STREAM
        ).err.splitlines()
        assert used.startswith("my.rules: warning: sets.rules:1:10: `A-z`")
        assert listed.startswith("my.rules:2:15: warning: in 'names.txt', each whole line is one value")
        assert empty.startswith("more.rules: warning: there are no rules here")
    assert rudrico("check", first, "more.rules").out.count(": warning: ") == 3


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("o/o/DET gato/gato/NOUN\n", "'o/o' is taken for a word"),
        ("o/DET\ngato/NOUN\n\n" * 4, "one word each"),
    ],
)
def test_training_text_of_another_shape(folder, text, said):
    first, _ = rudrico("train", save("corpus.txt", text), "-o", "new.model").err.splitlines()
    assert first.startswith("corpus.txt:1: warning: ") and said in first


def test_a_word_with_a_slash_in_training_text(folder):
    assert "warning" not in rudrico("train", save("c.txt", "o/DET km/h/NOUN a/DET\n"), "-o", "new.model").err


@pytest.mark.parametrize(
    ("text", "format_name"),
    [
        ("<doc><p>O gato dorme.</p></doc>", "xml"),
        ("<doc>O gato dorme.</doc>", "xml"),
        ('<text><sentence><token form="o"/></sentence><sentence><Word name="a"/></sentence></text>', "xml"),
        ("O gato dorme.\n", "apertium"),
        ("O gato dorme.\n", "cg"),
    ],
)
def test_an_input_in_which_no_word_is_found(folder, text, format_name):
    command = ("-r", save("my.rules", NOUN), save("in", text), "--from", format_name)
    for more in ((), ("-j", 2)):
        done = rudrico(*command, *more)
        (message,) = done.err.splitlines()
        assert message.startswith("in: warning: no word was found: ") and done.out == text
    assert "in: error: no word was found" in rudrico(*command, "--to", "conllu", "-o", "out", code=1).err
    assert not (folder / "out").exists()
    with pytest.warns(library.RudricoWarning, match="no word was found"):
        library.read_string(text, format=format_name)


@pytest.mark.parametrize("text", ["", "\n", "<text/>", '<?xml version="1.0"?>\n<text>\n</text>', "[<b>] \0"])
def test_an_empty_text_is_no_mistake(folder, text):
    assert rudrico("-r", save("my.rules", NOUN), stdin=text).err == ""


def test_words_that_an_entity_hides(folder):
    doctype = f"<!DOCTYPE text [<!ENTITY one '<sentence>{WORD}</sentence>'><!ENTITY word '{WORD}'>]>"
    assert rudrico(stdin=f"{doctype}<text><sentence>&word;</sentence></text>").err == ""
    (message,) = rudrico(stdin=f"{doctype}<text>&one;<sentence>{WORD}</sentence></text>").err.splitlines()
    assert "an entity here holds words, which rules cannot reach" in message


@pytest.mark.parametrize(
    "text", ['<sentence><word name="a"><reading pos="n"/></word></sentence>', "^a$ ^b/*b$"]
)
def test_words_without_any_property(folder, text):
    (message,) = rudrico("-r", save("my.rules", NOUN), stdin=text).err.splitlines()
    assert "the rules test CAT, but no word of the input has any property" in message
    guesser = save("guess.rules", f"[surface='a'] --> [surface='a', CAT='nou'].\n1> {NOUN}")
    assert "the rules test" not in rudrico("-r", guesser, stdin=text).err


@pytest.mark.parametrize("reading", ['<id atrib="CAT" value="nou"/>', ""])
def test_rules_that_test_only_offsets_get_no_warning(folder, reading):
    offsets = '<id atrib="LOW" value="0"/><id atrib="HIG" value="0"/>'
    text = f'<sentence><word name="a"><class root="a">{reading}{offsets}</class></word></sentence>'
    done = rudrico("-r", save("my.rules", "[surface='a', LOW='0'] --> [surface='b']."), stdin=text)
    assert (done.err, 'name="b"' in done.out) == ("", True)


def test_the_library_says_once_that_the_rules_see_nothing():
    rules = library.parse_rules("[UPOS='NOUN'] --> [UPOS='NOUN']+.")
    with pytest.warns(library.RudricoWarning, match="the rules test UPOS, but .* tags=") as caught:
        for _ in range(2):
            list(rules.apply_all(library.read_string(STREAM)))
    assert len(caught) == 1


GIELLA = 'DELIMITERS = "<.>" ; SELECT (N Sg) IF (-1 (Det)) ; REMOVE (V) IF (0 (Adj)) (1 (<<<)) ;'
UNMET = "no word of the input has any of this grammar's tags, such as Adj, Det, N, Sg, V:"


@pytest.mark.parametrize("more", [(), ("-j", 2), ("--to", "cg")])
def test_a_grammar_for_another_analyser(folder, more):
    text = "^o/o<det>$ ^rio/rio<n><sg>/rir<vblex>$^./.<sent>$\n"
    said = rudrico("-r", save("g.cg3", GIELLA), *more, save("in", text * 3)).err
    assert said.count(f"g.cg3: warning: {UNMET}") == 1
    assert UNMET not in rudrico("-r", "g.cg3", *more, save("in", text + text.replace("sg", "Sg"))).err


def test_the_library_hears_of_a_grammar_for_another_analyser(folder):
    rules = library.load_rules(save("g.cg3", GIELLA))
    with pytest.warns(library.RudricoWarning, match=UNMET):
        list(rules.apply_all(library.read_string("^rio/rio<n>/rir<vblex>$")))


def test_the_library_hears_of_a_file_of_definitions():
    with pytest.warns(library.RudricoWarning, match="only definitions"):
        library.parse_rules("@Noun = [CAT='nou'].")
