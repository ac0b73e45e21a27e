"""RDRPOSTagger's .RDR and .DICT files. They look like Python, and are only ever read as data."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.errors import ModelError
from rudrico.taggers.lexicon import Lexicon
from rudrico.taggers.rdr import DEFAULTS, RdrTagger
from rudrico.taggers.ripple import KEYS, RippleRule

_ROOT = 'True : object.conclusion = "NN"'
_TEST = r'object\.(\w+) == "(\S*)"'
_RULE = re.compile(rf'(?P<tests>{_TEST}(?: and {_TEST})*) : object\.conclusion = "(?P<tag>\S*)"')
_OTHER_EMPTY_VALUES = ("<W>", "<T>", "<SFX>")
_MOST_RULES = 50_000


def _read_rules(text: str, file: str) -> list[RippleRule]:
    root, *lines = text.split("\n")
    if not root.startswith("True"):
        raise ModelError(f"this is not an RDRPOSTagger tree, which starts with `{_ROOT}`", file, 1)
    rules: list[RippleRule] = []
    for number, line in enumerate(lines, 2):
        plain = " ".join(line.split())
        if not plain or plain.startswith("cc"):
            continue
        match = _RULE.fullmatch(plain)
        if not match or not line.startswith("\t"):
            example = 'object.word == "a" : object.conclusion = "DET"'
            raise ModelError(
                f"the model is damaged: a rule is tabs and then, for example, {example}", file, number
            )
        if len(rules) == _MOST_RULES:
            raise ModelError(f"the tree has more than the limit of {_MOST_RULES:,} rules", file, number)
        tests = re.findall(_TEST, match["tests"])
        known = {key: "" if value in _OTHER_EMPTY_VALUES else value for key, value in tests if key in KEYS}
        rules.append(RippleRule(len(line) - len(line.lstrip("\t")), known, match["tag"] or "<T>"))
    return rules


def _read_dictionary(text: str, file: str) -> dict[str, str]:
    dictionary = {}
    for number, line in enumerate(text.split("\n"), 1):
        fields = line.split()
        if len(fields) == 1:
            raise ModelError("the model is damaged: an entry is a word and a tag", file, number)
        if fields:
            word = fields[0]
            dictionary[word] = fields[1]
    for default in DEFAULTS:
        if default not in dictionary:
            raise ModelError(f"the model is damaged: it has no entry {default}", file)
    return dictionary


def read_rdr(rules_text: str, rules_file: str, dictionary_text: str, dictionary_file: str) -> RdrTagger:
    rules = _read_rules(rules_text, rules_file)
    dictionary = _read_dictionary(dictionary_text, dictionary_file)
    tags = dict.fromkeys([*dictionary.values(), *(rule.tag for rule in rules)])
    numbers = {tag: number for number, tag in enumerate(tags)}
    entries = {
        word: [numbers[tag], 1, ""]
        for word, tag in dictionary.items()
        if word not in DEFAULTS and not word.startswith(".*")
    }
    lexicon = Lexicon({"tags": list(tags), "entries": entries})
    return RdrTagger({"dictionary": dictionary, "rules": rules}, lexicon)


def rule_text(rule: RippleRule) -> str:
    tests = " and ".join(f'object.{key} == "{value}"' for key, value in rule.tests.items())
    return (
        "\t" * rule.depth
        + f'{tests or "object.anything == " + 2 * chr(34)} : object.conclusion = "{rule.tag}"'
    )


def tree_text(rules: Sequence[RippleRule]) -> str:
    return "".join(line + "\n" for line in (_ROOT, *map(rule_text, rules)))


def dictionary_text(tagger: RdrTagger) -> str:
    """Raises ValueError for a tag that the format cannot hold."""
    for tag in tagger.lexicon.tags:
        if len(tag.split()) != 1:
            raise ValueError(f"RDRPOSTagger's files cannot hold the space in the tag {tag!r}")
    return "".join(f"{word} {tag}\n" for word, tag in tagger.dictionary.items())
