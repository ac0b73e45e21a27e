"""`rudrico lsp`."""

from __future__ import annotations

from collections.abc import Sequence
from importlib.util import find_spec

from rudrico.cli import options
from rudrico.errors import RudricoError

_EXAMPLES = """
  rudrico lsp
  rudrico lsp -r grammar/all.txt
"""


def main(argv: Sequence[str]) -> None:
    about = "Serve an editor on standard input and output, by the Language Server Protocol."
    parser = options.new_parser("lsp", about, _EXAMPLES)
    about = "the rule set that the files belong to (default: the layers.txt beside each)"
    parser.add_argument("-r", "--rules", action="append", default=[], help=about)
    parser.add_argument("--stdio", action="store_true", help="changes nothing: some editors add it")
    arguments = parser.parse_args(argv)
    if not find_spec("pygls"):
        raise RudricoError("`rudrico lsp` needs the `lsp` extra: pip install '.[lsp]' in a clone")
    from rudrico.workbench.language_server import new_server

    new_server(arguments.rules).start_io()
