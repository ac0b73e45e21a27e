"""Times Giella's chains of grammars beside vislcg3, and counts the words on which each stage differs.

Each stage gets what vislcg3 made of the stage before, so that one difference cannot cause others.
"""

from __future__ import annotations

import argparse
import re
import resource
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import NamedTuple

from timing import RUDRICO, alternate, print_table, user_environment

OURS = RUDRICO + "-vislcg3"
MOST_MEMORY = 8 << 30
SPLITS_AFTER = "mwe-dis"  # cg-mwesplit follows this stage
SHARED_STAGES = ["shared-smi/src/cg3/functions", "shared-smi/src/cg3/dependency"]
CHECKER_STAGES = ("grc-disambiguator", "spellchecker", "grammarchecker")
GREENLANDIC_STAGES = ("kal-pre1", "kal-pre2", "disambiguator", "functions", "dependency")


class Chain(NamedTuple):
    name: str
    text: str
    grammars: list[str]
    share: int = 1  # of so many words, it gets one. vislcg3 takes long over Greenlandic.


CHAINS = [
    Chain(
        "North Sámi",
        "lang-sme/devtools/corpus.morpha.hfstol.txt",
        ["lang-sme/src/cg3/disambiguator", *SHARED_STAGES],
    ),
    Chain(
        "South Sámi",
        "lang-sma/devtools/analysis_check_corpus.morpha.hfsttok.txt",
        ["lang-sma/src/cg3/disambiguator", *SHARED_STAGES],
    ),
    Chain(
        "Faroese",
        "lang-fao/devtools/corpus.morpha.hfstol.txt",
        ["lang-fao/src/cg3/disambiguator", "lang-fao/src/cg3/functions", SHARED_STAGES[1]],
    ),
    Chain(
        "North Sámi checker",
        "lang-sme/devtools/testdata/analysis_check_corpus.morpha.grchk.hfsttok.goldst.txt",
        [
            "lang-sme/src/cg3/valency",
            f"lang-sme/tools/tokenisers/{SPLITS_AFTER}",
            *(f"lang-sme/tools/grammarcheckers/{name}" for name in CHECKER_STAGES),
        ],
    ),
    Chain(
        "Greenlandic",
        "lang-kal/devtools/testdata/analysis_check_corpus.morpha.hfstol.goldst.txt",
        [f"lang-kal/src/cg3/{name}" for name in GREENLANDIC_STAGES],
        share=20,
    ),
]


def cohorts_in(stream: str) -> list[str]:
    return re.split(r'(?m)^(?="<)', stream)[1:]


def copy_grammars(clones: Path, work: Path) -> None:
    """North Sámi includes a generated file. A list for each semantic tag stands in for it."""
    for path in clones.glob("*/**/*.cg3"):
        copy = work / path.relative_to(clones)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(path, copy)
    generated = work / "lang-sme/src/cg3/semsets.cg3"
    if not generated.exists():
        sources = "".join(path.read_text() for path in work.glob("lang-sme/**/*.cg3"))
        tags = sorted(set(re.findall(r"Sem/[\w-]+", sources)))
        lists = [f"LIST {tag} = {tag} ;\n" for tag in tags]
        generated.write_text(f"{''.join(lists)}LIST SEMTAGS = {' '.join(tags)} ;\n")


def output_of(command: list[object], work: Path, text: str = "") -> str:
    words = list(map(str, command))
    options = {"cwd": work, "env": user_environment(work), "timeout": 1000}
    return subprocess.run(words, input=text, capture_output=True, check=True, text=True, **options).stdout


def differing(wanted: str, given: str) -> int:
    pairs = zip(cohorts_in(wanted), cohorts_in(given), strict=True)
    return sum(one != other for one, other in pairs)


def speed_cells(theirs: float, ours: float) -> tuple[str, str, str]:
    return f"{theirs:.2f} s", f"{ours:.2f} s", f"{theirs / ours:.1f}×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("clones", type=Path, help="a folder with giellalt's lang-sme, shared-smi and so on")
    parser.add_argument("--words", type=int, default=20_000, help="the most that a chain gets")
    parser.add_argument("--runs", type=int, default=3)
    arguments = parser.parse_args()
    resource.setrlimit(resource.RLIMIT_AS, (MOST_MEMORY, MOST_MEMORY))
    rows = []
    their_total = 0.0
    our_total = 0.0
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        copy_grammars(arguments.clones, work)
        for chain in CHAINS:
            cohorts = cohorts_in((arguments.clones / chain.text).read_text())
            text = "".join(cohorts[: arguments.words // chain.share])
            for grammar in chain.grammars:
                (work / "in").write_text(text)
                output_of(["cg-comp", f"{grammar}.cg3", "compiled"], work)
                peer, ours = ([program, "-g", "compiled", "-I", "in"] for program in ("vislcg3", OURS))
                wanted = output_of(peer, work)
                from_source = output_of([OURS, "-g", f"{grammar}.cg3", "-I", "in"], work)
                wrong = max(differing(wanted, from_source), differing(wanted, output_of(ours, work)))
                times = alternate({"peer": peer, "ours": ours}, arguments.runs, work)
                their_total += times["peer"].cpu
                our_total += times["ours"].cpu
                stage = Path(grammar).name
                speed = speed_cells(times["peer"].cpu, times["ours"].cpu)
                rows.append((chain.name, stage, f"{len(cohorts_in(text)):,}", str(wrong), *speed))
                text = output_of(["cg-mwesplit"], work, wanted) if stage == SPLITS_AFTER else wanted
    rows.append(("all", "", "", "", *speed_cells(their_total, our_total)))
    print_table(("Chain", "Stage", "Words", "Differ", "vislcg3", "rudrico", "Speed"), rows)


if __name__ == "__main__":
    main()
