"""Compiles rudrico/core when a wheel is built. Run as a script, it compiles the core of a checkout in place.

Without a C compiler, or without the headers that it needs, the wheel holds the same modules as plain Python,
and the build says so. Any other failure fails the build.

No module is compiled twice. Each is kept in build/core under a digest of all that it is made from: its
source, the declarations that it uses, the tools and their settings. Any later build takes it from there,
whether make or pip runs it, and in whichever environment.
"""

from __future__ import annotations

import contextlib
import gc
import hashlib
import multiprocessing
import os
import re
import runpy
import shlex
import shutil
import sys
import sysconfig
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CORE = Path("rudrico/core")
KEPT_MODULES = Path("build/core")
EXTENSION_SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
SHARED_CODE = "rudrico.core._cython"  # Cython's support code, once for all modules
INLINED = "primitives"  # its .pxd file has the bodies too, so it is no extension module
CONSTANTS = ("layout.py", "keywords.py")  # the integers in these become C constants
# Compiling is most of the first run. -O1 takes a quarter less time than -O2, and shows only in these.
HOT_MODULES = {
    "base": ("integers", "texts"),
    "scan": ("xml", "xml_holes", "cg_stream"),
    "rewrite": ("vectors", "agenda"),
    "cg": ("prefilter", "scheduler", "classes", "contexts", "runner"),
    "stats": ("crf", "perceptron", "atoms", "weights", "affixes", "scratch", "lemmas", "crf_features"),
}
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,  # the annotations are for mypy, and the C types are in the .pxd files
    "infer_types": True,
    "boundscheck": True,
    "nonecheck": True,
    "initializedcheck": False,  # an array that was never set has no cells, which the bounds check sees
    "wraparound": False,
    "binding": False,
    "auto_pickle": False,
    "emit_code_comments": False,
}


def declare_constants(folder: Path) -> None:
    """Writes a .pxd file for each module of constants, so that `layout.NAME` is as quick as its number."""
    for source in (path for name in CONSTANTS for path in CORE.rglob(name)):
        constants = [
            f"    {name} = {value}\n"
            for name, value in runpy.run_path(str(source)).items()
            if name.isupper() and not name.startswith("_") and type(value) is int
        ]
        text = f"# Made from {source.as_posix()}.\ncdef enum:\n{''.join(constants)}"
        declarations = folder / source.with_suffix(".pxd")
        declarations.parent.mkdir(parents=True, exist_ok=True)
        declarations.write_text(text)


def declarations_used(pxd: Path, include: Path) -> set[Path]:
    """This .pxd file and all that it cimports, directly or not."""
    used: set[Path] = set()
    waiting = [pxd]
    while waiting:
        used.add(path := waiting.pop())
        for package, names in re.findall(r"(?m)^from (\S+) cimport (.*)", path.read_text("utf-8")):
            for module in [package, *(f"{package}.{name.strip()}" for name in names.split(","))]:
                relative = Path(*module.split(".")).with_suffix(".pxd")
                waiting += [
                    each for each in (relative, include / relative) if each.exists() and each not in used
                ]
    return used


def say(message: str) -> None:
    print(f"rudrico: {message}", file=sys.stderr, flush=True)


def build_extensions(extensions: list[Any], work: Path, on_built: Callable[[str, Path], None]) -> None:
    """`on_built` gets each module's name and file, as soon as that is done."""
    from setuptools import Distribution
    from setuptools.command.build_ext import build_ext

    class ReportingBuild(build_ext):
        def build_extension(self, extension: Any) -> None:
            super().build_extension(extension)
            on_built(extension.name, Path(self.get_ext_fullpath(extension.name)))

    command = ReportingBuild(Distribution({"ext_modules": extensions}))
    command.build_temp = str(work)
    command.build_lib = str(work / "lib")
    command.parallel = os.cpu_count()
    command.ensure_finalized()
    command.run()


