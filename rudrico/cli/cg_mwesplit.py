"""`rudrico-cg-mwesplit`, which takes cg-mwesplit's place in a pipe."""

from __future__ import annotations

import argparse
import re
from collections.abc import Sequence

from rudrico.cli import options, running
from rudrico.core.base.texts import Buffer
from rudrico.errors import place
from rudrico.formats.cg.lines import OPENS_COHORT
from rudrico.formats.cg.multiwords import Undecided, split_cohort
from rudrico.formats.options import Options
from rudrico.pipeline.worker import Batch, Job, Worker
from rudrico.version import VERSION

_ABOUT = "Split the words of a CG stream whose readings have the forms of their parts as tags."
_EXAMPLES = """
  hfst-tokenise -g tokeniser.pmhfst | rudrico-vislcg3 -g mwe-dis.cg3 | rudrico-cg-mwesplit
"""


class _SplittingJob(Job):
    def new_worker(self) -> Worker:
        return _SplittingWorker(self)


class _SplittingWorker(Worker):
    def write_batch(self, batch: Batch, output: Buffer) -> None:
        for piece in batch.pieces:
            output.add(piece.gap.encode())
            line = piece.line
            for cohort in re.split(rf"(?<=\n)(?={OPENS_COHORT})", piece.data.decode()):
                try:
                    output.add((split_cohort(cohort) if cohort.count('"<') > 1 else cohort).encode())
                except Undecided as fault:
                    self.warn(f"{place(batch.file, line)}: warning: {fault}")
                    output.add(cohort.encode())
                line += cohort.count("\n")


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("", _ABOUT, _EXAMPLES)
    parser.prog = "rudrico-cg-mwesplit"
    parser.add_argument("input", nargs="?", default="-", help="(default: standard input)")
    parser.add_argument("-V", "--version", action="version", version=f"rudrico {VERSION}")
    arguments = parser.parse_args(argv)
    job = _SplittingJob(Options(input_format="cg", for_grammar=True))
    running.run_job(job, [([arguments.input], "-")], None, argparse.Namespace(jobs=1, scheduler=None))
