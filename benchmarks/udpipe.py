"""UDPipe 1 as a command, from PyPI's ufal.udpipe, with its default settings and no parser.

python benchmarks/udpipe.py train TREEBANK MODEL
python benchmarks/udpipe.py run MODEL TEXT >CONLLU
"""

import gzip
import sys
from pathlib import Path

from ufal import udpipe


def checked(result, error):
    if error.occurred():
        sys.exit(error.message)
    return result


def train(treebank, model):
    data = Path(treebank).read_bytes()
    reader = udpipe.InputFormat.newConlluInputFormat()
    reader.setText((gzip.decompress(data) if treebank.endswith(".gz") else data).decode())
    sentences = udpipe.Sentences()
    error = udpipe.ProcessingError()
    while reader.nextSentence(sentence := udpipe.Sentence(), error):
        sentences.append(sentence)
    checked(None, error)
    default, none = udpipe.Trainer.DEFAULT, udpipe.Trainer.NONE
    trained = udpipe.Trainer.train(
        "morphodita_parsito", sentences, udpipe.Sentences(), default, default, none, error
    )
    Path(model).write_bytes(checked(trained, error))


def run(model, text):
    loaded = udpipe.Model.load(model) or sys.exit(f"cannot load {model}")
    pipeline = udpipe.Pipeline(loaded, "tokenize", udpipe.Pipeline.DEFAULT, udpipe.Pipeline.NONE, "conllu")
    error = udpipe.ProcessingError()
    sys.stdout.write(checked(pipeline.process(Path(text).read_text("utf-8"), error), error))


if __name__ == "__main__":
    {"train": train, "run": run}[sys.argv[1]](*sys.argv[2:])
