"""`rudrico learn`."""

from __future__ import annotations

import argparse
import os
import shlex
import textwrap
from collections.abc import Iterator, Sequence

from rudrico.cli import options
from rudrico.cli.gold import aligned_text
from rudrico.cli.terminal import Progress, counted, say
from rudrico.engine.engine import Engine
from rudrico.files.writing import Output
from rudrico.learning.learner import Aim, Lesson, learn
from rudrico.learning.material import Passage, applied
from rudrico.model import Sentence, printable
from rudrico.pipeline.loading import engine_for
from rudrico.workbench.history import histories
from rudrico.workbench.labelled import Labelled, read_labelled

_EXAMPLES = """
  rudrico learn train.xml --gold train.gold.xml -o learned.rules
  rudrico learn train.xml --gold train.conllu --tags pt -r mine.rules --precision 0.95 -o more.rules
"""


def _check_of(lesson: Lesson) -> str:
    trial = lesson.trial
    if not trial.removals.support:
        return "The held-out sentences gave no removal to check."
    where = counted(trial.sentences, "held-out sentence")
    removals = counted(trial.removals.support, "removal")
    return (
        f"In a trial on {where}, {100 * trial.removals.precision:.2f}% of {removals} were right, "
        f"and {100 * trial.words.precision:.2f}% of words kept their reading."
    )


def _header(arguments: argparse.Namespace, lesson: Lesson) -> str:
    """Paths are cut to their names, so that the file is the same wherever it is made."""
    words = [os.path.basename(path) for path in arguments.inputs]
    named = {"--gold": arguments.gold, "-r": arguments.rules, "--protect": arguments.protect}
    for flag, paths in (*named.items(), ("--tags", [arguments.tags]), ("--analyser", [arguments.analyser])):
        words += [word for path in paths if path for word in (flag, os.path.basename(path))]
    lists = {
        "--properties": arguments.properties,
        "--features": arguments.features,
        "--ignore": arguments.ignore,
    }
    for flag, names in lists.items():
        words += [flag, ",".join(names)] if names else []
    for flag, share in (("--precision", arguments.precision), ("--kept", arguments.kept)):
        words += [flag, f"{share:g}"] if share is not None else []
    words += ["--need-context"] * arguments.need_context + ["--only-choose"] * arguments.only_choose
    paragraphs = [
        "Learned by: rudrico learn " + shlex.join(words),
        *arguments.credit,
        "Run these after the rules that they were learned with." if arguments.rules else "",
        f"Support and precision are counted on the training text. {_check_of(lesson)}",
    ]
    lines = [
        line for text in paragraphs for line in textwrap.wrap(printable(text), 108, break_on_hyphens=False)
    ]
    return "".join(f"# {line}\n" for line in lines) + "\n"


def _protected(arguments: argparse.Namespace, engine: Engine) -> Iterator[tuple[Labelled, Sentence]]:
    """Each with what the user's rules make of it."""
    reading = options.reading_options(arguments, program=engine.program)
    labelled = [each for path in arguments.protect for each in read_labelled(path, reading, say)]
    for each, history in zip(labelled, histories(engine, [each.sentence for each in labelled]), strict=True):
        for fault in each.faults(history):
            say(fault.replace(": error: ", ": warning: ", 1))
        yield each, history.result


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser(
        "learn", "Learn layered, readable rules from analysed text and its gold.", _EXAMPLES
    )
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="analysed text (default: standard input)")
    options.add_gold(parser, required=True)
    options.add_rules(parser, required=False)
    about = "the share of removals that must be right on held-out sentences (default: 0.98, unless --kept)"
    add("--precision", type=options.share, metavar="SHARE", help=about)
    about = "the share of words that must keep their right reading there, -r's errors included"
    add("--kept", type=options.share, metavar="SHARE", help=about)
    about = "sentences with labelled words, as in `Eu o/pro amo/ver`, whose readings no rule may take"
    add("--protect", action="append", default=[], metavar="FILE", help=about)
    add("--ignore", type=options.names, default=[], metavar="A,B", help="properties that no rule may name")
    add("--only-choose", action="store_true", help="learn no joins or splits")
    add("--need-context", action="store_true", help="learn no rule that looks only at the word itself")
    about = "a line for the file's header, such as whose corpus this is"
    add("--credit", type=options.user_text, action="append", default=[], metavar="TEXT", help=about)
    options.add_output(parser)
    options.add_reading(parser)
    arguments = parser.parse_intermixed_args(argv)
    if arguments.precision is None and arguments.kept is None:
        arguments.precision = 0.98
    aim = Aim(
        arguments.precision or 0,
        arguments.kept or 0,
        arguments.need_context,
        arguments.only_choose,
        arguments.ignore,
    )
    engine = engine_for(options.program_of(arguments))
    with Output(arguments.output) as output, Progress(unit="layer") as progress:
        protected = list(_protected(arguments, engine))
        sentences, links, criteria = aligned_text(arguments, [engine.program], arguments.properties)
        passages = applied(engine, list(map(Passage, sentences, links)))
        lesson = learn(passages, protected, criteria, aim, progress.stage)
        output.write((_header(arguments, lesson) + lesson.text()).encode())
    sizes = [len(layer.rules) for layer in lesson.layers if layer.rules]
    say(f"learned {counted(sum(sizes), 'rule')} in {counted(len(sizes), 'layer')}. {_check_of(lesson)}")
