"""`rudrico watch`."""

from __future__ import annotations

import argparse
import gc
import os
from collections.abc import Sequence
from functools import partial

from rudrico.cli import options
from rudrico.cli.gold import aligned_text
from rudrico.cli.terminal import say
from rudrico.core.program import Program
from rudrico.errors import InputError, RudricoError
from rudrico.language.layers import locate
from rudrico.workbench.revisions import Corpus
from rudrico.workbench.watch_server import WatchServer
from rudrico.workbench.watcher import Watcher

_EXAMPLES = """
  rudrico watch -r layers.txt input.xml
  rudrico watch -r layers.txt input.xml --gold gold.conllu --port 8000
"""
_HIGHEST_PORT = 65535


def _port(text: str) -> int:
    if text.isdecimal() and int(text) <= _HIGHEST_PORT:
        return int(text)
    raise argparse.ArgumentTypeError(f"expected a number up to {_HIGHEST_PORT}, not {text!r}")


def _corpus(arguments: argparse.Namespace, program: Program) -> Corpus:
    if arguments.gold:
        return Corpus(*aligned_text(arguments, [program], arguments.properties))
    reading = options.reading_options(arguments, program=program)
    sentences = options.sentences_of(arguments.inputs, reading, program.sees_offsets)
    return Corpus(list(options.seen_by(program, sentences, reading)))


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser(
        "watch", "Serve a page that shows what each save of the rules does.", _EXAMPLES
    )
    parser.add_argument("inputs", nargs="+", metavar="INPUT")
    options.add_rules(parser)
    options.add_gold(parser, required=False)
    parser.add_argument("--port", type=_port, default=0, metavar="N", help="(default: any that is free)")
    options.add_reading(parser)
    arguments = parser.parse_intermixed_args(argv)
    for path in (*map(locate, arguments.rules), *arguments.inputs, *(arguments.gold or ())):
        if not os.path.isfile(path):
            raise InputError("there is no such file, and `watch` cannot use a pipe", path)
    watcher = Watcher(arguments.rules, arguments.rules_encoding, partial(_corpus, arguments))
    try:
        server = WatchServer(watcher, arguments.port)
    except OSError as error:
        raise RudricoError(f"cannot listen on port {arguments.port}: {error.strerror}") from None
    with server:
        watcher.update()
        gc.freeze()  # the corpus stays to the end, so looking for garbage in it only delays an update
        say(f"Open {server.url} in a browser. Ctrl-C ends this.")
        server.run()
