"""The few sentences that `eval` opens with, for a reader who does not know its terms yet."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from rudrico.workbench.report import Report, Row, percent, wrap


def _figures(report: Report, section: str) -> Row:
    figures = report.get(section)
    return figures if isinstance(figures, Mapping) else {}


def _sentences(report: Report) -> Iterator[str]:
    of_all = _figures(report, "all_words")
    scored = _figures(report, "whole_readings")
    unknown = _figures(report, "unknown_words")
    compared = int(of_all["words"] or 0)
    total = int(_figures(report, "summary")["words"] or 0)
    if not compared:
        yield "No word of the text could be compared with the gold."
        return
    yield (
        f"Of all {compared:,} words, {of_all['kept']:.2f}% have their right reading, and "
        f"{of_all['ambiguous']:.2f}% have more than one reading left."
    )
    if compared < total:
        yield (
            f"The text has {total - compared:,} more ({percent(total - compared, total):.2f}%) that cannot "
            "be compared, because they are joined, or cut otherwise than in the gold."
        )
    if scored["words"] and scored["words"] != compared:
        yield (
            "Rules cannot choose a reading that the analyser does not offer. Without such words, unknown "
            f"words and punctuation, {scored['share_of_all_words']:.2f}% of the words remain, and "
            f"{scored['kept']:.2f}% of those have their right reading."
        )
    if unknown:
        yield (
            f"The analyser does not know {unknown['share_of_all_words']:.2f}% of the words. Of those, "
            f"{unknown['category']:.2f}% have the right category, and {unknown['kept']:.2f}% the right "
            "reading. That asks for the lemma too, and an unknown word has only its own spelling as one."
        )


def verdict(report: Report) -> str:
    """For a report that has whole readings."""
    lines = [line for sentence in _sentences(report) for line in wrap(f"  {sentence}", 2)]
    return "\n".join(["In short", *lines, "", ""])
