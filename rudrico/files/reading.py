"""The one way text comes in: from a file or a pipe, gzipped or not, without waiting for more than is
there."""

from __future__ import annotations

import os
import select
import stat
import sys
import zlib
from io import FileIO

from rudrico.errors import InputError, Warn
from rudrico.files.decoding import Decoder, may_be_mark

CHUNK = 1 << 18
_GZIP_MAGIC = b"\x1f\x8b"
_GZIP_WINDOW = 31


TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO


class _OpenFile:
    """A caller's file, which stays open. Text comes out as UTF-8."""

    def __init__(self, file: IO[str] | IO[bytes]) -> None:
        self._read = getattr(file, "read1", file.read)
        self.is_text = isinstance(file.read(0), str)
        self.closed = False

    def read(self, size: int) -> bytes:
        try:
            data: str | bytes = self._read(size)
            return data.encode() if isinstance(data, str) else data
        except UnicodeError as error:
            raise OSError(0, str(error)) from None

    def fileno(self) -> int:
        raise OSError(0, "it has nothing to read yet")

    def close(self) -> None:
        self.closed = True


class ByteSource:
    """The bytes of a path, of standard input for `-`, or of an open file. Gzip is known by its content."""

    def __init__(self, source: str | IO[str] | IO[bytes]) -> None:
        self._file: FileIO | _OpenFile
        self.size: int | None = 0  # None for a pipe
        self.is_text = False
        if isinstance(source, str):
            self.name = "<stdin>" if source == "-" else source
            self._open(source)
        else:
            name = getattr(source, "name", None)
            self.name = name if isinstance(name, str) else "<text>"
            self._file = _OpenFile(source)
            self.is_text = self._file.is_text
        self.position = 0
        self._unread = self._read_raw(CHUNK, 0)
        if self._unread == _GZIP_MAGIC[:1]:
            self._unread += self._read_raw(CHUNK, 0)
        self._gzip = zlib.decompressobj(_GZIP_WINDOW) if self._unread.startswith(_GZIP_MAGIC) else None
        if (
            isinstance(source, str)
            and source.endswith(".gz")
            and _GZIP_MAGIC.startswith(self._unread)
            and len(self._unread) < 2
        ):
            raise InputError("the gzip data is cut off", self.name)

    def _open(self, path: str) -> None:
        try:
            if path == "-" and sys.stdin is None:
                raise InputError("cannot read it: it is closed", self.name)
            self._file = open(0 if path == "-" else path, "rb", 0, closefd=path != "-")  # noqa: SIM115
            status = os.fstat(self._file.fileno())
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from None
        self.size = status.st_size if stat.S_ISREG(status.st_mode) else None

    def _unreadable(self, error: Exception) -> InputError:
        return InputError(f"cannot read it: {getattr(error, 'strerror', None) or error}", self.name)

    def close(self) -> None:
        self._file.close()

    def starts_with(self, magic: bytes) -> bool:
        """Before the first read."""
        if not self._gzip:
            return self._unread.startswith(magic)
        try:
            return zlib.decompressobj(_GZIP_WINDOW).decompress(self._unread, len(magic)) == magic
        except zlib.error:
            return False

    def ready(self, patience: float = 0.0) -> bool:
        """Whether a read would return without waiting."""
        if self.size is not None or self._unread or self._file.closed:
            return True
        return os.name == "posix" and bool(select.select([self._file], [], [], patience)[0])

    def _read_raw(self, size: int, patience: float) -> bytes:
        parts: list[bytes] = []
        try:
            while True:
                data = self._file.read(size)
                if data is None:  # somebody left the pipe non-blocking
                    select.select([self._file], [], [])
                    continue
                parts.append(data)
                self.position += len(data)
                size -= len(data)
                if not data or size <= 0 or self.size is not None or os.name != "posix":
                    break
                if not select.select([self._file], [], [], patience)[0]:
                    break
        except OSError as error:
            raise self._unreadable(error) from None
        return b"".join(parts)

    def read(self, size: int = CHUNK) -> bytes:
        """About `size` bytes, or fewer if a pipe has no more yet. Empty at the end."""
        while True:
            # A caller that holds much unfinished text scans it again, so give the writer time to add more.
            data = self._unread or self._read_raw(size, (size - CHUNK) * 1e-8 * (size > CHUNK))
            self._unread = b""
            if self._gzip is None:
                return data
            if self._gzip.eof:
                if not data:
                    return b""
                if not (data := data.lstrip(b"\0")):
                    continue
                self._gzip = zlib.decompressobj(_GZIP_WINDOW)
            try:
                plain = self._gzip.decompress(data, size)
            except zlib.error as error:
                raise InputError(f"the gzip data is damaged ({error})", self.name) from None
            self._unread = self._gzip.unused_data if self._gzip.eof else self._gzip.unconsumed_tail
            if plain:
                return plain
            if not data and not self._gzip.eof:
                raise InputError("the gzip data is cut off", self.name)


