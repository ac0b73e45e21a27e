"""The lists of tags from which rules make new readings and cohorts.

In such a list, each wordform starts a cohort, and each baseform a reading of it:

    SPLITCOHORT ("<de>" "de" pr c->2 "<o>" "o" det * 2->p) ("<do>") ;

`*` stands for the tags of the cohort that the rule acts on. SPLITCOHORT also takes `2->1` for a part's
parent, `->p` for the part that gets the old cohort's parent, `c->` for the one that gets its children, and
`R:*` for the one that gets its relations.
"""

from __future__ import annotations

import re

from rudrico.core.cg.tag_syntax import is_baseform, is_wordform

OLD_PARENT = "p"
_HEIR_OF_CHILDREN = ("c", "d")
_LINK = r"([0-9]+|[cd])(?:->|→)([0-9]{1,9}|[pm])"

Reading = tuple[str, tuple[str, ...]]  # its baseform and its tags


class WrongRecipe(Exception):
    """Its argument is the cause."""


class CohortRecipe:
    def __init__(self, wordform: str) -> None:
        self.surface = wordform[len('"<') : -len('>"')]
        self.tags: list[str] = []
        self.parent = ""  # the number of another part, or OLD_PARENT, if the recipe says
        self.takes_children = False
        self.takes_relations = False


def readings_in(tags: list[str], old_tags: tuple[str, ...]) -> list[Reading]:
    readings: list[tuple[str, list[str]]] = []
    for tag in tags:
        if is_baseform(tag):
            readings.append((tag, []))
        elif not readings:
            raise WrongRecipe(f"a new reading starts with its lemma in quotes, and {tag} stands before that")
        else:
            _, of_reading = readings[-1]
            of_reading += old_tags if tag == "*" else [tag]
    return [(baseform, tuple(of_reading)) for baseform, of_reading in readings]


def cohorts_in(tags: list[str], has_links: bool) -> list[CohortRecipe]:
    recipes: list[CohortRecipe] = []
    for tag in tags:
        if is_wordform(tag):
            recipes.append(CohortRecipe(tag))
        elif not recipes:
            raise WrongRecipe(f'a new word starts with its form, such as "<a>", and {tag} stands before that')
        elif has_links and tag == "R:*":
            recipes[-1].takes_relations = True
        elif has_links and (link := re.fullmatch(_LINK, tag)):
            recipes[-1].takes_children = link[1] in _HEIR_OF_CHILDREN
            recipes[-1].parent = link[2] if link[2].isdecimal() else OLD_PARENT
        else:
            recipes[-1].tags.append(tag)
    if not recipes:
        raise WrongRecipe('a new word needs its form, such as "<a>"')
    return recipes
