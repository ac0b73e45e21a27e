"""Fuzzes one of our parsers with atheris: python fuzz/run.py TARGET SECONDS.

A find is saved in tests/finds/TARGET, where the tests replay it.
"""

import gc
import gzip
import subprocess
import sys
import tempfile
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["rudrico"]):
    import targets

    import rudrico.constraint.loader
    import rudrico.constraint.reader
    import rudrico.formats.apertium.codec
    import rudrico.formats.apertium.cutter
    import rudrico.formats.cg.codec
    import rudrico.formats.conllu.codec
    import rudrico.formats.xml.codec
    import rudrico.formats.xml.cutter
    import rudrico.formats.xml.plain  # noqa: F401

ROOT = Path(__file__).parent.parent
LONGEST_INPUT = 1200  # bytes: a run takes time in proportion


def seeds(name):
    sys.path.insert(0, str(ROOT / "tests"))
    if name == "rules":
        return [path.read_bytes() for path in (ROOT / "tests/cases").glob("*/*.rules")]
    if name in ("text", "scanners"):
        from test_conllu import TEXT
        from test_streams import APERTIUM, CG

        xml = (ROOT / "tests/cases/offsets/input.xml").read_text()
        framed = '<!DOCTYPE a [<!ENTITY e "na">]><a><!--c--><sentence><word name="&e;"/></sentence></a>'
        bare = "<sentence/>\n" * 6 + xml[xml.index("<sentence") : xml.rindex("</sentence>") + 11]
        return [text.encode() for text in (TEXT, APERTIUM, CG, xml, framed, bare)] + [
            gzip.compress(CG.encode()),
            CG.encode("utf-16"),
        ]
    if name == "grammar":
        from drawing import seeded
        from grammar_strategies import FEATURES, grammar
        from grammars import compiled

        texts = seeded(30, grammar, FEATURES, 2)
        return [*map(str.encode, texts), *filter(None, map(compiled, texts))]
    if name == "tag_map":
        return [
            b"n m | np -> CAT=nou | CAT=adj\npr +det -> A=b lemma=1+2\n/\\*.+/ -> U=1\n[conllu]\nX -> A=b"
        ]
    command = [sys.executable, "-m", "rudrico", "model", ROOT / "tests/models/v1-rdr.model", "--tree"]
    return [
        subprocess.check_output(command) + b"\fTAG4UNKN-WORD A\nTAG4UNKN-CAPITAL B\nTAG4UNKN-NUM C\n.*as D\n"
    ]


def main():
    name, seconds = sys.argv[1:]
    finds = ROOT / "tests/finds" / name
    finds.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as corpus:
        for number, data in enumerate(seeds(name)):
            Path(corpus, str(number)).write_bytes(data)
        flags = [f"-max_total_time={seconds}", "-timeout=20", f"-artifact_prefix={finds}/"]
        flags.append(f"-max_len={LONGEST_INPUT}")
        atheris.Setup([sys.argv[0], corpus, *flags], lambda data: targets.attempt(name, data))
        gc.freeze()  # or each collection would go through all the modules again
        atheris.Fuzz()


if __name__ == "__main__":
    main()