def missing_tools() -> str:
    """What this machine lacks to compile anything, if it does. A compiler that fails is an error."""
    from setuptools import Extension
    from setuptools.errors import CompileError, LinkError, PlatformError

    def build_probe(opening: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(f"{opening}\nint PyInit_probe(void) {{ return 0; }}\n")
            build_extensions([Extension("probe", [str(source)])], Path(folder), lambda name, file: None)

    compiler = shlex.split(os.environ.get("CC") or sysconfig.get_config_var("CC") or "")
    if compiler and not shutil.which(compiler[0]):
        return f"there is no C compiler named {compiler[0]}"
    try:
        build_probe("#include <Python.h>")
    except PlatformError as error:  # how Windows says that it has no compiler
        return str(error)
    except CompileError:
        # The headers are to blame only if the same file compiles without them. Where they are missing, so
        # may be the files that the linker needs.
        with contextlib.suppress(LinkError):
            build_probe("")
        return "the headers of Python or of the C library are missing"
    return ""


def compiler_flags(module: str) -> list[str]:
    flags = []
    if os.name != "nt":
        *_, room, name = module.split(".")
        is_hot = name in HOT_MODULES.get(room, ())
        flags += ["-O2" if is_hot else "-O1", "-ftree-vectorize", "-g0", "-fwrapv"]
        flags += os.environ.get("RUDRICO_CFLAGS", "").split()
    if sys.platform == "linux":
        flags += ["-fno-plt", "-finline-functions", "-pipe"]
        flags.append("--param=max-inline-insns-single=200")  # as -O3 has it, or `inline` is often ignored
        flags.append("--param=ggc-min-heapsize=500000")  # GCC too is quicker with fewer collections
    return flags


def digest_of(module: str, files: set[Path]) -> str:
    """It changes whenever a module that is made from these files would."""
    from Cython import __version__ as cython_version

    variables = [os.environ.get(name) for name in ("CC", "CFLAGS", "CPPFLAGS", "LDFLAGS", "LDSHARED")]
    settings = [cython_version, sys.version, DIRECTIVES, compiler_flags(module), variables]
    contents = sorted(path.read_bytes() for path in files)
    return hashlib.sha256(repr([settings, contents]).encode()).hexdigest()[:16]


def has_semaphores() -> bool:
    """Cython's processes need them, and a container with a read-only /dev/shm has none."""
    try:
        multiprocessing.Lock()
    except (OSError, ImportError):
        return False
    return True


def compile_modules(sources: dict[str, Path], files: dict[str, Path], work: Path) -> None:
    """Makes the file of each module that has a source here, in place of its older ones."""
    from Cython.Build import cythonize
    from setuptools import Extension

    say(f"translating {len(sources)} modules of the core to C")
    gc.set_threshold(1_000_000)  # looking for garbage among its syntax trees takes a fifth of Cython's time
    extensions = cythonize(
        [
            Extension(name, [str(path)], extra_compile_args=compiler_flags(name))
            for name, path in sources.items()
        ],
        build_dir=str(work),
        include_path=[".", str(work / "include")],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_CODE,
        nthreads=os.cpu_count() if len(sources) > 1 and has_semaphores() else 0,
    )
    done: list[str] = []

    def keep(name: str, built: Path) -> None:
        for older in files[name].parent.glob(f"{name}-*{EXTENSION_SUFFIX}"):
            older.unlink()
        built.replace(files[name])
        done.append(name)
        say(f"compiled {len(done)} of {len(sources)}: {name}")

    # With the largest first, no core is left waiting for one at the end.
    extensions.sort(key=lambda extension: os.path.getsize(extension.sources[0]), reverse=True)
    build_extensions(extensions, work, keep)


def compile_core(kept: Path, work: Path) -> dict[str, Path]:
    """The file of each module, in the folder `kept`. Those that are there already are not made again."""
    declare_constants(work / "include")
    sources = {SHARED_CODE: work / "_cython.c"}
    digests = {SHARED_CODE: digest_of(SHARED_CODE, set())}
    for pxd in sorted(CORE.rglob("*.pxd")):
        if pxd.stem != INLINED:
            name = ".".join(pxd.with_suffix("").parts)
            sources[name] = pxd.with_suffix(".py")
            digests[name] = digest_of(name, {sources[name], *declarations_used(pxd, work / "include")})
    files = {name: kept / f"{name}-{digest}{EXTENSION_SUFFIX}" for name, digest in digests.items()}
    if missing := {name: source for name, source in sources.items() if not files[name].exists()}:
        compile_modules(missing, files, work)
    return files


@contextlib.contextmanager
def compiled_modules() -> Iterator[dict[Path, Path]]:
    """Each module's file, with its place in the package. There are all of them, or none."""
    if cause := missing_tools():
        say(f"warning: the core cannot be compiled, and will run slowly: {cause}")
        yield {}
        return
    with contextlib.suppress(OSError):
        KEPT_MODULES.mkdir(parents=True, exist_ok=True)
    can_keep = os.access(KEPT_MODULES, os.W_OK)
    with tempfile.TemporaryDirectory(dir=KEPT_MODULES if can_keep else None) as name:
        work = Path(name).absolute()
        files = compile_core(KEPT_MODULES if can_keep else work, work)
        yield {file: Path(name.replace(".", "/") + EXTENSION_SUFFIX) for name, file in files.items()}


def compile_in_place() -> None:
    """A build that fails leaves the checkout as it was."""
    with compiled_modules() as modules:
        for stale in [*CORE.rglob("*.so"), *CORE.rglob("*.pyd")]:
            stale.unlink()
        for built, place in modules.items():
            shutil.copy(built, place)


class CoreHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._until_built = contextlib.ExitStack()
        if version == "editable":
            compile_in_place()
        elif modules := self._until_built.enter_context(compiled_modules()):
            build_data["force_include"] |= {str(built): place.as_posix() for built, place in modules.items()}
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._until_built.close()


if __name__ == "__main__":
    compile_in_place()
