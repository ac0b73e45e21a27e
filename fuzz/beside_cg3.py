"""Runs random grammars here and in vislcg3, and says how many of them give another result."""

import argparse
import sys
from collections import Counter
from pathlib import Path
from random import Random

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

import grammar_strategies
from drawing import Writer
from grammars import DIFFERS, verdict


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("count", type=int)
    parser.add_argument("--first", type=int, default=0, help="the seed of the first case")
    parser.add_argument("--without", nargs="+", default=[], choices=grammar_strategies.FEATURES)
    parser.add_argument("--show", action="store_true", help="print each case that differs")
    arguments = parser.parse_args()
    features = [each for each in grammar_strategies.FEATURES if each not in arguments.without]
    verdicts: Counter[str] = Counter()
    for seed in range(arguments.first, arguments.first + arguments.count):
        case = grammar_strategies.case(Writer(Random(seed)), features, 25, ["cg"], longest=14)
        outcome = verdict(case)
        verdicts[outcome] += 1
        if outcome == DIFFERS and arguments.show:
            print(f"# Seed {seed}", case.grammar, case.text, sep="\n")
    print(", ".join(f"{name}: {count:,}" for name, count in verdicts.most_common()))


if __name__ == "__main__":
    main()
