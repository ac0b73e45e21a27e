"""Edits, negative contexts, gaps and files: in each format, in the cache, and on the workbench."""

import json

import pytest
from helpers import CASES, ROOT, SAMPLE, SHARED, convert, rudrico, rule_set, save
from test_streams import PT

from rudrico.language.layers import read_sources
from rudrico.pipeline.loading import compile_sources
from rudrico.workbench.lint import lint

XML = (
    '<sentence><word name="a" n="1"><class root="o" p="2"><id atrib="CAT" value="det" q="3"/>'
    '<id atrib="NUM" value="s"/></class></word></sentence>'
)
ROW = "1\ta\to\tDET\tart\tNumber=Sing|PronType=Art\t0\troot\t_\tGloss=the\n\n"


@pytest.mark.parametrize(
    ("format_name", "tags", "before", "result", "old", "new"),
    [
        ("xml", None, XML, "[]{CAT='pro'}", '"det"', '"pro"'),
        ("xml", None, XML, "[]{lemma='<'}", '"o"', '"&lt;"'),
        ("xml", None, XML, "[]{-NUM}", '<id atrib="NUM" value="s"/>', ""),
        ("conllu", None, ROW, "[]{Number='Plur'}", "Sing", "Plur"),
        ("conllu", None, ROW, "[]{+Case='Nom'}", "Number", "Case=Nom|Number"),
        ("conllu", PT, ROW, "[]{NUM='p'}", "Sing", "Plur"),
        ("cg", None, '"<a>" x\n\t"o" det sg #1->0\n\t\t"b" c\n', "[]{CAT='prn'}", "det", "prn"),
        ("cg", PT, '"<é>"\n\t"ser" vbser pri p3 sg @FV\n', "[]{NUM='p'}", "sg", "pl"),
        ("apertium", None, "^a/o<n><f><sg>$", "[]{-TAG='f', +TAG='@S'}", "<f><sg>", "<sg><@S>"),
        ("apertium", PT, "^é/ser<vbser><pri><p3><sg>+o<prn>$", "[]{PER='1'}", "p3", "p1"),
        ("apertium", PT, "^é/ser<vbser><pri><p3><sg>$", "&[CAT='adv']", "$", "/é<adv>$"),
    ],
)
def test_an_edit_changes_nothing_else(format_name, tags, before, result, old, new):
    assert convert(before, format_name, f"[] --> {result}.", tags=tags) == before.replace(old, new)


def test_edits_that_undo_each_other_are_a_loop(folder):
    save("r.rules", "one: [CAT='a'] --> []{CAT='b'}.\ntwo: [CAT='b'] --> []{CAT='a'}.")
    done = rudrico("-r", "r.rules", stdin="^x/x<a><sg>$")
    assert done.out == "^x/x<a><sg>$" and "undoes its own work: one (r.rules:1), two (r.rules:2)" in done.err
    assert "this layer meets a loop" in rudrico("check", "-r", "r.rules").out


def test_a_changed_list_or_used_file_is_noticed(folder):
    save("rules/main.rules", "use 'lib/sets.rules'.\n[lemma=@Listed, CAT=@Cat] --> []{+TAG='hit'}.")
    save("rules/lib/sets.rules", "@Listed = from 'words.txt'. @Cat = 'n'.\n[] --> [surface='never'].")
    save("rules/lib/words.txt", "a\n")

    def hits():
        out = rudrico("-r", "rules/main.rules", stdin="^a/a<n>$ ^b/b<n>$ ^b/b<v>$").out
        return ["hit" in word for word in out.split()]

    assert hits() == hits() == [True, False, False]
    save("rules/lib/words.txt", "b\n")
    assert hits() == [False, True, False]
    save("rules/lib/sets.rules", "@Listed = from 'words.txt'. @Cat = 'v'.")
    assert hits() == [False, False, True]
    (folder / "rules/lib/words.txt").unlink()
    assert "sets.rules:1:16: error: there is no file" in rudrico("-r", "rules/main.rules", SAMPLE, code=1).err


def test_format_leaves_other_files_unread(folder):
    text = "use 'a.rules'.\n@A = from 'a.txt'.\n~|^, @B{0,2}| [lemma=@A], <'-'>, [] --> @1*{-X, +Y='z'}.\n"
    assert rudrico("format", stdin=text.replace(", ", ",")).out == text
    assert rudrico("format", "--upgrade", stdin=text).out == text


