"""Finds where the sentences of XML end, for as long as they follow one another with only spaces between.

It checks nothing but that, and leaves the inside of a sentence to its reader. A sentence ends at the first
end tag with its name that is not in a comment, a CDATA section or a processing instruction. Those three are
called opaque. They are rare, and so is the name, so it looks for the two separately, and not at every tag.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.scan import xml_markup
from rudrico.core.scan.pieces import QuickCutter


class XmlQuickCutter(QuickCutter):
    def __init__(self, name: bytes) -> None:
        """`name` is that of the sentences, with any prefix."""
        QuickCutter.__init__(self)
        self._name = name

    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = xml_markup.after_spaces(data, at)
        at = self._start_tag_end(data, self.start)
        name = declaration = instruction = -1  # where the next of each stands, once it has been looked for
        while at >= 0:
            if name < at:
                name = primitives.find(data, self._name, ord("n"), at, len(data))
                if name < 0:
                    return -1
                declaration = instruction = -1
            if declaration < at:
                declaration = _find_before(data, b"<!", at, name)
            if instruction < at:
                instruction = _find_before(data, b"<?", at, name)
            opaque = min(declaration, instruction)
            if opaque < name:
                at = _opaque_end(data, opaque)
            elif data[name - 1] == ord("<"):
                return -1  # the sentence may be unclosed
            elif primitives.stands_at(data, b"</", name - len(b"</")):
                bracket = xml_markup.after_spaces(data, name + len(self._name))
                return bracket + 1 if primitives.stands_at(data, b">", bracket) else -1
            else:
                at = name + 1  # it is only a word of the text
        return -1

    def _start_tag_end(self, data: bytes, start: int) -> int:
        """-1 unless a sentence starts here, and is no empty tag."""
        if not (
            primitives.stands_at(data, b"<", start) and primitives.stands_at(data, self._name, start + 1)
        ):
            return -1
        name_stop = start + 1 + len(self._name)
        if name_stop == len(data) or not (
            data[name_stop] == ord(">") or xml_markup.is_space(data[name_stop])
        ):
            return -1
        open_quote = -1
        for at in range(name_stop, len(data)):
            byte = data[at]
            if byte == ord("<"):
                break
            if open_quote >= 0:
                if byte == open_quote:
                    open_quote = -1
            elif byte in b"\"'":
                open_quote = byte
            elif byte == ord(">"):
                return -1 if data[at - 1] == ord("/") else at + 1
        return -1


def _find_before(data: bytes, opener: bytes, start: int, stop: int) -> int:
    """`stop` if there is none."""
    at = primitives.find(data, opener, opener[1], start, stop)
    return stop if at < 0 else at


def _opaque_end(data: bytes, start: int) -> int:
    """-1 if it is unfinished, or of no known kind."""
    if primitives.stands_at(data, b"<!--", start):
        return _after(data, b"-->", start + len(b"<!--"))
    if primitives.stands_at(data, b"<![CDATA[", start):
        return _after(data, b"]]>", start)
    return _after(data, b"?>", start + len(b"<?")) if data[start + 1] == ord("?") else -1


def _after(data: bytes, closer: bytes, start: int) -> int:
    at = primitives.find(data, closer, closer[0], start, len(data))
    return -1 if at < 0 else at + len(closer)
