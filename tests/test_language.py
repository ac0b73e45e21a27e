"""Mistakes in rule files and layer lists, in the rule writer's words."""

import pytest
from helpers import save, word

import rudrico


def problems(text):
    with pytest.raises(rudrico.RuleError) as caught:
        rudrico.parse_rules(text)
    return caught.value.problems


@pytest.mark.parametrize(
    ("text", "column", "advice"),
    [
        ("[a='b'] -> [a='b']+.", 9, "arrow is written"),
        ("[a='b' c='d'] --> []+.", 8, "comma is missing"),
        ("[a!='b'] --> []+.", 3, "NAME=~"),
        ("[a=='b'] --> []+.", 4, "single `=`"),
        ("[a='b';'c'] --> []+.", 7, "parentheses"),
        ("[a=('b','c')] --> []+.", 8, "separated by `;`"),
        ("[a='b',] --> []+.", 8, "last comma"),
        ("[nou] --> []+.", 5, "a name and a value"),
        ("[a=/b] --> []+.", 4, "never closed"),
        ("[a='b'] --> [a='b]+.", 16, "never closed"),
        ("[surface='d'água'] --> []+.", 13, "backslash"),
        ("|[a='b']| --> []+.", 11, "no body"),
        ("[a='b'] --> .", 13, "no consequent"),
        ("|[], ^| [] --> []+.", 6, "open the left context"),
        ("|$| [] --> []+.", 2, "close the right context"),
        ("[a=V]! --> []+.", 4, "under `!`"),
        ("|[a=V]*| [] --> []+.", 5, "repeats"),
        ("[a=~V] --> []+.", 5, "after `=~`"),
        ("[] --> [a='b']!+.", 8, "no meaning"),
        ("[] --> [a=('b';'c')].", 9, "one definite value"),
        ("[a='b'+'c'] --> []+.", 2, "only in a new word"),
        ("[lemma=S] --> S*.", 15, "binds surface=S"),
        ("@A = 'a'. @A = 'b'.", 11, "already defined"),
        ("@A = [a=V].", 9, "cannot hold a variable"),
        ("@A = 'a'. @A --> []+.", 11, "list of values"),
        ("@Noun = []. @Nuon --> []+.", 13, "did you mean @Noun"),
        ("'a' --> 'b'.", 9, "needs a reading"),
        ("|^;~[a='b']| [] --> []+.", 3, "~|[CAT='det']|"),
        ("~[a='b']?, [] --> []+ []+.", 1, "~|[CAT='det']|"),
        ("~|[a=V]| [] --> []+.", 6, "binds nothing"),
        ("[] --> []+ ~|[]|.", 13, "belong before `-->`"),
        ("[]{a='b'} --> []+.", 3, "belong after `-->`"),
        ("[] --> []{}.", 11, "braces are empty"),
        ("[] --> []{a='b'.", 16, "never closed"),
        ("[] --> []-{a='b'}.", 10, "`-` drops"),
        ("[] --> []{+lemma='b'}.", 12, "always one lemma"),
        ("[] --> []{a=('b';'c')}.", 11, "one definite value"),
        ("[], [] --> []{a='b'}.", 12, "change a copy"),
        ("[] --> @1{a='b'}.", 10, "needs its `*`"),
        ("[] --> @2*.", 8, "from @1* to @1*"),
        ("[] --> &[surface='b'].", 10, "has no surface"),
        ("[]{2} --> []+.", 1, "only in a context"),
        ("|[]{3,2}| [] --> []+.", 4, "3"),
        ("<'-'>, [] --> []+.", 1, "between two items"),
        ("[], <->, [] --> []+ []+.", 6, "a string or a pattern"),
        ("use sets.", 5, "needs quotes"),
        ("use 'none.rules'.", 1, "there is no file"),
        ("@A = from 'none.txt'.", 11, "there is no file"),
        (", ".join(["[]"] * 201) + " --> [a='b'].", 1, "limit of 200 items"),
    ],
)
def test_advice(text, column, advice):
    (problem,) = problems(text)
    assert (problem.line, problem.column) == (1, column)
    assert advice in problem.message


def test_several_mistakes_in_one_run():
    text = (
        "[a='b'] --> []+ # no dot\n[a='b'] -> []+.\n[a=b] --> "
        "[]+.\n[] --> []+.\n?\n[] --> []+.\n[] --> [a=V]."
    )
    assert [problem.line for problem in problems(text)] == [1, 2, 3, 5, 7]


def test_a_flood_of_mistakes_is_cut_short():
    assert len(problems("[a] --> .\n" * 5000)) == 51


def test_quoted_and_layered_property_names():
    rules = rudrico.parse_rules("[Number[psor]='Sing', 'a b'='c'] --> [Number[psor]='Sing']+.")
    kept = rudrico.Annotation("x", {"Number[psor]": "Sing", "a b": "c"})
    sentence = rudrico.Sentence([rudrico.Segment("x", [rudrico.Annotation("y"), kept])])
    assert rules.apply(sentence)[0].annotations == (kept,)


def test_lists_nest_and_definitions_reach_later_files(folder):
    save("my rules/definições.rules", "@X = [C='x'].")
    save("my rules/use.rules", "@X --> @X+.")
    save("my rules/inner.txt", "use.rules")
    save(
        "layers.txt", "\ufeff# first\r\n\r\nmy rules\\definic\u0327o\u0303es.rules \xa0\r\nmy rules/inner.txt"
    )
    result = rudrico.load_rules("layers.txt").apply(rudrico.Sentence([word("w", "w C=x", "w C=y")]))
    assert result[0] == word("w", "w C=x")


@pytest.mark.parametrize(
    ("listing", "message"),
    [("# c\nnone.rules", "layers.txt:2:1: error: no rule file 'none.rules'"), ("layers.txt", "names itself")],
)
def test_bad_lists(folder, listing, message):
    with pytest.raises(rudrico.RuleError, match=message):
        rudrico.load_rules(save("layers.txt", listing))
