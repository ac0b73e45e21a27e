import json
import random
import re

import toy_language as toy
from helpers import SHARED, needs_shared, parse, rudrico, save, word, written

import rudrico as library


def learn(text, gold, *more):
    save("in.xml", written(text, "xml"))
    save("gold.xml", written(gold, "xml"))
    rudrico("learn", "in.xml", "--gold", "gold.xml", "-o", "out.rules", *more)
    assert rudrico("check", "-r", "out.rules", "--strict").out == ""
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


def test_precision_trades_ambiguity_against_errors(folder):
    rng = random.Random(0)
    noisy = [[("bal", "NOUN" if rng.random() < 0.9 else "VERB")] for _ in range(2000)]
    assert "-->" not in learn(toy.ambiguous(noisy), toy.gold(noisy), "--precision", "0.97")
    assert "[CAT='VERB']-" in learn(toy.ambiguous(noisy), toy.gold(noisy), "--precision", "85%")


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


@needs_shared
def test_english_through_analyse(folder):
    sentences = list(library.read(SHARED / "data/ud/en_ewt-train.conllu.gz"))
    library.write(sentences[:1500], "train.conllu")
    library.write(sentences[1500:1800], "test.conllu")
    rudrico("train", "train.conllu", "-o", "m", "--method", "hmm")
    for part in ("train", "test"):
        rudrico("analyse", "-m", "m", f"{part}.conllu", "-o", f"{part}.xml")
    rudrico("learn", "train.xml", "--gold", "train.conllu", "-o", "en.rules")
    before, after = (
        json.loads(rudrico("eval", *rules, "--gold", "test.conllu", "test.xml", "--json").out)["summary"]
        for rules in ([], ["-r", "en.rules"])
    )
    # The default lets 2% of removals be wrong, and this text has about one removal a word.
    assert after["kept"] > 97.5 and after["ambiguous"] < before["ambiguous"] / 2
    assert len(parse((folder / "test.xml").read_text(), "xml")) == 300
