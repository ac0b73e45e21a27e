"""Bytes to text: byte-order marks, declared encodings, and guesses that are said aloud."""

from __future__ import annotations

import codecs
import re

from rudrico.core.base.texts import utf8_end
from rudrico.errors import InputError, Warn

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_BINARY_KINDS = (
    (b"PK\x03\x04", "a zip archive or an office document"),
    (b"%PDF-", "a PDF file"),
    (b"\xfd7zXZ", "an xz archive"),
    (b"BZh91AY", "a bzip2 archive"),
    (b"\xd0\xcf\x11\xe0", "an office document"),
    (b"{\\rtf", "a rich text document"),
)
_CONTROLS = bytes([*range(1, 9), *range(14, 26), *range(28, 32)])
# Windows-1252 where it is defined and ISO-8859-1 elsewhere: files labelled as one are often the other.
_WESTERN = "".join(bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(256))


def may_be_mark(head: bytes) -> bool:
    """Whether these first bytes are too few to tell a byte-order mark or a declaration."""
    if b"<?xml".startswith(head[: len(b"<?xml")]):
        return b">" not in head and len(head) < 200
    # A NUL alone is a request to flush, which must not be kept waiting.
    return head[0] != 0 and any(mark != head and mark.startswith(head) for mark, _ in _MARKS)


class Decoder:
    """Decodes one file, chunk by chunk. The first chunk settles the encoding, as far as it can."""

    def __init__(self, name: str, encoding: str | None, warn: Warn, flag: str | None) -> None:
        self._advice = "save it as UTF-8" + (f", or name its encoding with {flag}" if flag else "")
        self._name = name
        self._asked = encoding
        self._warn = warn
        self._encoding = ""
        self._decoder: codecs.IncrementalDecoder | None = None
        self._undecided = False  # only ASCII so far, so UTF-8 and Western are both possible
        self._declared_western = False
        self._western = False

    def decode(self, data: bytes, final: bool) -> str:
        """Raises InputError; its `excerpt` is the good text before the fault."""
        if self._decoder is None:
            self._encoding = self._choose(data)
            self._decoder = codecs.getincrementaldecoder(self._encoding)()
        if self._western:
            text, _ = codecs.charmap_decode(data, "strict", _WESTERN)
            return text
        try:
            text = self._decoder.decode(data, final)
            if self._encoding == "utf-7":
                text.encode()  # only it can give half of a character
        except UnicodeDecodeError as error:
            return self._recover(error, final)
        except UnicodeError as error:
            raise InputError(f"the file is not {self._encoding}: {error}", self._name) from None
        if self._undecided and not text.isascii():
            self._undecided = False
            if self._declared_western:
                self._say("declares a Western encoding but looks like UTF-8, and is read as UTF-8")
        return text

    def checked_utf8(self, data: bytes) -> bytes | None:
        """A short cut to `decode`, with its result in UTF-8. None leaves the bytes to that."""
        if self._decoder is None or self._encoding not in ("utf-8", "utf-8-sig") or self._western:
            return None
        unfinished, state = self._decoder.getstate()
        data = unfinished + data
        end = utf8_end(data)
        rest = data[end:]
        if (rest and not _is_unfinished(rest)) or (self._undecided and not data.isascii()):
            return None
        self._decoder.setstate((rest, state))
        return data[:end]

    def _say(self, guess: str) -> None:
        self._warn(f"{self._name}: warning: the file {guess}; {self._advice}")

    def _recover(self, error: UnicodeDecodeError, final: bool) -> str:
        good = error.object[: error.start]
        if self._undecided and (good.isascii() or self._declared_western):
            if not self._declared_western:
                self._say("is not UTF-8, and is read as Windows-1252 (which includes ISO-8859-1)")
            self._western = True
            return self.decode(error.object, final)
        name = self._encoding.removesuffix("-sig").upper()
        if final and error.end == len(error.object):
            cause = f"the file is cut off in the middle of a {name} character"
        else:
            cause = (
                f"byte 0x{error.object[error.start]:02X} is not {name}: the file may mix encodings; "
                f"{self._advice}"
            )
        raise InputError(cause, self._name, excerpt=good.decode(self._encoding, "replace"))

    def _choose(self, head: bytes) -> str:
        for mark, encoding in _MARKS:
            if head.startswith(mark):
                return encoding
        if self._asked:
            return self._asked
        if wide := _unmarked_utf16(head[:400]):
            self._say("has no byte-order mark, and is read as UTF-16")
            return wide
        self._refuse_binary(head[:4096])
        declared = self._declared(head[:200])
        self._declared_western = declared in ("iso8859-1", "cp1252")
        # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
        if self._declared_western or declared.startswith(("utf", "ascii")):
            self._undecided = True
            return "utf-8"
        return declared

    def _declared(self, head: bytes) -> str:
        declaration = b"<?xml" in head and re.match(
            rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)""", head
        )
        if not declaration:
            return "utf-8"
        label = declaration[1].decode()
        if known := text_encoding(label):
            return known
        raise InputError(f"unknown encoding '{label}': {self._advice}", self._name, 1)

    def _refuse_binary(self, head: bytes) -> None:
        kind = next((kind for magic, kind in _BINARY_KINDS if head.startswith(magic)), None)
        controls = len(head) - len(head.translate(None, _CONTROLS))
        if kind or controls > max(4, len(head) // 25):
            raise InputError(f"this is {kind or 'binary data'}, not text", self._name, 1)


def _is_unfinished(data: bytes) -> bool:
    """Whether it is only the start of one character of UTF-8."""
    try:
        _, used = codecs.utf_8_decode(data[:4], "strict", False)
    except UnicodeDecodeError:
        return False
    return not used


def text_encoding(label: str) -> str | None:
    """Python's name for a character encoding, or None if there is none by that name."""
    try:
        "a".encode(label)
    except (LookupError, ValueError):
        return None
    name = codecs.lookup(label).name
    return None if name in ("idna", "punycode") or "escape" in name else name


def _unmarked_utf16(head: bytes) -> str | None:
    even = head[0::2]
    odd = head[1::2]
    if len(odd) >= 4:
        if odd.count(0) > 0.6 * len(odd) and 0 not in even:
            return "utf-16-le"
        if even.count(0) > 0.6 * len(even) and 0 not in odd:
            return "utf-16-be"
    return None
