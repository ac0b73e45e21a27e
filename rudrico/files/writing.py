"""The one way bytes go out: a file appears whole or not at all."""

from __future__ import annotations

import os
import stat
import zlib
from types import TracebackType

from rudrico.errors import OutputError

_GZIP_WINDOW = 31
_BINARY = getattr(os, "O_BINARY", 0)


class Output:
    """A context manager that writes to a path, or to standard output for `-`.

    A regular file is written aside and takes its name only when the block ends without an error.
    Devices and pipes are written directly. A name that ends in `.gz` is compressed.
    """

    def __init__(self, path: str, compress: bool = False) -> None:
        self.name = "<stdout>" if path == "-" else path
        self._gzip = zlib.compressobj(6, wbits=_GZIP_WINDOW) if compress or path.endswith(".gz") else None
        self._target: str | None = None
        self._aside = ""
        self._named = False
        try:
            self._descriptor = self._open(path)
        except (OSError, ValueError) as error:
            raise self._unwritable(error) from None

    def _unwritable(self, error: Exception) -> OutputError:
        return OutputError(f"cannot write it: {getattr(error, 'strerror', None) or error}", self.name)

    def _open(self, path: str) -> int:
        # The shell may have opened these for appending, so they must not be replaced.
        standard = {"-": "1", "/dev/stdout": "1", "/dev/stderr": "2"}.get(path, path.removeprefix("/dev/fd/"))
        if standard != path and standard.isdecimal():
            return os.dup(int(standard))
        existing = os.stat(path) if os.path.exists(path) else None
        if existing and not stat.S_ISREG(existing.st_mode):
            return os.open(path, os.O_WRONLY | _BINARY)
        if existing and not os.access(path, os.W_OK):
            raise OutputError("cannot write it: the file is read-only", path)
        self._target = os.path.realpath(path)
        folder = os.path.dirname(self._target)
        self._aside = os.path.join(folder, f".rudrico-{os.urandom(6).hex()}.tmp")
        descriptor = self._open_nameless(folder)
        if descriptor is None:
            descriptor = os.open(self._aside, os.O_WRONLY | os.O_CREAT | os.O_EXCL | _BINARY, 0o666)
            self._named = True
        if existing and os.name == "posix":
            os.fchmod(descriptor, stat.S_IMODE(existing.st_mode))
        return descriptor

    @staticmethod
    def _open_nameless(folder: str) -> int | None:
        """On Linux a file without a name leaves nothing behind, even after a kill."""
        if not (hasattr(os, "O_TMPFILE") and os.path.isdir("/proc/self/fd")):
            return None
        try:
            return os.open(folder, os.O_WRONLY | os.O_TMPFILE, 0o666)
        except OSError:
            return None

    def write(self, data: bytes | memoryview) -> None:
        self._write_raw(self._gzip.compress(data) if self._gzip else data)

    def _write_raw(self, data: bytes | memoryview) -> None:
        rest = memoryview(data)
        while rest:
            try:
                rest = rest[os.write(self._descriptor, rest) :]
            except BlockingIOError:
                import select

                select.select([], [self._descriptor], [])
            except BrokenPipeError:
                raise
            except OSError as error:
                raise self._unwritable(error) from None

    def _publish(self, target: str) -> None:
        try:
            os.fsync(self._descriptor)
            if not self._named:
                own_files = os.open("/proc/self/fd", os.O_RDONLY)
                try:
                    os.link(str(self._descriptor), self._aside, src_dir_fd=own_files, follow_symlinks=True)
                finally:
                    os.close(own_files)
                self._named = True
            self._close()
            os.replace(self._aside, target)
            self._named = False
        except OSError as error:
            raise self._unwritable(error) from None

    def _close(self) -> None:
        descriptor = self._descriptor
        self._descriptor = -1
        if descriptor >= 0:
            os.close(descriptor)

    def __enter__(self) -> Output:
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        try:
            if kind is None and self._gzip:
                self._write_raw(self._gzip.flush())
            if kind is None and self._target:
                self._publish(self._target)
        finally:
            self._close()
            if self._named:
                os.unlink(self._aside)


def utf8(text: str) -> bytes:
    """For reports. In an ASCII locale a path's bytes arrive undecoded, and are put together again here."""
    try:
        return text.encode()
    except UnicodeEncodeError:
        return text.encode("utf-8", "surrogateescape").decode("utf-8", "replace").encode()


def write_text(path: str, text: str) -> None:
    with Output(path) as output:
        output.write(utf8(text))
