#!/usr/bin/env bash
# Like run.py, on a copy of the core that clang has built with AddressSanitizer and the fuzzer's coverage.
set -euo pipefail
cd "$(dirname "$0")/.."
clone=$PWD
python=$clone/.venv/bin/python
copy=$(mktemp -d)
trap 'cp -r "$copy/tests/finds" "$clone/tests/"; rm -rf "$copy"' EXIT
git ls-files -z | xargs -0 cp --parents -t "$copy"
cd "$copy"
CC=clang LDSHARED='clang -shared' RUDRICO_CFLAGS='-O1 -g -fsanitize=address,fuzzer-no-link' "$python" hatch_build.py
grep -q __asan_report rudrico/core/base/integers.*.so
runtime=$("$python" -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so
PYTHONPATH=$copy PYTHONMALLOC=malloc LD_PRELOAD=$runtime ASAN_OPTIONS=detect_leaks=0 "$python" fuzz/run.py "$@"
