"""Finds the analyser of an Apertium direction. A mode is a shell script, so it is read and never run."""

from __future__ import annotations

import getopt
import os
import shlex
import shutil

from rudrico.errors import InputError, UsageError

_PACKAGES = {"por-cat": "apertium-por-cat"}
# The options of lt-proc that only change the readings, as getopt spells them. The others make it do
# something else than analyse, or drop characters from the words.
_SHORT_OPTIONS = "acewzCIWN:L:M:"
_LONG_OPTIONS = [
    *("analysis", "case-sensitive", "decompose-nouns", "dictionary-case", "null-flush", "careful-case"),
    *("no-default-ignore", "show-weights", "analyses=", "weight-classes=", "compound-max-elements="),
]
_ADVICE = "run its analyser yourself, and pipe the result into rudrico"


def _mode_folders() -> list[str]:
    program = shutil.which("lt-proc")
    prefixes = [os.path.dirname(os.path.dirname(program))] if program else []
    folders = [os.path.join(prefix, "share", "apertium") for prefix in (*prefixes, "/usr/local", "/usr")]
    named = os.environ.get("APERTIUM_DATADIR")
    candidates = [os.path.join(folder, "modes") for folder in ([named] if named else folders)]
    return list(filter(os.path.isdir, candidates))


def _mode_file(direction: str) -> str:
    modes = {
        file.removesuffix(".mode"): os.path.join(folder, file)
        for folder in reversed(_mode_folders())
        for file in os.listdir(folder)
        if file.endswith(".mode")
    }
    if direction in modes:
        return modes[direction]
    if direction in _PACKAGES:
        advice = f"install the package {_PACKAGES[direction]}, or name another with --analyser"
        raise InputError(
            f"plain text needs Apertium's analyser {direction}, which is not installed: {advice}"
        )
    installed = ", ".join(sorted(name for name in modes if "_" not in name)) or "none"
    raise UsageError(
        f"no such analyser: it is neither a file nor an Apertium direction ({installed})", direction
    )


def analyser_of_mode(direction: str) -> tuple[list[str], str]:
    """The options and the transducer of the mode's first command. Raises RudricoError."""
    path = _mode_file(direction)
    try:
        with open(path, encoding="utf-8-sig") as file:
            lines = [line for line in file.read(100_000).splitlines() if not line.lstrip().startswith("#")]
        command = " ".join(line.removesuffix("\\") for line in lines).partition("|")[0]
        program, *arguments = shlex.split(command)
    except (OSError, ValueError):
        raise InputError("cannot find a command in this mode", path) from None
    not_lt_proc = InputError(f"this mode does not start with lt-proc and one transducer: {_ADVICE}", path)
    if os.path.basename(program) != "lt-proc":
        raise not_lt_proc
    given = [each for each in arguments if not each.startswith("$")]  # those are the mode's own arguments
    try:
        options, files = getopt.gnu_getopt(given, _SHORT_OPTIONS, _LONG_OPTIONS)
    except getopt.GetoptError as error:
        option = f"--{error.opt}" if len(error.opt) > 1 else f"-{error.opt}"
        cause = f"this mode runs lt-proc with {option}, which rudrico cannot follow"
        raise InputError(f"{cause}: {_ADVICE}", path) from None
    if len(files) != 1:
        raise not_lt_proc
    return [word for option in options for word in option if word], files[0]
