"""The analysers of plain text: lttoolbox's lt-proc with a transducer, and the lexicon of a model."""

from __future__ import annotations

import contextlib
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from typing import IO
from weakref import WeakSet

from rudrico.errors import InputError, UsageError, Warn
from rudrico.formats.apertium.blanks import escaped, run_without, unescape
from rudrico.formats.options import Analyser, Options

_UNIT = re.compile(rf"\\[^\0]|\^({run_without('/$')})({run_without('$')})\$")
_UNIT_WITHOUT_ESCAPES = re.compile(r"\^([^/$]*+)(/[^$]*+)\$")
# lt-proc writes each answer by itself, and waking for each would take a tenth of its time again.
_ANSWERS_WORTH_A_PAUSE = 100
_PAUSE_SECONDS = 0.003
_ANALYSIS_FLAGS = {"-w", "-e", "-c", "-a"}  # of a mode's own, those that only change the readings
_PACKAGES = {"por-cat": "apertium-por-cat"}
# A number, an address, a word with what may stand inside one, dots, or any other grapheme.
_TOKEN = (
    r"\d+(?:[.,:/]\d+)+|(?:https?://|www\.)\S*[\w/]|[\w.+-]{1,64}@\w+(?:[.-]\w+)+"
    r"|[\p{Han}\p{Hiragana}]|[\w--[\p{Han}\p{Hiragana}]]+(?:[-'’][\w--[\p{Han}\p{Hiragana}]]+)*|\.{2,}|(?!\s)\X"
)


_INPUTS: WeakSet[IO[bytes] | None] = WeakSet()


def _close_inputs() -> None:
    """While a forked worker held its input open, lt-proc would wait for more."""
    for pipe in filter(None, _INPUTS):
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inputs)


def open_analyser(name: str, options: Options, warn: Warn) -> Analyser:
    """`name` is a transducer, a model or an installed Apertium direction. Raises RudricoError."""
    if not os.path.exists(name) or (os.path.isdir(name) and os.sep not in name):
        return _LtProc(_mode_arguments(name))
    try:
        with open(name, "rb") as file:
            head = file.read(len(b"LTTB"))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", name) from None
    if head == b"LTTB":
        return _LtProc(["-w", os.path.abspath(name)])
    if head.startswith((b"\x1f\x8b", b"{")) or name.lower().endswith(".rdr"):
        return _LexiconAnalyser(name, options, warn)
    # lt-proc would take any file for a transducer, and find no word in it.
    raise InputError("this is neither a model nor a transducer from lt-comp 3.5 or later", name)


def _mode_folders() -> list[str]:
    program = shutil.which("lt-proc")
    prefixes = [os.path.dirname(os.path.dirname(program))] if program else []
    folders = [os.path.join(prefix, "share", "apertium") for prefix in (*prefixes, "/usr/local", "/usr")]
    named = os.environ.get("APERTIUM_DATADIR")
    candidates = [os.path.join(folder, "modes") for folder in ([named] if named else folders)]
    return list(filter(os.path.isdir, candidates))


def _mode_arguments(direction: str) -> list[str]:
    """A mode is a shell script, so it is only read: for the transducer of its first command."""
    modes = {
        file.removesuffix(".mode"): os.path.join(folder, file)
        for folder in reversed(_mode_folders())
        for file in os.listdir(folder)
        if file.endswith(".mode")
    }
    if direction in _PACKAGES and direction not in modes:
        advice = f"install the package {_PACKAGES[direction]}, or name another with --analyser"
        raise InputError(
            f"plain text needs Apertium's analyser {direction}, which is not installed: {advice}"
        )
    if direction not in modes:
        installed = ", ".join(sorted(name for name in modes if "_" not in name)) or "none"
        raise UsageError(
            f"no such analyser: it is neither a file nor an Apertium direction ({installed})", direction
        )
    try:
        with open(modes[direction], encoding="utf-8") as file:
            program, *arguments = shlex.split(file.read(100_000).partition("|")[0])
    except (OSError, ValueError):
        raise InputError("cannot find a command in this mode", modes[direction]) from None
    files = [each for each in arguments if not each.startswith(("-", "$"))]
    if os.path.basename(program) != "lt-proc" or len(files) != 1:
        advice = "run its analyser yourself, and pipe the result into rudrico"
        raise InputError(
            f"this mode does not start with lt-proc and one transducer: {advice}", modes[direction]
        )
    return [*(each for each in arguments if each in _ANALYSIS_FLAGS), files[0]]