@pytest.mark.parametrize(
    ("rule", "repair"),
    [
        ("|[UPOS=DET]| [CAT='a'] --> [CAT='a']+.", "'DET'"),
        ("[CAT='vblex'] --> [CAT='vblex'].", "[CAT='vblex']+"),
        ("|~[CAT='det']?| [CAT='a'] --> [CAT='a']+.", "~|"),
    ],
)
def test_likely_typos_are_named_whenever_the_rules_load(folder, rule, repair):
    save("r.rules", rule)
    first, cached = (rudrico("-r", "r.rules", stdin="^x/x<a>$").err for _ in range(2))
    assert first == cached and first.startswith("r.rules:1:") and repair in first
    assert repair in rudrico("check", "-r", "r.rules").out and repair in rudrico("test", "-r", "r.rules").err


@pytest.mark.slow
def test_good_rules_raise_no_warning():
    for name in ["pt", "pt/names", *map(str, CASES), *map(str, SHARED.glob("bench/layers.txt"))]:
        assert compile_sources(read_sources([name], print)).warnings == [], name


@pytest.mark.parametrize("command", [[], ["trace"], ["check", "--corpus", "in"], ["eval", "--gold", "in"]])
@pytest.mark.slow
def test_rules_that_cannot_see_the_input_say_so_once(folder, command):
    inputs = [save("in", ROW * 3)] * (command[:1] != ["check"])
    assert rudrico(*command, "-r", "pt", "--tags", "none", *inputs).err.count("--tags pt") == 1
    assert "--tags" not in rudrico(*command, "-r", "pt", *inputs).err


def test_a_stream_without_its_map_is_noticed():
    assert "--tags pt" in rudrico("-r", ROOT / "rules/pt", "--tags", "none", stdin="^a/o<det><f><sg>$").err


@pytest.mark.parametrize(
    ("rule", "reason"),
    [
        ("~|[CAT='det']| [CAT='n'] --> [CAT='n']+.", "~|[CAT='det']| forbids it"),
        ("[CAT='n', lemma=L] ~|[], [lemma=L]| --> [CAT='n']+.", "on the right"),
        ("|[CAT='det']{2}| [CAT='n'] --> [CAT='n']+.", "the repeat does not fit"),
        ("[CAT='n'], <'+'>, [] --> [CAT='x'].", "the gap before it is not <'+'>"),
        ("[surface='b'], [surface='c'] --> [CAT='x'].", "name the gap"),
        ("[CAT='n'] --> [CAT='n']{CAT='n'}.", "would change nothing"),
    ],
)
def test_why_not(folder, rule, reason):
    save("r.rules", f"[surface='z'] --> [surface='y'], [surface='a', CAT='det'].\n1> it: {rule}")
    text = "^z/z<x>$ ^b/b<n>/b<v>$-^c/c<n>$ ^d/b<n>$"
    assert reason in rudrico("trace", "-r", "r.rules", "--word", "b", "--why-not", "it", stdin=text).out


def test_trace_and_eval_follow_an_edit(folder):
    save("r.rules", "mend: [CAT='n'] --> [CAT='n']{CAT='adj'}.")
    save("in", "^b/b<n>/b<v>$")
    assert "- b/n/v\n       + b/adj/v" in rudrico("trace", "-r", "r.rules", "in").out
    report = json.loads(
        rudrico("eval", "-r", "r.rules", "in", "--gold", save("gold", "^b/b<n>$"), "--json").out
    )
    assert [(row["rule"], row["removed_right"]) for row in report["rules"]] == [("mend (r.rules:1)", 1)]


def test_examples_can_have_gaps(folder):
    examples = "# test: far/v /-/ se/p -> far-se/v\n# keep: far/v se/p\n# keep: far/v /_&_/ se/p\n"
    save("r.rules", examples + "[CAT='v'], <'-'>, [CAT='p'] --> @1*{surface=@@}.")
    assert rudrico("test", "-r", "r.rules").out == "3 examples, 0 failed\n"


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        ("~|[C='x']*| [C='a'] --> [C='a']+.", "always there"),
        ("|[C='x', C='y']{2}| [C='a'] --> [C='a']+.", "can never match"),
        ("[C='a'] --> @1*.", "can never change"),
        ("[C='a'] --> @1*{C='b'}.", None),
        ("~|[C='x']| [C='a'] --> [C='a']+. [C='a'] --> [C='a']+.", None),
        ("[C='a'] --> [C='a']+. ~|[C='x']| [C='a'] --> [C='a']+.", "shadowed"),
        ("[C='a'], [] --> [C='b']. [C='a'], <'-'>, [] --> [C='c'].", None),
        ("[C='a'] --> [C='a']+. 1> [] --> &[C='b']. 2> [C='a'] --> [C='a']+.", None),
        ("[C='a'] --> []{+T='b'}. 1> [T='a', T='b'] --> [T='a']+.", None),
    ],
)
def test_check(rules, warning):
    found = [each.message for each in lint(rule_set(rules))]
    assert len(found) == bool(warning) and all(warning in message for message in found), found
