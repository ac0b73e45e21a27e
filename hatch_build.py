"""Compiles rudrico/core when a wheel is built. Run as a script, it compiles the core of a checkout in place.

Where that fails, as it does without a C compiler, the wheel holds the same modules as plain Python.
"""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

CORE = Path("rudrico/core")
SHARED_CODE = "rudrico.core._cython"  # Cython's support code, once for all modules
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


def compile_core(work: Path, target: Path) -> list[Path]:
    """Builds in `work`, and gives the extension modules, which it has put under `target`."""
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    tuning = ["-O3", "-g0", "-fwrapv", *["-fno-plt"] * (sys.platform == "linux")]
    flags = [] if os.name == "nt" else [*tuning, *os.environ.get("RUDRICO_CFLAGS", "").split()]
    names = [path.stem for path in sorted(CORE.glob("*.pxd")) if path.stem != "primitives"]
    sources = {f"rudrico.core.{name}": str(CORE / f"{name}.py") for name in names}
    sources[SHARED_CODE] = str(work / "_cython.c")
    work.mkdir(parents=True, exist_ok=True)
    extensions = cythonize(
        [Extension(name, [source], extra_compile_args=flags) for name, source in sources.items()],
        build_dir=str(work),
        compiler_directives=DIRECTIVES,
        shared_utility_qualified_name=SHARED_CODE,
        quiet=True,
    )
    command = Distribution({"ext_modules": extensions}).get_command_obj("build_ext")
    command.build_temp, command.build_lib, command.parallel = str(work), str(work / "lib"), os.cpu_count()
    command.ensure_finalized()
    command.run()
    # Only a whole core is of use, so nothing is copied until every module has been built.
    target.mkdir(parents=True, exist_ok=True)
    built = [target / Path(path).name for path in command.get_outputs()]
    for path, copy in zip(command.get_outputs(), built, strict=True):
        copy.unlink(missing_ok=True)
        shutil.copy(path, copy)
    return built


def try_to_compile(work: Path, target: Path) -> list[Path]:
    from setuptools.errors import CCompilerError, ExecError, PlatformError

    try:
        return compile_core(work, target)
    except (CCompilerError, ExecError, PlatformError) as error:
        print(f"rudrico: warning: the core cannot be compiled, and will run slowly: {error}", file=sys.stderr)
        for stale in [*target.glob("*.so"), *target.glob("*.pyd")]:
            stale.unlink()
        return []


class CoreHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = Path(tempfile.mkdtemp())
        if version == "editable":
            try_to_compile(Path("build/core"), CORE)
        elif built := try_to_compile(self._scratch / "work", self._scratch / "modules"):
            build_data["force_include"] |= {str(path): (CORE / path.name).as_posix() for path in built}
            build_data.update(pure_python=False, infer_tag=True)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch)


if __name__ == "__main__":
    try_to_compile(Path("build/core"), CORE)
