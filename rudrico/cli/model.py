"""`rudrico model`."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import say
from rudrico.errors import OutputError, UsageError
from rudrico.files.writing import Output, write_text
from rudrico.taggers.rdr import RdrTagger, TreeTagger
from rudrico.taggers.rdr_files import dictionary_text, tree_text
from rudrico.taggers.split_rules import split_rules
from rudrico.taggers.storage import dictionary_beside, load_model
from rudrico.taggers.trained import Trained
from rudrico.workbench.report import Row, render

_EXAMPLES = """
  rudrico model pt.model
  rudrico model pt.model --tree
  rudrico model pt.model --export pt.RDR
  rudrico model pt/ud --splits -o splits.rules
"""


def _export(tagger: RdrTagger, name: str) -> None:
    path = name if name.lower().endswith(".rdr") else name + ".RDR"
    try:
        dictionary = dictionary_text(tagger)
    except ValueError as error:
        raise OutputError(str(error), path) from None
    with Output(path) as rules_file, Output(dictionary_beside(path)) as dictionary_file:
        rules_file.write(tree_text(tagger.tree.rules).encode())
        dictionary_file.write(dictionary.encode())


def _splits(model: Trained, path: str) -> str:
    if not model.text:
        advice = "train one on a treebank with `rudrico train --method ranker`"
        raise UsageError(f"--splits needs a model that has learned to cut text: {advice}", path)
    splitter = model.text.multiword_splitter()
    if not splitter.counts:
        say(f"{path}: warning: its corpus had no multiword tokens")
    return split_rules(model, splitter)


def _facts_of_text(model: Trained) -> Row:
    facts: dict[str, str | int] = {}
    if model.text:
        facts["multiword tokens"] = len(model.text.split_counts)
    if model.guesser and model.guesser.hints:
        facts["needs the analyser"] = model.guesser.hints.data["name"]
    return facts


def main(argv: Sequence[str]) -> None:
    parser = options.new_parser("model", "Describe a model, print its tree, or export it.", _EXAMPLES)
    parser.add_argument("model", metavar="MODEL")
    actions = parser.add_mutually_exclusive_group()
    actions.add_argument("--tree", action="store_true", help="rdr, hybrid: print the ripple-down tree")
    actions.add_argument("--export", metavar="X.RDR", help="rdr: write RDRPOSTagger's X.RDR and X.DICT")
    actions.add_argument("--splits", action="store_true", help="ranker: print its multiword tokens as rules")
    options.add_output(parser)
    arguments = parser.parse_args(argv)
    model = load_model(arguments.model, say)
    tagger = model.tagger
    method = model.settings.method
    if arguments.splits:
        write_text(arguments.output, _splits(model, arguments.model))
    elif arguments.export and isinstance(tagger, RdrTagger):
        _export(tagger, arguments.export)
    elif arguments.tree and isinstance(tagger, TreeTagger):
        write_text(arguments.output, tree_text(tagger.tree.rules))
    elif arguments.export or arguments.tree:
        raise UsageError(
            f"--tree is for rdr and hybrid models and --export for rdr ones, but this is {method}"
        )
    else:
        facts: Row = {
            "method": method,
            "properties": ", ".join(model.properties) or "(bare tags)",
            "words": len(model.lexicon.entries),
            "tags": " ".join(
                dict.fromkeys(tag.split("|")[0] if model.ranks else tag for tag in model.lexicon.tags)
            ),
            **_facts_of_text(model),
            **({"credit": " ".join(model.credit)} if model.credit else {}),
        }
        write_text(arguments.output, render({"model": facts}, "text"))
