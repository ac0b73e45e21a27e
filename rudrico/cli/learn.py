"""`rudrico learn`."""

from __future__ import annotations

import argparse
import os
import shlex
import textwrap
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.gold import aligned_text
from rudrico.cli.terminal import Progress, counted, say
from rudrico.files.writing import Output
from rudrico.learning.learner import Lesson, learn
from rudrico.learning.material import Passage, applied
from rudrico.model import printable
from rudrico.pipeline.loading import engine_for

_EXAMPLES = """
  rudrico learn train.xml --gold train.gold.xml -o learned.rules
  rudrico learn train.xml --gold train.conllu --tags pt -r mine.rules --precision 0.95 -o more.rules
"""


def _check_of(lesson: Lesson) -> str:
    record = lesson.held_out
    if not record.support:
        return "The held-out sentences gave no removal to check."
    where = f"on {counted(lesson.held_out_sentences, 'held-out sentence')}"
    return (
        f"In a trial {where}, {100 * record.precision:.2f}% of "
        f"{counted(record.support, 'removal')} were right."
    )


def _header(arguments: argparse.Namespace, lesson: Lesson) -> str:
    """Paths are cut to their names, so that the file is the same wherever it is made."""
    words = [os.path.basename(path) for path in arguments.inputs]
    for flag, paths in (("--gold", arguments.gold), ("-r", arguments.rules), ("--tags", [arguments.tags])):
        words += [word for path in paths if path for word in (flag, os.path.basename(path))]
    words += ["--properties", ",".join(arguments.properties)] if arguments.properties else []
    words += ["--precision", f"{arguments.precision:g}"]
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


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser(
        "learn", "Learn layered, readable rules from analysed text and its gold.", _EXAMPLES
    )
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="analysed text (default: standard input)")
    options.add_gold(parser, required=True)
    options.add_rules(parser, required=False)
    about = "the share of all removals that must be right on held-out sentences (default: %(default)s)"
    add("--precision", type=options.share, default=0.98, metavar="SHARE", help=about)
    about = "a line for the file's header, such as whose corpus this is"
    add("--credit", type=options.user_text, action="append", default=[], metavar="TEXT", help=about)
    options.add_output(parser)
    options.add_reading(parser)
    arguments = parser.parse_intermixed_args(argv)
    own = engine_for(options.program_of(arguments))
    with Output(arguments.output) as output, Progress(unit="layer") as progress:
        sentences, links, criteria = aligned_text(arguments, [own.program], arguments.properties)
        passages, properties = list(map(Passage, sentences, links)), criteria.properties
        lesson = learn(applied(own, passages), properties, arguments.precision, progress.stage)
        output.write((_header(arguments, lesson) + lesson.text()).encode())
    sizes = [len(layer.rules) for layer in lesson.layers if layer.rules]
    say(f"learned {counted(sum(sizes), 'rule')} in {counted(len(sizes), 'layer')}. {_check_of(lesson)}")
