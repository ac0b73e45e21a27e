"""How time and memory grow with the length of a sentence, for rules that are hard on a matcher."""

from __future__ import annotations

import random
import tempfile
from pathlib import Path

from timing import RUDRICO, alternate, print_table

RULES = {
    "A dozen optional items": f"|{', '.join(['[]?'] * 12)}, [CAT='z']| [CAT='a'] |[]?, []?| --> [CAT='a']+.",
    "Four variables": "|[CAT=C, G=G], [N=N, lemma=L]| [CAT=C, N=N] |[G=G, lemma=L]| --> [CAT=C, N=N, G=G]+.",
    "`*` with no barrier": "|[CAT='z']!, ~[CAT='pun']*| [CAT='a'][CAT='b'] --> [CAT='a']+.",
    "`*` with variables, a barrier every 25 words": (
        "|[CAT='z', G=G], ~[CAT='pun']*| [CAT='a', G=G] --> [G=G]+."
    ),
}


def sentence(length: int, barriers: bool) -> str:
    """One word in ten is plain, and the others have 30 readings."""
    rng = random.Random(0)

    def cohort(index: int) -> str:
        category = "pun" if barriers and index % 25 == 24 else "z" if index % 10 == 0 else None
        readings = [
            (
                f'\t"l{rng.randrange(6)}" CAT={category or rng.choice("abcd")} '
                f"G={rng.randrange(3)} N={rng.randrange(3)}\n"
            )
            for _ in range(1 if category else 30)
        ]
        return f'"<w{index}>"\n' + "".join(readings)

    return "".join(map(cohort, range(length)))


def main() -> None:
    rows = []
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        for title, rule in RULES.items():
            (work / "r.rules").write_text(rule)
            commands: dict[str, list[object]] = {}
            for length in (1, 500, 5000):
                (work / f"{length}.cg").write_text(sentence(length, "barrier every" in title))
                commands[str(length)] = [RUDRICO, "-r", "r.rules", "--max-words", length, f"{length}.cg"]
            empty, short, long = alternate(commands, 3, work).values()
            cells = [f"{t.cpu - empty.cpu:.2f} s, {t.megabytes:.0f} MB" for t in (short, long)]
            rows.append((title, *cells, f"{(long.cpu - empty.cpu) / (short.cpu - empty.cpu):.1f}×"))
    print_table(("Rule", "500 words", "5,000 words", "Time grows"), rows)


if __name__ == "__main__":
    main()
