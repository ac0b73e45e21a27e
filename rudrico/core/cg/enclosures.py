"""PARENTHESES: a window is first run without what they enclose, and then again as each enclosure is put back.

`a ( b ( c ) ) d` is run as `a d`, then as `a ( b ) d`, and then whole. A last pass is only for the rules that
have ENCL_FINAL. While an enclosure is hidden, the cohort before it holds it. Enclosures come back from left
to right, whatever their depth, and a parenthesis without a partner is a word like any other.
"""

from __future__ import annotations

from rudrico.core.cg import layout
from rudrico.core.cg.cohorts import Cohort, Window


def hide_all(window: Window, closing: dict[str, str]) -> bool:
    """`closing` has the wordform that closes each opening one. False if the window has no enclosure."""
    any_hidden = False
    for at in range(len(window.cohorts) - 1, 0, -1):  # from the right, so that inner ones go first
        partner = closing.get(window.cohorts[at].wordform)
        if partner is None:
            continue
        stop = at + 1
        while stop < len(window.cohorts) and window.cohorts[stop].wordform != partner:
            stop += 1
        if stop == len(window.cohorts):
            continue
        enclosure = window.cohorts[at : stop + 1]
        del window.cohorts[at : stop + 1]
        for cohort in enclosure:
            cohort.is_hidden = True
            cohort.is_enclosed = True
        holder = window.cohorts[at - 1]
        holder.enclosure = enclosure + (cohort.enclosure or [])  # a quirk: `( a ) ( b )` comes back as one
        cohort.enclosure = None
        any_hidden = True
    if any_hidden:
        window.enclosure_pass = layout.SOME_HIDDEN
        window.renumber()
    return any_hidden


def restore_next(window: Window) -> bool:
    """False if all are back, and the window is then ready for its last pass."""
    for holder in window.cohorts:
        if holder.enclosure is not None:
            enclosure = holder.enclosure
            holder.enclosure = None
            window.cohorts[holder.at + 1 : holder.at + 1] = enclosure
            window.renumber()
            window.left_parenthesis = holder.at + 1
            window.right_parenthesis = holder.at + len(enclosure)
            window.closing_wordform = enclosure[len(enclosure) - 1].wordform
            return True
    window.left_parenthesis = -1
    window.right_parenthesis = -1
    window.enclosure_pass = layout.ALL_RESTORED
    return False


def restore_all(window: Window) -> None:
    while restore_next(window):
        pass
    window.enclosure_pass = layout.NO_ENCLOSURES


def admits(window: Window, cohort: Cohort, enclosure: int) -> bool:
    """Whether a rule with this ENCL_ flag runs on the cohort in the present pass."""
    if window.enclosure_pass == layout.ALL_RESTORED:
        return enclosure == layout.ENCL_FINAL
    if enclosure == layout.ENCL_FINAL:
        return window.enclosure_pass == layout.NO_ENCLOSURES
    return enclosure == layout.ENCL_ANY or window.encloses(cohort) == (enclosure == layout.ENCL_INNER)
