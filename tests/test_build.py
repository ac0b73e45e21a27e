"""When the build falls back to plain Python, and when it fails. The core here is one tiny module."""

import os
import shutil
import subprocess
import sys
import sysconfig
from importlib.util import find_spec
from pathlib import Path

import pytest
from helpers import ROOT, needs, save

needs_tools = needs(
    shutil.which("gcc")
    and Path(sysconfig.get_path("include"), "Python.h").exists()
    and all(map(find_spec, ("Cython", "hatchling", "setuptools"))),
    "gcc, Python's headers and the build tools",
)
pytestmark = [needs_tools, pytest.mark.slow]
WARNING = "rudrico: warning: the core cannot be compiled"


@pytest.fixture(autouse=True)
def checkout(folder):
    shutil.copy(ROOT / "hatch_build.py", folder)
    save("rudrico/__init__.py", "")
    save("rudrico/core/__init__.py", "")
    save("rudrico/core/tiny.pxd", "cpdef int twice(int number)\n")
    save("rudrico/core/tiny.py", "def twice(number):\n    return 2 * number\n")
    save("rudrico/core/stale.so", "")


def build(compiler="gcc", **variables):
    environment = os.environ | {"CC": compiler, "RUDRICO_CFLAGS": "-O0"}
    for name in ("LDSHARED", "PYTHONPATH"):
        environment.pop(name, None)
    return subprocess.run(
        [sys.executable, "hatch_build.py"], env=environment | variables, capture_output=True, text=True
    )


def failing_on(text):
    """A gcc that reports an error in any C file that has the text."""
    script = f"""#!/bin/sh
        for argument; do case $argument in *.c)
            grep -qF '{text}' "$argument" && {{ echo 'error: as a test' >&2; exit 1; }} ;;
        esac; done
        exec gcc "$@"
    """
    save("cc", script).chmod(0o755)
    return os.path.abspath("cc")


def modules():
    return sorted(path.name.partition(".")[0] for path in Path("rudrico").rglob("*.so"))


def test_a_build_replaces_the_modules():
    done = build()
    assert done.returncode == 0 and WARNING not in done.stderr
    assert modules() == ["_cython", "tiny"]


def test_a_build_needs_no_named_semaphores(folder):
    """A read-only /dev/shm refuses those."""
    save("site/sitecustomize.py", "import sys\nsys.modules['multiprocessing.synchronize'] = None\n")
    assert build(PYTHONPATH=str(folder / "site")).returncode == 0
    assert modules() == ["_cython", "tiny"]


def test_a_new_layout_reaches_the_modules_that_use_it():
    save("rudrico/core/tiny.pxd", "from rudrico.core cimport layout\n\ncpdef int width()\n")
    save("rudrico/core/tiny.py", "from rudrico.core import layout\n\ndef width():\n    return layout.WIDTH\n")
    for width in (2, 3):
        save("rudrico/core/layout.py", f"WIDTH = {width}\n")
        assert build().returncode == 0
        asking = [sys.executable, "-c", "from rudrico.core import tiny; print(tiny.width())"]
        assert int(subprocess.check_output(asking)) == width


def test_only_what_has_changed_is_compiled_again():
    assert "compiled 2 of 2" in build().stderr
    Path("rudrico/core/tiny.py").touch()
    assert build().stderr == "" and modules() == ["_cython", "tiny"]
    save("rudrico/core/tiny.py", "def twice(number):\n    return number + number\n")
    assert "compiled 1 of 1: rudrico.core.tiny" in build().stderr
    assert len(list(Path("build/core").iterdir())) == 2


@pytest.mark.parametrize("text", ["twice", "PyInit_"], ids=["in the core", "in every file"])
def test_an_error_of_the_c_compiler_fails_the_build(text):
    done = build(failing_on(text))
    assert done.returncode != 0 and "error: as a test" in done.stderr and WARNING not in done.stderr
    assert modules() == ["stale"]


def test_an_error_of_cython_fails_the_build():
    save("rudrico/core/tiny.pxd", "cpdef int twice(NoSuchType number)\n")
    done = build()
    assert done.returncode != 0 and "NoSuchType" in done.stderr and WARNING not in done.stderr


def test_without_a_compiler_the_core_stays_plain():
    done = build("no-such-compiler")
    assert done.returncode == 0 and WARNING in done.stderr and "no-such-compiler" in done.stderr
    assert modules() == []


def test_without_headers_the_core_stays_plain():
    done = build(failing_on("#include <Python.h>"))
    assert done.returncode == 0 and WARNING in done.stderr and "headers" in done.stderr
    assert modules() == []
