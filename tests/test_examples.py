"""The files in tests/examples, through the command. One that names no warning must give none."""

import tomllib

import pytest
from helpers import ROOT, SLOW_WARNING, read_until, rudrico, save, start

EXAMPLES = [
    example
    for path in sorted((ROOT / "tests/examples").glob("*.toml"))
    for example in tomllib.loads(path.read_text())["example"]
]


@pytest.mark.parametrize("example", EXAMPLES, ids=lambda example: example["name"])
def test_example(folder, example):
    for name, text in {"my.rules": example.get("rules", ""), **example.get("files", {})}.items():
        save(name, text)
    arguments = [*["-r", "my.rules"] * ("rules" in example), *example.get("args", [])]
    if example.get("open"):
        with start(*arguments) as process:
            process.stdin.write(example["input"].encode())
            assert read_until(process.stdout, example["output"].encode()).decode() == example["output"]
            process.stdin.close()
            errors = process.stderr.read().decode().removeprefix(SLOW_WARNING)
    else:
        done = rudrico(*arguments, stdin=example["input"])
        assert done.out == example["output"]
        errors = done.err
    if "warns" in example:
        assert example["warns"] in errors
    else:
        assert errors == ""