def _words_in(answer: str) -> list[tuple[str, str]]:
    if "\\" not in answer:
        return _UNIT_WITHOUT_ESCAPES.findall(answer)
    return [(unescape(surface), readings) for surface, readings in _UNIT.findall(answer) if readings]


class _LtProc(Analyser):
    """Each sentence is a request that ends in a NUL."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self._transducer = arguments[-1]
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                ["lt-proc", "-z", *arguments],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=self._messages,
            )
        except OSError as error:
            self._messages.close()
            raise InputError(
                f"cannot run lt-proc ({error.strerror}): install the package lttoolbox"
            ) from None
        _INPUTS.add(self._process.stdin)

    def _send(self, data: bytes, final: bool) -> None:
        assert self._process.stdin
        rest = memoryview(data)
        with contextlib.suppress(OSError, ValueError):  # its end is noticed by the reader
            while rest:
                rest = rest[self._process.stdin.write(rest) :]
            if final:
                self._process.stdin.close()

    def analyse(self, sentences: Sequence[str], final: bool) -> list[list[tuple[str, str]]]:
        assert self._process.stdout
        # Without the space, lt-proc can lose a last word. U+FFFF would be the end of its input.
        data = "".join(escaped(each).replace("\uffff", " ") + " \0" for each in sentences).encode()
        sender = threading.Thread(target=self._send, args=(data, final), daemon=True)
        sender.start()
        parts = []
        answered = 0
        while (final or answered < len(sentences)) and (part := self._process.stdout.read(1 << 16)):
            parts.append(part)
            answered += part.count(0)
            if len(sentences) - answered > _ANSWERS_WORTH_A_PAUSE:
                time.sleep(_PAUSE_SECONDS)
        if answered < len(sentences) or (final and self._process.wait()):
            raise self._failure()
        sender.join()
        answers = b"".join(parts).decode(errors="replace").split("\0")[: len(sentences)]
        return list(map(_words_in, answers))

    def _failure(self) -> InputError:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(5)
        self._messages.seek(0)
        said = " ".join(self._messages.read(500).decode(errors="replace").split())
        code = self._process.returncode or 0
        ending = f"was ended by signal {-code}" if code < 0 else f"stopped with exit code {code}"
        return InputError(f"lt-proc {ending}, analysing this with {self._transducer}{said and ': ' + said}")

    def close(self) -> None:
        self._process.kill()
        with self._process, self._messages:
            pass


class _LexiconAnalyser(Analyser):
    def __init__(self, path: str, options: Options, warn: Warn) -> None:
        import regex

        from rudrico.core.base.memo import Memo
        from rudrico.formats.apertium.codec import ApertiumCodec
        from rudrico.taggers.stages import LexiconLookup
        from rudrico.taggers.storage import load_model

        model = load_model(path, warn)
        self._known = model.lexicon
        self._tokens = regex.compile(_TOKEN, regex.VERSION1)
        self._words = LexiconLookup(model)
        self._codec = ApertiumCodec(options, warn)
        self._readings = Memo(self._spelled)

    def _spelled(self, surface: str) -> str:
        readings = self._words.word(surface).annotations
        return "".join(
            self._codec.spell_reading(self._codec.spell_annotation(each, None)) for each in readings
        )

    def _parts(self, token: str) -> list[str]:
        """A new word is cut at an apostrophe, if the corpus has such parts: `do` and `n't`."""
        if token.isalnum() or self._has(token) or not token[0].isalpha():
            return [token]
        for at in (
            apostrophe.start() + shift for apostrophe in re.finditer("['’]", token) for shift in (0, -1, 1)
        ):
            if 0 < at < len(token) and self._has(token[at:]) and (self._has(token[:at]) or token[at] in "'’"):
                return [token[:at], token[at:]]
        return [token]

    def _has(self, word: str) -> bool:
        return word in self._known or word.lower() in self._known

    def analyse(self, sentences: Sequence[str], final: bool) -> list[list[tuple[str, str]]]:
        return [
            [
                (part, self._readings[part])
                for token in self._tokens.findall(each)
                for part in self._parts(token)
            ]
            for each in sentences
        ]
