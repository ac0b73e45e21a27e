"""The analysers of plain text: lttoolbox's lt-proc with a transducer, and the lexicon of a model."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import tempfile
import threading
import time
from collections.abc import Sequence
from itertools import chain
from typing import IO
from weakref import WeakSet

from rudrico import limits
from rudrico.core.scan.transducers import is_cut_off
from rudrico.errors import InputError, Warn
from rudrico.formats.apertium.blanks import escaped, run_without, unescape
from rudrico.formats.options import Analyser, Options
from rudrico.pipeline.modes import analyser_of_mode

_UNIT = re.compile(rf"\\[^\0]|\^({run_without('/$')})({run_without('$')})\$")
_UNIT_WITHOUT_ESCAPES = re.compile(r"\^([^/$]*+)(/[^$]*+)\$")
# lt-proc writes each answer by itself, and waking for each would take a tenth of its time again.
_ANSWERS_WORTH_A_PAUSE = 100
_PAUSE_SECONDS = 0.003
_LONGEST_STRETCH = limits.ANALYSED_CHARACTERS
_LONG_STRETCH = rf"(?<!\S)(\S{{{_LONGEST_STRETCH + 1},}})"
_SHORT_REQUEST = 100  # characters
_PART_OF_STRETCH = rf".{{1,{_SHORT_REQUEST}}}(?:(?<!\w)|(?!\w))|\w+"  # none ends inside a word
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
        return _LtProc(*analyser_of_mode(name))
    try:
        with open(name, "rb") as file:
            head = file.read(len(b"LTTB"))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", name) from None
    if head == b"LTTB":
        return _LtProc(["-w"], os.path.abspath(name))
    if head.startswith((b"\x1f\x8b", b"{")) or name.lower().endswith(".rdr"):
        return _LexiconAnalyser(name, options, warn)
    # lt-proc would take any file for a transducer, and find no word in it.
    raise InputError("this is neither a model nor a transducer from lt-comp 3.5 or later", name)


def _check_transducer(path: str) -> None:
    try:
        with open(path, "rb") as file:
            data = file.read()
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", path) from None
    if is_cut_off(data):
        raise InputError("the transducer is cut off or damaged: compile or install it again", path)


def _requests_for(sentence: str) -> list[str]:
    """lt-proc is quadratic in a stretch without spaces, so a very long one is cut into short requests."""
    if len(sentence) <= _LONGEST_STRETCH or max(map(len, sentence.split()), default=0) <= _LONGEST_STRETCH:
        return [sentence]
    requests: list[str] = []
    for number, part in enumerate(re.split(_LONG_STRETCH, sentence)):
        is_long_stretch = number % 2 == 1  # the split keeps each between its neighbours
        requests += re.findall(_PART_OF_STRETCH, part) if is_long_stretch else [part]
    return requests


def _is_overlong_word(request: str) -> bool:
    return len(request) > _LONGEST_STRETCH and re.fullmatch(r"\w+", request) is not None


def _words_in(answer: str) -> list[tuple[str, str]]:
    if "\\" not in answer:
        return _UNIT_WITHOUT_ESCAPES.findall(answer)
    return [(unescape(surface), readings) for surface, readings in _UNIT.findall(answer) if readings]


class _LtProc(Analyser):
    """Each request ends in a NUL, and so does its answer."""

    def __init__(self, options: Sequence[str], transducer: str) -> None:
        _check_transducer(transducer)
        self._transducer = transducer
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                ["lt-proc", "-z", *options, transducer],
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
        requests = list(map(_requests_for, sentences))
        sent = [each for of_sentence in requests for each in of_sentence if not _is_overlong_word(each)]
        answers = iter(self._answers(sent, final))

        def words_of(request: str) -> list[tuple[str, str]]:
            return [(request, f"/*{request}")] if _is_overlong_word(request) else _words_in(next(answers))

        return [list(chain.from_iterable(map(words_of, of_sentence))) for of_sentence in requests]

    def _answers(self, requests: Sequence[str], final: bool) -> list[str]:
        assert self._process.stdout
        # Without the space, lt-proc can lose a last word. U+FFFF would be the end of its input.
        data = "".join(escaped(each).replace("\uffff", " ") + " \0" for each in requests).encode()
        sender = threading.Thread(target=self._send, args=(data, final), daemon=True)
        sender.start()
        parts = []
        answered = 0
        while (final or answered < len(requests)) and (part := self._process.stdout.read(1 << 16)):
            parts.append(part)
            answered += part.count(0)
            if len(requests) - answered > _ANSWERS_WORTH_A_PAUSE:
                time.sleep(_PAUSE_SECONDS)
        if answered < len(requests) or (final and self._process.wait()):
            raise self._failure()
        sender.join()
        return b"".join(parts).decode(errors="replace").split("\0")[: len(requests)]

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
        if token.isalnum() or self._has(token) or not token[0].isalpha() or len(token) > _LONGEST_STRETCH:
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
