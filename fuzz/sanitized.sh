#!/usr/bin/env bash
# Fuzzes each target in turn, on a copy of the core that clang has built with AddressSanitizer and the fuzzer's
# coverage: fuzz/sanitized.sh SECONDS TARGET...
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=$1
clone=$PWD
python=$clone/.venv/bin/python
copy=$(mktemp -d)
trap 'cp -r "$copy/tests/finds" "$clone/tests/"; rm -rf "$copy"' EXIT
git ls-files -z | xargs -0 cp --parents -t "$copy"
cd "$copy"
CC=clang LDSHARED='clang -shared' RUDRICO_CFLAGS='-O1 -g -fsanitize=address,fuzzer-no-link' "$python" hatch_build.py
grep -q __asan_report rudrico/core/base/integers.*.so
runtime=$("$python" -c 'import atheris; print(atheris.path())')/asan_with_fuzzer.so

# Python allocates all the time. Recording a stack for each allocation would take most of a run.
options=detect_leaks=0:malloc_context_size=0:quarantine_size_mb=4
status=0
for target in "${@:2}"; do
    PYTHONPATH=$copy PYTHONMALLOC=malloc LD_PRELOAD=$runtime ASAN_OPTIONS=$options \
        "$python" fuzz/run.py "$target" "$seconds" || status=1
done
exit $status
