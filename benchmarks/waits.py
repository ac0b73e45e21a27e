"""Times what a rule writer waits for, beside the second release: a score, a grammar's first run, a build."""

from __future__ import annotations

import argparse
import subprocess
import tempfile
import time
from pathlib import Path

from releases import CLONE, SECOND_RELEASE, installed
from timing import RUDRICO, alternate, print_table, user_environment
from workload import unpack


def first_demo(commit: str, folder: Path) -> tuple[float, float]:
    """How long `make demo` takes by the clock in a fresh clone, and its longest silence."""
    subprocess.run(["git", "clone", "-q", CLONE, folder], check=True)
    subprocess.run(["git", "checkout", "-q", "--detach", commit], cwd=folder, check=True)
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    started = last_line = time.perf_counter()
    silence = 0.0
    with subprocess.Popen(["make", "demo"], cwd=folder, env=user_environment(folder), **pipes) as process:
        for _ in process.stdout:
            silence = max(silence, time.perf_counter() - last_line)
            last_line = time.perf_counter()
    if process.returncode:
        raise SystemExit(f"make demo failed at {commit}")
    return time.perf_counter() - started, silence


def build_rows(work: Path) -> list[tuple[str, ...]]:
    before, silence_before = first_demo(SECOND_RELEASE, work / "before")
    now, silence = first_demo("HEAD", work / "now")
    return [
        ("`make demo` in a fresh clone", f"{before:.0f} s", f"{now:.0f} s", f"{before / now:.2f}×"),
        ("Its longest silence", f"{silence_before:.0f} s", f"{silence:.0f} s", ""),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "corpus", type=Path, help="a folder with train.xml and train.gold.xml, gzipped or not"
    )
    parser.add_argument("grammar", type=Path, help="the source of a large Constraint Grammar")
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--build", action="store_true", help="also time `make demo` at the last commit")
    arguments = parser.parse_args()
    release = installed(SECOND_RELEASE) / "rudrico"
    with tempfile.TemporaryDirectory() as name:
        work = Path(name)
        text = unpack(arguments.corpus, "train.xml", work)
        score = ["eval", "-r", "pt", "--gold", unpack(arguments.corpus, "train.gold.xml", work), text]
        (work / "word.cg").write_text('"<a>"\n\t"a" N\n')
        kinds = {
            "`eval -r pt`": score,
            "`eval -r pt -m pt`": [*score, "-m", "pt"],
            "The grammar's first run": ["--no-cache", "-r", arguments.grammar.resolve(), "word.cg"],
        }
        warm_up = {program: [program, "-r", "pt", "word.cg"] for program in (str(release), RUDRICO)}
        alternate(warm_up, 1, work)  # fills the rule cache
        rows = []
        for title, options in kinds.items():
            commands = {"before": [release, *options], "now": [RUDRICO, *options]}
            before, now = (timing.cpu for timing in alternate(commands, arguments.runs, work).values())
            rows.append((title, f"{before:.2f} s", f"{now:.2f} s", f"{before / now:.1f}×"))
        if arguments.build:
            rows += build_rows(work)
    print_table(("Work", SECOND_RELEASE, "This checkout", "Speed"), rows)


if __name__ == "__main__":
    main()
