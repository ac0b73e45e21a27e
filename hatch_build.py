"""Compiles rudrico/core when a wheel is built. Run as a script, it compiles the core of a checkout in place.

Without a C compiler, or without the headers that it needs, the wheel holds the same modules as plain Python,
and the build says so. Any other failure fails the build.
"""

from __future__ import annotations

import contextlib
import os
import re
import runpy
import shlex
import shutil
import sys
import sysconfig
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CORE = Path("rudrico/core")
IN_PLACE_WORK = Path("build/core")
SHARED_CODE = "rudrico.core._cython"  # Cython's support code, once for all modules
INLINED = "primitives"  # its .pxd file has the bodies too, so it is no extension module
CONSTANTS = ("layout.py", "keywords.py")  # the integers in these become C constants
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
        # A newer file would have Cython translate every module that uses it again.
        if not declarations.exists() or declarations.read_text() != text:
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


def drop_stale_translations(modules: list[Path], work: Path) -> None:
    """Cython overlooks `from package cimport module`, and would keep C that has an old layout's numbers."""
    for module in modules:
        translation = work / module.with_suffix(".c")
        used = declarations_used(module.with_suffix(".pxd"), work / "include")
        if translation.exists() and any(path.stat().st_mtime > translation.stat().st_mtime for path in used):
            translation.unlink()


def build_extensions(extensions: list[Any], work: Path) -> list[Path]:
    from setuptools import Distribution

    command = Distribution({"ext_modules": extensions}).get_command_obj("build_ext")
    command.build_temp = str(work)
    command.build_lib = str(work / "lib")
    command.parallel = os.cpu_count()
    command.ensure_finalized()
    command.run()
    return list(map(Path, command.get_outputs()))


def missing_tools() -> str:
    """What this machine lacks to compile anything, if it does. A compiler that fails is an error."""
    from setuptools import Extension
    from setuptools.errors import CompileError, LinkError, PlatformError

    def build_probe(opening: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            source = Path(folder, "probe.c")
            source.write_text(f"{opening}\nint PyInit_probe(void) {{ return 0; }}\n")
            build_extensions([Extension("probe", [str(source)])], Path(folder))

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


def compile_core(work: Path) -> list[Path]:
    """Gives the extension modules, which lie under `work`/lib as they will in the package."""
    from Cython.Build import cythonize
    from setuptools import Extension

    flags = []
    if os.name != "nt":
        flags += ["-O3", "-g0", "-fwrapv", *os.environ.get("RUDRICO_CFLAGS", "").split()]
    if sys.platform == "linux":
        flags.append("-fno-plt")
    modules = [path.with_suffix("") for path in sorted(CORE.rglob("*.pxd")) if path.stem != INLINED]
    sources = {".".join(module.parts): module.with_suffix(".py") for module in modules}
    sources[SHARED_CODE] = work / "_cython.c"
    declare_constants(work / "include")
    drop_stale_translations(modules, work)
    extensions = cythonize(
        [Extension(name, [str(source)], extra_compile_args=flags) for name, source in sources.items()],
        build_dir=str(work),
        include_path=[".", str(work / "include")],
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_CODE,
        quiet=True,
    )
    return build_extensions(extensions, work)


def compile_if_possible(work: Path) -> dict[Path, Path]:
    """Each module that was built, with its place in the package. There are all of them, or none."""
    if cause := missing_tools():
        print(f"rudrico: warning: the core cannot be compiled, and will run slowly: {cause}", file=sys.stderr)
        return {}
    return {built: built.relative_to(work / "lib") for built in compile_core(work)}


def compile_in_place() -> None:
    """A build that fails leaves the checkout as it was."""
    modules = compile_if_possible(IN_PLACE_WORK)
    for stale in [*CORE.rglob("*.so"), *CORE.rglob("*.pyd")]:
        stale.unlink()
    for built, place in modules.items():
        shutil.copy(built, place)


class CoreHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = tempfile.TemporaryDirectory()
        if version == "editable":
            compile_in_place()
        elif modules := compile_if_possible(Path(self._scratch.name)):
            build_data["force_include"] |= {str(built): place.as_posix() for built, place in modules.items()}
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._scratch.cleanup()


if __name__ == "__main__":
    compile_in_place()
