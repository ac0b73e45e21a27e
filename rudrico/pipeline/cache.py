"""Compiled rules kept between runs. Whatever goes wrong here costs only time."""

from __future__ import annotations

import os
import sys
import zlib
from collections.abc import Sequence

from rudrico.core.program import Program
from rudrico.errors import OutputError
from rudrico.files.writing import Output
from rudrico.language.source import RuleSource, hash_of
from rudrico.locations import shipped_path
from rudrico.version import VERSION

MOST_BYTES = 100_000_000
MOST_FILES = 200
_SUFFIX = ".compiled"
# These have every module that takes part in compiling rules, or in reading them back. A test checks that.
_STAMPED_FOLDERS = (
    "",
    "core",
    "core/base",
    "core/rewrite",
    "core/cg",
    "files",
    "language",
    "engine",
    "constraint",
    "pipeline",
)


def cache_folder() -> str:
    # platformdirs would do this, but importing it takes longer than a whole one-sentence run should.
    if chosen := os.environ.get("RUDRICO_CACHE_DIR"):
        return chosen
    usual = {"darwin": "~/Library/Caches", "win32": os.environ.get("LOCALAPPDATA", "~")}.get(
        sys.platform, "~/.cache"
    )
    return os.path.join(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser(usual), "rudrico")


def key_of(sources: Sequence[RuleSource]) -> str:
    digests = [
        (hash_of(source.compiled or source.text.encode()), source.is_grammar, source.grammar_options)
        for source in sources
    ]
    return hash_of(f"{VERSION} {sys.version_info[:2]} {sys.byteorder} {_compiler_stamp()} {digests}".encode())


def stamped_files() -> list[os.DirEntry[str]]:
    package = os.path.dirname(os.path.dirname(__file__))
    folders = [*(os.path.join(package, name) for name in _STAMPED_FOLDERS), shipped_path("grammar")]
    entries = (entry for folder in folders for entry in os.scandir(folder))
    return [entry for entry in entries if entry.is_file() and not entry.name.endswith(".pxd")]


def _compiler_stamp() -> list[tuple[int, int]]:
    """Two installations from git can differ and still share a version number."""
    statuses = [entry.stat() for entry in stamped_files()]
    return sorted((status.st_size, status.st_mtime_ns) for status in statuses)


def _header(key: str, body: bytes) -> bytes:
    return f"rudrico {key} {len(body)} {zlib.crc32(body)}".encode()


def fetch(key: str) -> Program | None:
    path = os.path.join(cache_folder(), key + _SUFFIX)
    try:
        with open(path, "rb") as file:
            header = file.readline(200).rstrip(b"\n")
            body = file.read(os.fstat(file.fileno()).st_size)
        if header != _header(key, body):
            return None
        program = Program.from_bytes(body)
    except (OSError, ValueError):
        return None
    try:
        os.utime(path)
    except OSError:
        return program  # a read-only cache still serves
    return program


def store(key: str, program: Program) -> None:
    folder = cache_folder()
    body = program.to_bytes()
    try:
        os.makedirs(folder, mode=0o700, exist_ok=True)
        with Output(os.path.join(folder, key + _SUFFIX)) as output:
            output.write(_header(key, body) + b"\n" + body)
        _drop_least_used(folder)
    except (OSError, OutputError):
        return


def _drop_least_used(folder: str) -> None:
    entries = [entry for entry in os.scandir(folder) if entry.name.endswith(_SUFFIX)]
    total = 0
    for count, entry in enumerate(sorted(entries, key=lambda entry: -entry.stat().st_mtime_ns)):
        total += entry.stat().st_size
        if total > MOST_BYTES or count >= MOST_FILES:
            os.unlink(entry.path)
