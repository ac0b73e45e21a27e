"""The formats by name. Each is imported only when it is used."""

from __future__ import annotations

from rudrico.formats.codec import Codec
from rudrico.formats.cutting import Cutter

FORMATS = ("xml", "apertium", "cg", "conllu")
OUTPUTS = (*FORMATS, "words", "table")
_EXTENSIONS = {
    "xml": "xml",
    "apertium": "apertium",
    "cg": "cg",
    "conllu": "conllu",
    "conll": "conllu",
    "conllup": "conllu",
}


def format_of_name(path: str) -> str | None:
    return _EXTENSIONS.get(path.removesuffix(".gz").rpartition(".")[2].lower()) if "." in path else None


def cutter_class(name: str) -> type[Cutter]:
    cutter, _ = _classes_of(name)
    return cutter


def codec_class(name: str) -> type[Codec]:
    _, codec = _classes_of(name)
    return codec


def _classes_of(name: str) -> tuple[type[Cutter], type[Codec]]:
    if name == "xml":
        from rudrico.formats.xml.codec import XmlCodec
        from rudrico.formats.xml.cutter import XmlCutter

        return XmlCutter, XmlCodec
    if name == "apertium":
        from rudrico.formats.apertium.codec import ApertiumCodec
        from rudrico.formats.apertium.cutter import ApertiumCutter

        return ApertiumCutter, ApertiumCodec
    if name == "cg":
        from rudrico.formats.cg.codec import CgCodec
        from rudrico.formats.cg.cutter import CgCutter

        return CgCutter, CgCodec
    if name == "conllu":
        from rudrico.formats.conllu.codec import ConlluCodec, ConlluCutter

        return ConlluCutter, ConlluCodec
    if name in ("text", "tagged"):
        from rudrico.formats.text import LineCutter, TaggedCodec, TaggedCutter, TextCodec

        return (LineCutter, TextCodec) if name == "text" else (TaggedCutter, TaggedCodec)
    if name in ("words", "table"):
        from rudrico.formats.display import TableCodec, WordsCodec

        return Cutter, WordsCodec if name == "words" else TableCodec
    raise ValueError(f"unknown format {name!r}")