class TextSource:
    """Decoded text. An error has no line yet: the caller knows how far it has come."""

    def __init__(
        self,
        source: str | IO[str] | IO[bytes],
        encoding: str | None,
        warn: Warn,
        flag: str | None = "--encoding",
    ) -> None:
        self.bytes = ByteSource(source)
        if self.bytes.is_text:
            encoding = "utf-8"
        self.name = self.bytes.name
        self._decoder = Decoder(self.name, encoding, warn, flag)
        self._started = False
        self._ended = False
        self._fault: InputError | None = None

    def read(self, size: int = CHUNK) -> str:
        """The next text; empty only at the end. Good text before a fault comes out before the error."""
        while not self._ended:
            if text := self._decoded(self._next_bytes(size)):
                return text
        return ""

    def read_utf8(self, size: int = CHUNK) -> bytes:
        """The same in UTF-8, which for most files is what they hold."""
        while not self._ended:
            data = self._next_bytes(size)
            text = self._decoder.checked_utf8(data) if data and self._started else None
            if text is None:
                text = self._decoded(data).encode()
            if text:
                return text
        return b""

    def _next_bytes(self, size: int) -> bytes:
        if self._fault:
            raise self._fault
        data = self.bytes.read(size)
        while not self._started and data and may_be_mark(data) and (more := self.bytes.read(size)):
            data += more
        return data

    def _decoded(self, data: bytes) -> str:
        try:
            text = self._decoder.decode(data, final=not data)
            self._ended = not data
        except InputError as fault:
            text = fault.excerpt or ""
            fault.excerpt = None
            self._fault = fault
        if not self._started:
            text = text.lstrip("\ufeff")
            self._started = True
        # Files that were joined with cat keep their byte-order marks.
        return text.replace("\n\ufeff", "\n") if "\ufeff" in text else text


def read_text(
    path: str, limit: int, warn: Warn, encoding: str | None = None, flag: str | None = "--rules-encoding"
) -> str:
    """A whole file of at most `limit` characters, with every kind of line end as a line feed."""
    return _whole_text(TextSource(path, encoding, warn, flag), limit)


def read_text_or_bytes(path: str, limit: int, magic: bytes, warn: Warn, encoding: str | None) -> str | bytes:
    """Likewise; but a file that starts with `magic` is binary, and may have four bytes for each character."""
    source = TextSource(path, encoding, warn, "--rules-encoding")
    if not source.bytes.starts_with(magic):
        return _whole_text(source, limit)
    data = bytearray()
    try:
        while len(data) <= 4 * limit and (more := source.bytes.read(8 * CHUNK)):
            data += more
    finally:
        source.bytes.close()
    if len(data) > 4 * limit:
        raise InputError(f"the file is longer than the limit of {4 * limit:,} bytes", source.name)
    return bytes(data)


def _whole_text(source: TextSource, limit: int) -> str:
    parts: list[str] = []
    length = 0
    try:
        while text := source.read():
            parts.append(text)
            length += len(text)
            if length > limit:
                raise InputError(f"the file is longer than the limit of {limit:,} characters", source.name)
    except InputError as error:
        error.line = error.line or sum(part.count("\n") for part in parts) + 1
        raise
    finally:
        source.bytes.close()
    return with_line_feeds("".join(parts))


def with_line_feeds(text: str) -> str:
    if "\r" not in text:
        return text
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
