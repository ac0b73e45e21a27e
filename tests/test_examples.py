"""The files in tests/examples, through the command. One that names no warning must give none."""

import re
import tomllib

import pytest
from helpers import APERTIUM_DATA, ROOT, SLOW_WARNING, needs_analyser, read_until, rudrico, save, start

OF_TEXT = ROOT / "tests/examples/text.toml"
EXAMPLES = [
    example
    for path in sorted(set((ROOT / "tests/examples").glob("*.toml")) - {OF_TEXT})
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


@pytest.mark.slow
@needs_analyser
@pytest.mark.parametrize(
    "example", tomllib.loads(OF_TEXT.read_text())["example"], ids=lambda each: each["name"]
)
def test_example_of_plain_text(folder, example):
    if "nob-nno" in example["args"] and not APERTIUM_DATA.with_name("apertium-nno-nob").is_dir():
        pytest.skip("needs apertium-nno-nob")
    if "train" in example:
        rudrico("train", save("train.conllu", example["train"]), "-o", "my.model")
    rules = ["-r", save("my.rules", example["rules"])] if "rules" in example else []
    result = rudrico(*rules, *example["args"], stdin=example["input"]).out
    words = [re.findall(r"(?m)^\d+\t([^\t]*)", block) for block in result.strip().split("\n\n")]
    assert example.keys() & {"words", "has"} and words == example.get("words", words)
    assert [text for text in example.get("has", ()) if text not in result] == []
    assert [text for text in example.get("lacks", ()) if text in result] == []
