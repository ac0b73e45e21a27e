"""Model files: gzipped JSON with a format version and a checksum. docs/taggers.md describes them."""

from __future__ import annotations

import json
import os
import re
import zlib

from rudrico import limits
from rudrico.errors import InputError, ModelError, Warn
from rudrico.files.reading import ByteSource, read_text
from rudrico.files.writing import Output
from rudrico.locations import shipped_model
from rudrico.model import nfc
from rudrico.taggers.base import Settings
from rudrico.taggers.lexicon import Lexicon
from rudrico.taggers.proposing import Guesser
from rudrico.taggers.trained import Trained

FORMAT_VERSION = 3
_HEAD = rb'\s*\{\s*"format":\s*"rudrico-model",\s*"version":\s*([0-9]{1,9})\s*[,}]'
_CHECKSUM = rb'\s*"crc32":\s*([0-9]{1,10}),\s*"model":'


def _lowest_version(model: Trained) -> int:
    """So that older releases open all that they can use."""
    if model.guesser:
        return FORMAT_VERSION
    return 2 if model.ranks else 1


def save_model(model: Trained, output: Output) -> None:
    body = json.dumps(model.to_data(), ensure_ascii=False, separators=(",", ":")).encode()
    if len(body) > limits.MODEL_BYTES - 100:
        raise ModelError(f"the model is larger than the limit of {limits.MODEL_BYTES:,} bytes", output.name)
    version = _lowest_version(model)
    head = f'{{"format":"rudrico-model","version":{version},"crc32":{zlib.crc32(body)},"model":'
    output.write(head.encode() + body + b"}\n")


def load_model(path: str, warn: Warn) -> Trained:
    """`path` may name a shipped model. Raises ModelError."""
    path = shipped_model(path) or path
    try:
        data = _read_bytes(path)
        is_tree = path.lower().endswith(".rdr") and not re.match(_HEAD, data)
        return _load_rdr(path, warn) if is_tree else _load_own(data, path)
    except InputError as error:
        raise ModelError(
            error.message.replace("the gzip data", "the model"), error.file, error.line
        ) from None


def _read_bytes(path: str) -> bytearray:
    source = ByteSource(path)
    data = bytearray()
    try:
        while more := source.read(1 << 22):
            data += more
            if len(data) > limits.MODEL_BYTES:
                raise ModelError(
                    f"the model unpacks to more than the limit of {limits.MODEL_BYTES:,} bytes", path
                )
    finally:
        source.close()
    return data


def load_shipped_guesser(path: str) -> Guesser:
    """Without the rest of the model, which takes as long again to build."""
    data = json.loads(_checked_body(_read_bytes(path), path))
    return Guesser.from_data(data["tagger"]["guesser"], Lexicon(data["lexicon"]))


def _checked_body(data: bytearray, path: str) -> bytearray:
    head = re.match(_HEAD, data)
    if not head:
        raise ModelError(
            "this is not a rudrico model: make one with `rudrico train`, or name an .RDR file", path
        )
    if (version := int(head[1])) > FORMAT_VERSION:
        cause = f"the model has format version {version}, and this release reads up to {FORMAT_VERSION}"
        raise ModelError(f"{cause}: it comes from a newer rudrico, so upgrade to use it", path)
    checksum = re.compile(_CHECKSUM).match(data, head.end())
    body = data[checksum.end() :].rstrip().removesuffix(b"}") if checksum else bytearray()
    if not checksum or not version or zlib.crc32(body) != int(checksum[1]):
        raise ModelError("the model is damaged: its checksum does not match its content", path)
    return body


def _load_own(data: bytearray, path: str) -> Trained:
    body = _checked_body(data, path)
    try:
        model = Trained.from_data(json.loads(body))
        model.tagger.check()
    except (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError) as error:
        raise ModelError(f"the model is damaged ({type(error).__name__}: {str(error)[:80]})", path) from None
    return model


def dictionary_beside(rules_path: str) -> str:
    return rules_path[:-3] + ("dict" if rules_path.endswith("rdr") else "DICT")


def _load_rdr(path: str, warn: Warn) -> Trained:
    from rudrico.taggers.rdr_files import read_rdr

    beside = dictionary_beside(path)
    rules = read_text(path, limits.MODEL_BYTES, warn, flag=None)
    if not os.path.exists(beside):
        raise ModelError(f"an .RDR model needs its lexicon beside it, but there is no {beside}", path)
    dictionary = read_text(beside, limits.MODEL_BYTES, warn, flag=None)
    return Trained(read_rdr(nfc(rules), path, nfc(dictionary), beside), Settings(method="rdr"), [])
