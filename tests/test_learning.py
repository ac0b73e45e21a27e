import json
import random
import re
from pathlib import Path

import pytest
import toy_language as toy
from helpers import SHARED, examples, needs_shared, rudrico, rule_set, save, word, written
from hypothesis import given, settings
from hypothesis import strategies as st

import rudrico as library
from rudrico.core.stats.evidence import Cases, Evidence
from rudrico.core.stats.layout import EDGE_FACT, NEGATED
from rudrico.engine.compiler import compile_rules
from rudrico.engine.engine import Engine
from rudrico.language.printer import rule_text
from rudrico.learning.facts import Facts
from rudrico.learning.phrasing import rules_of
from rudrico.learning.removals import Finding, Removal


def learn(text, gold, *more):
    save("in.xml", written(text, "xml"))
    save("gold.xml", written(gold, "xml"))
    rudrico("learn", "in.xml", "--gold", "gold.xml", "-o", "out.rules", *more)
    warnings = rudrico("check", "-r", "out.rules").out.splitlines()
    if "-->" in Path("out.rules").read_text():
        assert warnings == []
    else:
        assert len(warnings) == 1 and "there are no rules here" in warnings[0]
    with open("out.rules", encoding="utf-8") as file:
        return file.read()


def applied(rules, sentences):
    return [list(each) for each in library.parse_rules(rules).apply_all(map(library.Sentence, sentences))]


def test_rules_generalise_and_are_the_same_every_time(folder):
    train, test = toy.sentences(300), toy.sentences(30, seed=1)
    rules = learn(toy.ambiguous(train), toy.gold(train))
    assert applied(rules, toy.ambiguous(test)) == toy.gold(test)
    assert len(re.findall(r"# support \d+, precision 100.0%\n\d+> ", rules)) == rules.count("-->") <= 3
    assert learn(toy.ambiguous(train), toy.gold(train)) == rules
    assert rudrico("format", "--check", "out.rules").out == ""


def test_only_what_the_users_rules_leave_is_learned(folder):
    train = toy.sentences(300)
    save("mine.rules", "|[CAT='DET']| [CAT='NOUN'] --> [CAT='NOUN']+.")
    rules = learn(toy.ambiguous(train), toy.gold(train), "-r", "mine.rules")
    assert "[CAT='NOUN']-" in rules and "[CAT='VERB']-" not in rules


@pytest.mark.slow
def test_precision_trades_ambiguity_against_errors(folder):
    rng = random.Random(0)
    noisy = [[("bal", "NOUN" if rng.random() < 0.9 else "VERB")] for _ in range(2000)]
    assert "-->" not in learn(toy.ambiguous(noisy), toy.gold(noisy), "--precision", "0.97")
    assert "[CAT='VERB']-" in learn(toy.ambiguous(noisy), toy.gold(noisy), "--precision", "85%")
    assert "-->" not in learn(toy.ambiguous(noisy), toy.gold(noisy), "--kept", "95%")
    assert "[CAT='VERB']-" in learn(toy.ambiguous(noisy), toy.gold(noisy), "--kept", "85%")


@pytest.mark.slow
def test_agreement(folder):
    rng = random.Random(0)
    text, gold = [], []
    for number in range(900):
        own, agrees = rng.choice("abcdef"), rng.random() < 0.7
        other = own if agrees else rng.choice("abcdef".replace(own, ""))
        first = word(f"d{number}", f"d{number} CAT=det G={own}")
        text.append([first, word(f"n{number}", f"n{number} CAT=nou G={other}", f"n{number} CAT=ver")])
        gold.append([first, word(f"n{number}", f"n{number} CAT={'nou' if agrees else 'ver'}")])
    rules = learn(text, gold)
    assert "G=G" in rules
    assert [[a.get("CAT") for a in s[1].annotations] for s in applied(rules, text)] == [
        [s[1].annotations[0].get("CAT")] for s in gold
    ]


def test_contractions_and_expansions(folder):
    def pair(stem):
        text = [
            word("na", "na CAT=pre"),
            word("d'São", "s CAT=ver"),
            word("Paulo", "p CAT=nou"),
            word(f"{stem}-se", f"{stem} CAT=ver"),
        ]
        gold = [
            word("em", "em CAT=pre"),
            word("a", "o CAT=det"),
            word("d'São Paulo", "sp CAT=nou"),
            word(stem, f"{stem} CAT=ver"),
            word("se", "se CAT=pro"),
        ]
        return text, gold

    text, gold = zip(*map(pair, toy.STEMS), strict=True)
    fresh_text, fresh_gold = pair("new")
    assert applied(learn(text, gold), [fresh_text]) == [fresh_gold]


