"""The files in examples/, through the command."""

import tomllib

import pytest
from helpers import ROOT, read_until, rudrico, save, start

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
    else:
        done = rudrico(*arguments, stdin=example["input"])
        assert done.out == example["output"]
        assert example.get("warns", "") in done.err
