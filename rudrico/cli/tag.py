"""`rudrico tag`."""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence

from rudrico.cli import options
from rudrico.cli.main import kept_until_exit
from rudrico.cli.terminal import say
from rudrico.errors import InputError, OutputError, UsageError
from rudrico.files.writing import Output
from rudrico.formats.base import Options, Unreadable, Unwritable
from rudrico.formats.reader import Reader
from rudrico.formats.text import check_tags, split_line, tagged_line
from rudrico.model import nfc
from rudrico.taggers.storage import load_model
from rudrico.taggers.trained import Trained

_EXAMPLES = """
  echo 'O canto da casa' | rudrico tag -m pt.model
  rudrico tag -m pt.model dev.conllu -o tagged.conllu
  rudrico tag -m pt-upos.RDR text.txt --explain
"""


def _explained(model: Trained, words: Sequence[str]) -> str:
    from rudrico.taggers.rdr import TreeTagger
    from rudrico.taggers.rdr_files import rule_text

    if not isinstance(model.tagger, TreeTagger):
        raise UsageError(
            f"--explain needs a model with a tree (rdr or hybrid), and this is {model.settings.method}"
        )
    entries = model.tagger.entries(list(map(nfc, words)))
    lines = []
    for word, entry, path in zip(words, entries, model.tagger.tree.paths(entries), strict=True):
        lines += [
            f"{word}/{path[-1].tag if path else entry[0]} (initially {entry[0]})",
            *map(rule_text, path),
        ]
    return "\n".join([*lines, "", ""])


def _tagged_text(reader: Reader, model: Trained, explain: bool) -> Iterator[str]:
    """Plain words need none of the pipeline's objects, and are tagged several times faster without them."""
    for pieces in reader.batches():
        lines = []
        for gap, text, line, _, _ in pieces:
            try:
                words, separator = split_line(text or gap)
            except Unreadable as fault:
                raise InputError(fault.message, reader.name, line) from None
            lines.append(
                _explained(model, words) if explain else tagged_line(words, model.tag(words), separator)
            )
        yield "".join(lines)


def _tagged_conllu(reader: Reader, model: Trained) -> Iterator[bytes]:
    from rudrico.pipeline.worker import Batch, Job, Worker
    from rudrico.taggers.stages import Retagger

    worker = Worker(Job(reader.options, last_stage=Retagger(model, "UPOS")))
    for pieces in reader.batches():
        result = worker.process(Batch(reader.name, reader.format, reader.format, pieces))
        yield bytes(result.data)
        if result.error:
            raise result.error


def _output_of(reader: Reader, model: Trained, arguments: argparse.Namespace) -> Iterator[bytes]:
    if reader.format == "conllu" and not arguments.explain:
        return _tagged_conllu(reader, model)
    if reader.format == "conllu":
        return (
            _explained(model, [word.surface for word in sentence]).encode() for sentence in reader.sentences()
        )
    if reader.format != "text":
        advice = (
            "To choose among its readings, use `rudrico -m MODEL INPUT`; if it is plain text, add --from text"
        )
        raise InputError(
            f"`tag` reads tokenised text or CoNLL-U, and this is {reader.format}. {advice}", reader.name
        )
    try:
        check_tags(model.lexicon.tags)
    except Unwritable as fault:
        raise OutputError(str(fault), arguments.model) from None
    return map(str.encode, _tagged_text(reader, model, arguments.explain))


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("tag", "Tag CoNLL-U, or tokenised text with a sentence a line.", _EXAMPLES)
    add = parser.add_argument
    add("inputs", nargs="*", metavar="INPUT", help="(default: standard input)")
    add("-m", "--model", required=True, help="a trained model, or RDRPOSTagger's X.RDR with X.DICT beside it")
    add("--explain", action="store_true", help="rdr, hybrid: print the path of rules that decided each word")
    options.add_output(parser)
    options.add_source(parser, ("text", "conllu"))
    arguments = parser.parse_intermixed_args(argv)
    model = load_model(arguments.model, say)
    kept_until_exit[:] = [model]
    reading = Options(input_format=arguments.input_format, encoding=arguments.encoding, plain_format="text")
    with Output(arguments.output) as output:
        ending = b""
        for path in arguments.inputs or ["-"]:
            reader = Reader(path, reading, say)
            output.write(reader.cutter.separator(ending.decode(errors="replace")).encode() if ending else b"")
            for data in _output_of(reader, model, arguments):
                output.write(data)
                ending = data[-9:] or ending
