"""Times the same XML as other tools spell it, against the usual spelling."""

from __future__ import annotations

import argparse
import re
import shutil
import subprocess
import sys
import tempfile
import uuid
from collections.abc import Callable
from itertools import count
from pathlib import Path
from random import Random

import workload
from lxml import etree
from timing import RUDRICO, alternate, print_table, run_once

USUAL = "the usual spelling"


def by_xmllint(*flags: str) -> Callable[[str], bytes]:
    def respell(text: str) -> bytes:
        command = ["xmllint", "--huge", *flags, "-"]
        return subprocess.run(command, input=text.encode(), capture_output=True, check=True).stdout

    return respell


def by_lxml(text: str) -> bytes:
    """By default it writes ASCII, with character references."""
    return etree.tostring(etree.fromstring(text.encode()))


def replacing(pattern: str, replacement: str) -> Callable[[str], bytes]:
    """`{n}` is a new number at each match, and `{uuid}` a new UUID."""

    def respell(text: str) -> bytes:
        numbers = count(1)
        random = Random(0)

        def one(match: re.Match[str]) -> str:
            return replacement.format(
                *match.groups(), n=next(numbers), uuid=uuid.UUID(int=random.getrandbits(128))
            )

        return re.sub(pattern, one, text).encode()

    return respell


def encoded(label: str) -> Callable[[str], bytes]:
    return lambda text: text.replace("UTF-8", label, 1).encode(label, "xmlcharrefreplace")


def with_single_quotes(text: str) -> bytes:
    return text.replace("'", "&apos;").replace('"', "'").encode()


def with_prefix(text: str) -> bytes:
    """As Python's ElementTree writes a namespace."""
    text = re.sub(r"<(/?)(?=\w)", r"<\1ns0:", text).replace("/>", " />")
    return text.replace("<ns0:l2f_annotation", '<ns0:l2f_annotation xmlns:ns0="urn:l2f"', 1).encode()


SPELLINGS: dict[str, Callable[[str], bytes]] = {
    USUAL: str.encode,
    "lxml's default": by_lxml,
    "`xmllint --format`": by_xmllint("--format"),
    "`xmllint --noblanks`": by_xmllint("--noblanks"),
    "`xmllint --c14n`, which has end tags": by_xmllint("--c14n"),
    "single quotes": with_single_quotes,
    "`value` before `atrib`": replacing(r'(atrib="[^"]*") (value="[^"]*")', "{1} {0}"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "Latin-1": encoded("ISO-8859-1"),
    "UTF-16": encoded("UTF-16"),
    "a default namespace": replacing("<l2f_annotation>", '<l2f_annotation xmlns="urn:l2f">'),
    "a prefix on every element": with_prefix,
    "a DTD": replacing("(<l2f_annotation>)", "<!DOCTYPE l2f_annotation [<!ELEMENT word (class*)>]>\n{0}"),
    "an `id` on each word": replacing("<word ", '<word id="w{n}" '),
    "a UUID on each word": replacing("<word ", '<word xml:id="u{uuid}" '),
    "an `id` on each reading": replacing("<class ", '<class id="r{n}" '),
    "an element in each word": replacing("</word>", "  <position>{n}</position>\n  </word>"),
    "a comment in each word": replacing("</word>", "  <!-- word {n} -->\n  </word>"),
    "a comment before each word": replacing("<word ", "<!-- word {n} -->\n  <word "),
    "a comment before each sentence": replacing("<sentence>", "<!-- {n} -->\n<sentence>"),
    "each sentence in a `<p>`": replacing(
        "(?s)<sentence>(.*?</sentence>)", '<p id="p{n}"><sentence n="1">{0}</p>'
    ),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("xml", type=Path, help="in the usual spelling, gzipped or not")
    parser.add_argument("rules", type=Path)
    parser.add_argument("--runs", type=int, default=5)
    parser.add_argument("--only", default="", metavar="REGEX", help="the rows whose titles have a match")
    parser.add_argument("--work", type=Path, help="a folder that keeps the inputs from one run to the next")
    arguments = parser.parse_args()
    if not shutil.which("xmllint"):
        sys.exit("xmllint is missing: it is in Debian's package libxml2-utils")
    with tempfile.TemporaryDirectory() as scratch:
        work = (arguments.work or Path(scratch)).resolve()
        work.mkdir(exist_ok=True)
        text = workload.unpack(arguments.xml.parent, arguments.xml.name.removesuffix(".gz"), work).read_text(
            "utf-8"
        )
        commands: dict[str, list[object]] = {}
        for title, respell in SPELLINGS.items():
            if title == USUAL or re.search(arguments.only, title):
                path = work / (re.sub(r"\W+", "-", title) + ".xml")
                if not path.exists():
                    path.write_bytes(respell(text))
                commands[title] = [RUDRICO, "-r", arguments.rules.resolve(), path]
        run_once(commands[USUAL], work)  # fills the rule cache
        timings = alternate(commands, arguments.runs, work)
    usual = timings[USUAL].cpu
    rows = [
        (title, f"{timing.cpu:.2f} s", f"{timing.megabytes:.0f} MB", f"{timing.cpu / usual:.2f}×")
        for title, timing in timings.items()
    ]
    print_table(("Spelling", "CPU time", "Memory", "Ratio"), rows)


if __name__ == "__main__":
    main()
