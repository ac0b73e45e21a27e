"""lttoolbox's lt-proc with a transducer, as a child process."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import tempfile
import threading
import time
import weakref
from collections.abc import Sequence
from itertools import chain
from typing import IO

from rudrico import limits
from rudrico.core.scan.transducers import is_cut_off
from rudrico.core.scan.units import fields_of
from rudrico.errors import InputError
from rudrico.formats.apertium.blanks import escaped, run_without, unescape
from rudrico.formats.apertium.codec import parts_of_reading
from rudrico.formats.options import Options
from rudrico.formats.raw.modes import analyser_of_mode
from rudrico.formats.raw.outside import OutsideAnalyser, Ownership

TRANSDUCER_MARK = b"LTTB"
_UNIT = re.compile(rf"\\[^\0]|\^({run_without('/$')})({run_without('$')})\$")
_UNIT_WITHOUT_ESCAPES = re.compile(r"\^([^/$]*+)(/[^$]*+)\$")
# lt-proc writes each answer by itself, and waking for each would take a tenth of its time again.
_ANSWERS_WORTH_A_PAUSE = 100
_PAUSE_SECONDS = 0.003
_LONGEST_STRETCH = limits.ANALYSED_CHARACTERS
_LONG_STRETCH = rf"(?<!\S)(\S{{{_LONGEST_STRETCH + 1},}})"
_SHORT_REQUEST = 100  # characters
_PART_OF_STRETCH = rf".{{1,{_SHORT_REQUEST}}}(?:(?<!\w)|(?!\w))|\w+"  # none ends inside a word

_INPUTS: weakref.WeakSet[IO[bytes] | None] = weakref.WeakSet()


def _close_inputs() -> None:
    """While a forked worker held its input open, lt-proc would wait for more."""
    for pipe in filter(None, _INPUTS):
        pipe.close()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_close_inputs)


def is_direction(name: str) -> bool:
    """Whether the name can only be that of an installed Apertium direction."""
    return not os.path.exists(name) or (os.path.isdir(name) and os.sep not in name)


def head_of(path: str) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(len(TRANSDUCER_MARK))
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}", path) from None


def command_of(name: str) -> tuple[list[str], str]:
    """lt-proc's options and transducer, for a direction or a transducer. Raises RudricoError."""
    if is_direction(name):
        return analyser_of_mode(name)
    if head_of(name) != TRANSDUCER_MARK:  # lt-proc would take any file for one, and find no word in it
        raise InputError("this is neither a model nor a transducer from lt-comp 3.5 or later", name)
    return ["-w"], os.path.abspath(name)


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


class LtProc(OutsideAnalyser):
    """Each request ends in a NUL, and so does its answer."""

    def __init__(self, options: Options, flags: Sequence[str], transducer: str) -> None:
        super().__init__(options)
        _check_transducer(transducer)
        self._transducer = transducer
        self._messages = tempfile.TemporaryFile()  # noqa: SIM115
        try:
            self._process = subprocess.Popen(
                ["lt-proc", "-z", *flags, transducer],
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


class WordLookup:
    """An analyser that is asked about words one by one, for as long as it is kept."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._ownership: Ownership | None = None

    def readings(self, words: Sequence[str]) -> list[list[list[tuple[str, str]]]]:
        """For each word, the lemma and the tags of each part of each reading. Raises RudricoError."""
        if not self._ownership or not self._ownership.is_usable():
            flags, transducer = command_of(self._name)
            self._analyser = LtProc(Options(), [*flags, "-w"], transducer)
            self._ownership = Ownership(self, self._analyser)
        with self._ownership.in_use():
            answers = self._analyser.analyse([word.replace("\0", " ") for word in words], False)
        return list(map(_readings_of, words, answers))


def _readings_of(word: str, answer: list[tuple[str, str]]) -> list[list[tuple[str, str]]]:
    """It has none, unless the analyser knows it as one word."""
    if [surface for surface, readings in answer if not readings.startswith("/*")] != [word]:
        return []
    spelled = next(readings for surface, readings in answer if surface == word)
    _, *readings = fields_of(spelled)
    return list(map(parts_of_reading, readings))
