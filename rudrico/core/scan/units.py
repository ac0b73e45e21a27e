"""The fields of an Apertium unit, and the unit as cg-proc's options print it.

`^Casas/casa<n><pl>/casar<vblex>$` has three fields, and the second has the runs `casa`, `<n>`, nothing,
`<pl>` and nothing. With -w its lemmas become `Casa` and `Casar`. With -1 only the first reading is printed,
with -n the surface is not, and with -g there are no tags, and no `^` or `$`. Escapes are left as they are
throughout.
"""

from __future__ import annotations


def _tag_end(text: str, at: int) -> int:
    """The `>` of the tag that opens here, or `at` if none does."""
    end = at + 1
    while end < len(text) and text[end] != "<":
        if text[end] == ">":
            return end
        end += 2 if text[end] == "\\" else 1
    return at


def fields_of(text: str) -> list[str]:
    """The text between a unit's `^` and `$`, cut at the slashes that are neither escaped nor in a tag."""
    fields = []
    start = 0
    at = 0
    while at < len(text):
        if text[at] == "\\":
            at += 1
        elif text[at] == "<":
            at = _tag_end(text, at)
        elif text[at] == "/":
            fields.append(text[start:at])
            start = at + 1
        at += 1
    fields.append(text[start:])
    return fields


def runs_of(field: str) -> list[str]:
    """Text and tags in turn, starting and ending with text."""
    runs = []
    start = 0
    at = 0
    while at < len(field):
        if field[at] == "<" and (end := _tag_end(field, at)) > at:
            runs += [field[start:at], field[at : end + 1]]
            start = end + 1
            at = start
        else:
            at += 2 if field[at] == "\\" else 1
    runs.append(field[start:])
    return runs


def is_all_capitals(surface: str) -> bool:
    letters = 0
    for character in surface:
        if character.isalpha():
            if not character.isupper():
                return False
            letters += 1
    return letters > 1


def capitalised(lemma: str, surface: str) -> str:
    """The lemma's first small letter becomes a capital if the surface has one in that place."""
    at = 0
    place = 0  # the same in the surface, whose escapes may be others
    while at < len(lemma) and place < len(surface):
        if lemma[at] == "\\" and at + 1 < len(lemma):
            at += 1
        if surface[place] == "\\" and place + 1 < len(surface):
            place += 1
        if lemma[at].islower():
            if surface[place].isupper():
                return lemma[:at] + lemma[at : at + 1].upper()[:1] + lemma[at + 1 :]
            break
        at += 1
        place += 1
    return lemma


def _recased(reading: str, surface: str, unknown_too: bool) -> str:
    if reading.startswith("*") and not unknown_too:
        return reading  # cg-proc would turn *McDougal into *MCDougal
    runs = runs_of(reading)
    in_capitals = is_all_capitals(surface)
    for at in range(0, len(runs), 2):
        if in_capitals:
            runs[at] = runs[at].upper()
        elif runs[at]:
            runs[at] = capitalised(runs[at], surface)
            break
    return "".join(runs)


def _generated(reading: str, surface: str) -> str:
    text = "".join(runs_of(reading)[::2])
    # To cg-proc, a form that still has the bilingual dictionary's mark of failure was not generated.
    if text.startswith(("@", "\\@")) and not surface.startswith(("@", "\\@")):
        return "#" + text[text.index("@") + 1 :]
    return text


def presented(
    unit: str, copy_case: bool, first_only: bool, no_surface: bool, generation: bool, unknown_too: bool
) -> str:
    """The unit under -w, -1, -n and -g, in that order. With `unknown_too`, -w also recases unknown words."""
    if not (first_only or no_surface or generation) and _has_no_capital(unit):
        return unit
    surface, *readings = fields_of(unit[1 : len(unit) - 1])
    if not readings:  # it has no surface
        return _generated(surface, "") if generation else unit
    if first_only:
        del readings[1:]
    if copy_case:
        readings = [_recased(reading, runs_of(surface)[0], unknown_too) for reading in readings]
    if generation:
        readings = [_generated(reading, surface) for reading in readings]
    text = "/".join(readings if no_surface else [surface, *readings])
    return text if generation else f"^{text}$"


def _has_no_capital(unit: str) -> bool:
    """In its surface."""
    for at in range(len(unit)):
        if unit[at].isupper():
            return False
        if unit[at] == "/" and unit[at - 1] != "\\":
            break
    return True