@pytest.mark.slow
@needs_shared
def test_the_recipe_does_not_make_the_tagger_worse(folder):
    sentences = list(library.read(SHARED / "data/ud/en_ewt-train.conllu.gz"))
    library.write(sentences[:600], "train.conllu")
    library.write(sentences[600:900], "test.conllu")
    rudrico("train", "train.conllu", "-o", "m")
    rudrico("analyse", "-m", "m", "train.conllu", "-o", "train.xml", "--held-out")
    rudrico("analyse", "-m", "m", "test.conllu", "-o", "test.xml")
    rudrico("learn", "train.xml", "--gold", "train.conllu", "--kept", "99.7", "-o", "en.rules")
    before, after, alone, together = (
        json.loads(rudrico("eval", *more, "--gold", "test.conllu", "test.xml", "--json").out)
        for more in ([], ["-r", "en.rules"], ["-m", "m"], ["-r", "en.rules", "-m", "m"])
    )
    assert (
        after["summary"]["kept"] > 99 and after["summary"]["ambiguous"] < 0.8 * before["summary"]["ambiguous"]
    )
    assert together["tagger"]["accuracy"] > alone["tagger"]["accuracy"] - 0.2


@settings(max_examples=examples(150))
@given(st.integers(0, 2**32).map(random.Random))
def test_a_rule_says_what_the_search_counted(rng):
    readings = [
        f"{lemma} CAT={own} G={gender}" for lemma, own in zip("xyz", "abc", strict=True) for gender in "mf"
    ]
    sentences = [
        library.Sentence(
            word(rng.choice(["one", "One", "two"]), *rng.sample(readings, rng.randint(1, 3)))
            for _ in range(4)
        )
        for _ in range(40)
    ]
    facts, evidence = Facts(sentences, ["CAT"], (), ()), Evidence()
    facts.agreeing = ["G"]
    words, pairs = [], []
    for own in (sentence.segments for sentence in sentences):
        words += [(), (EDGE_FACT,), *(facts.of(each, 0) for each in own), (EDGE_FACT,), ()]
        pairs += [(), (), *map(facts.between, own, own[1:]), (), (), ()]
    evidence.lay_out(*(list(map(evidence.add_facts, own)) for own in (words, pairs)), facts.is_target_only)
    places = [
        (n, at)
        for n in range(40)
        for at in range(4)
        if {"a", "b"} <= {r.get("CAT") for r in sentences[n][at].annotations}
    ]
    cases = Cases(evidence, [(8 * n + 2 + at, rng.uniform(-1, 1), 0) for n, at in places])
    features = ()
    for _ in range(3):
        taken = {each % NEGATED for each in features}
        options = [
            each.feature for each in cases.extensions(features, 0) if each.feature % NEGATED not in taken
        ]
        features += tuple(rng.sample(options, min(1, len(options))))
    (rule,) = rules_of([Finding(Removal(("CAT", "a"), ("CAT", "b"), False), frozenset(features), 1)], facts)
    engine = Engine(compile_rules(rule_set(rule_text(rule)).rules, ["r"], for_probing=True))
    assert [places[at] for at in cases.close(features)] == [
        (n, at) for n, at in places if engine.probe(0, sentences[n], at)
    ]


@pytest.mark.slow
def test_whole_readings_are_learned_and_rules_have_names(folder):
    text, gold = [], []
    for number in range(200):
        subject, person, lemma = [("I", 1, "go"), ("he", 3, "go"), ("it", 3, "be")][number % 3]
        first = word(subject, f"{subject} CAT=pro")
        text.append([first, word("foi", *(f"{own} CAT=ver P={p}" for own in ("go", "be") for p in (1, 3)))])
        gold.append([first, word("foi", f"{lemma} CAT=ver P={person}")])
    rules = learn(text, gold)
    assert applied(rules, text[:3]) == gold[:3]
    assert "> foi-not-P1-1:" in rules and "P=" not in learn(text, gold, "--ignore", "P").partition("\n\n")[2]


def test_an_accident_is_no_condition(folder):
    """The only errors of the plain rule stand together, before one word."""
    tagged = [[("the", "DET"), ("bal", "NOUN"), (f"w{n % 7}", "ADV")] for n in range(400)]
    tagged[4:7] = [[("the", "DET"), ("bal", "VERB"), ("go", "NUM")]] * 3
    rules = learn(toy.ambiguous(tagged), toy.gold(tagged))
    assert "[CAT='VERB']-" in rules and not re.search("NUM|ADV|'go'", rules)


@pytest.mark.slow
def test_protected_sentences_and_contexts(folder):
    tagged = [[("the", "DET"), ("bal", "NOUN")], [("we", "PRON"), ("run", "V")]] * 100
    text, gold = toy.ambiguous(tagged), toy.gold(tagged)
    verb = toy.ambiguous([[("we", "PRON"), ("bal", "VERB")]])
    assert applied(learn(text, gold), verb) != verb
    for sentence in gold[1::2]:
        sentence[1] = word("run", "run CAT=VERB")
    text[1::2] = gold[1::2]
    text += [[word("a", "a CAT=ADJ"), toy.ambiguous([[("bal", "NOUN")]])[0][0]]] * 100
    gold += toy.gold([[("a", "ADJ"), ("bal", "NOUN")]] * 100)
    for more in (["--protect", save("s", "we/PRON bal/NOUN/VERB -> we bal/VERB")], ["--need-context"]):
        rules = learn(text, gold, *more)
        assert applied(rules, verb) == verb and applied(rules, text[-1:]) == gold[-1:]
