"""The entry point: picks the command, and turns errors into messages and exit codes."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Sequence

from rudrico.cli.terminal import say
from rudrico.core.base.budget import use_huge_pages
from rudrico.core.status import SLOW
from rudrico.errors import RudricoError, UsageError

# Each is a module of this package with a `main(arguments)`, imported only when it is asked for.
COMMANDS = {
    "trace": "show what each rule did, or why one did not apply",
    "find": "show where the left side of a rule matches in a text",
    "watch": "serve a page that shows what each save of the rules does",
    "check": "find mistakes and suspicious rules",
    "test": "run the examples in the rules' comments",
    "format": "print rules in canonical form",
    "lsp": "check and complete rules in an editor",
    "eval": "measure rules or a tagger against gold",
    "learn": "learn rules from gold",
    "train": "train a tagger",
    "tag": "tag tokenised text or CoNLL-U",
    "analyse": "give each word the readings of a model's lexicon",
    "model": "describe a model, or export it",
    "bench": "time rules by layer size, by text size, or one by one",
}
_OTHER_SPELLINGS = {"analyze": "analyse"}
# Before these were commands, `rudrico find` read the file of that name. If there is one, it still does.
_MAY_BE_FILES = ("analyze", "find", "watch", "lsp")
# Freeing these object by object can take a tenth of a run, so the process leaves without doing it.
kept_until_exit: list[object] = []


def run_command(arguments: Sequence[str]) -> int:
    """Gives the exit code: 0 for success, 1 for bad rules or data, 2 for bad usage."""
    first = arguments[0] if arguments else ""
    command = _OTHER_SPELLINGS.get(first, first)
    if command in COMMANDS and not (first in _MAY_BE_FILES and os.path.isfile(first)):
        return _run_module(command, arguments[1:])
    if first.isalpha() and not os.path.exists(first):
        from difflib import get_close_matches

        for meant in get_close_matches(first.lower(), COMMANDS, 1):
            say(f"rudrico: error: there is no command or file {first!r}: did you mean `rudrico {meant}`?")
            return 2
    return _run_module("apply", arguments)


def _run_module(name: str, arguments: Sequence[str]) -> int:
    try:
        code: int | None = __import__(f"rudrico.cli.{name}", fromlist=["main"]).main(arguments)
        return code or 0
    except RudricoError as error:
        say(str(error))
        return 2 if isinstance(error, UsageError) else 1
    except BrokenPipeError:
        return 0
    except MemoryError:
        say("rudrico: error: out of memory")
        return 1
    except KeyboardInterrupt:
        return 130


def cg_proc() -> None:
    main(lambda arguments: _run_module("cg_proc", arguments))


def vislcg3() -> None:
    main(lambda arguments: _run_module("vislcg3", arguments))


def cg_mwesplit() -> None:
    main(lambda arguments: _run_module("cg_mwesplit", arguments))


def main(run: Callable[[Sequence[str]], int] = run_command) -> None:
    # The tables are large, long-lived and without cycles, so looking for garbage among them is wasted.
    gc.set_threshold(1_000_000, 10, 10)
    use_huge_pages()
    if SLOW and "--version" not in sys.argv:
        say(f"rudrico: warning: {SLOW}")
    code = run(sys.argv[1:])
    if kept_until_exit:
        os._exit(code)
    sys.exit(code)
