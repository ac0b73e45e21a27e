"""Strategies for Constraint Grammars and texts, over so few tags that rules often fire."""

from functools import partial
from itertools import permutations
from typing import NamedTuple

from drawing import Writer, drawn

TAGS = ["a", "b", "c", "m", "f"]
LEMMAS = ["x", "y", "xy", "Z"]
HEAD = """DELIMITERS = "<.>" s ;
LIST G = m f ; LIST A = a (b c) "y" ; LIST M = m c ; LIST F = f c ; SET U = M OR F ; LIST L = ".*"r ;
TEMPLATE two = (1 (a)) OR (1 (b) LINK 1 (c)) ; TEMPLATE here = (0 (a)) OR (0 (m) LINK -1 (b)) ;
"""
FEATURES = (
    *("not", "careful", "scans", "links", "groups", "templates", "origin", "spans", "absolute", "marks"),
    *("parts", "unify", "patterns", "own", "attach", "tags", "mappings", "readings", "windows", "sections"),
)
TAG_PAIRS = list(permutations(TAGS, 2))
# One to three tags. The shorter lists are repeated, so that they are as common.
TAG_LISTS = [*permutations(TAGS, 1)] * 24 + TAG_PAIRS * 6 + [*permutations(TAGS, 3)]


class Case(NamedTuple):
    grammar: str
    text: str
    format_name: str


def cohort(writer, features):
    """A surface, the lines of each reading, and the blank after it."""

    def line():
        lemma, tags = writer.pick(*LEMMAS), writer.pick(*TAG_LISTS)
        return lemma, (*tags, "@p") if "mappings" in features and writer.chance(5) else tags

    def reading():
        return writer.several(line, 100, 50, 50) if "parts" in features else [line()]

    surface = writer.pick(*["w", "v", "W", "xw"] * 2, ".")
    return surface, writer.several(reading, 100, 67, 50, 50), writer.pick(" ", " ", " ", "-")


def stream(words, format_name):
    if format_name == "cg":
        return "".join(
            f'"<{surface}>"\n'
            + "".join(
                f'{depth * chr(9)}"{lemma}" {" ".join(tags)}\n'
                for reading in readings
                for depth, (lemma, tags) in enumerate(reading, 1)
            )
            for surface, readings, _ in words
        )
    return "".join(
        f"^{surface}/"
        + "/".join("+".join(f"{lemma}<{'><'.join(tags)}>" for lemma, tags in reading) for reading in readings)
        + f"${blank}"
        for surface, readings, blank in words
    )


def text(writer, features, format_name, longest=40):
    return stream(writer.many(lambda: cohort(writer, features), longest, least=1), format_name)


def grammar(writer, features, most=5):
    writer = GrammarWriter(writer.source, features)
    setting = "SUBREADINGS = LTR ;\n" if writer.uses("parts") else ""
    return HEAD + setting + "".join(writer.many(writer.statement, most, least=1))


def case(writer, among=FEATURES, percent=40, formats=("apertium", "cg"), most_rules=5, longest=40):
    """A grammar and a text that use the same features, each with this chance in a hundred."""
    features = frozenset(feature for feature in among if writer.chance(percent))
    format_name = writer.pick(*formats)
    return Case(
        grammar(writer, features, most_rules), text(writer, features, format_name, longest), format_name
    )


cases = partial(drawn, case)


class GrammarWriter(Writer):
    def __init__(self, source, features):
        super().__init__(source)
        self.features = features

    def uses(self, feature, percent=30):
        return feature in self.features and self.chance(percent)

    def using(self, feature, *options, percent=30):
        return self.pick(*options) if self.uses(feature, percent) else ""

    def operand(self):
        if self.uses("unify"):
            return self.pick("$$G", "$$G", "&&U", "$$A", "$$L", "$$U")
        if self.uses("patterns"):
            return self.pick('("x.*"r)', '("z"i)', '("<w>"i)', '("<.*w>"r)', "(/^[ab]/r)", "(META:/-/r)")
        if self.uses("mappings", 15):
            return self.pick("(@p)", "(@q)")
        tag, other = self.pick(*TAG_PAIRS)
        return self.pick(
            *[f"({tag})"] * 9, f"({tag} {other})", "A", "U", '("x")', '("<w>")', "(*)", "(>>>)", "(<<<)"
        )

    def set(self):
        text = self.operand()
        while self.chance(25):
            text += f" {self.pick('OR', 'OR', '+', '-', '-', '^')} {self.operand()}"
        return text

    def position(self):
        if self.uses("own"):
            text = "0T"
        else:
            text = self.using("absolute", "@") + self.pick("1", "1", "-1", "-1", "0", "2", "-2")
            text += self.using("scans", "*", "*", "**", percent=50) + self.using("careful", "C")
            text += self.using("origin", *"OOo") + self.using("spans", *"<>W", percent=50)
            if "0" not in text:
                text += self.using("attach", "A", percent=15)
        return text + self.using("parts", "/1", "/1", "/2", "/-1", "/*")

    def test(self, depth=0):
        if not depth and self.uses("marks"):
            letters = ["X", self.pick("", "C", "X", "x"), "x"]
            offsets = ["1", "-1", "2", "0", "-1*", "1**"]
            return " LINK ".join(f"{self.pick(*offsets)}{letter} {self.set()}" for letter in letters)
        text = self.using("not", "NOT ", "NOT ", "NEGATE ", percent=40)
        if depth < 2 and self.uses("groups"):
            text += f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})"
        elif self.uses("templates"):
            text += self.pick(
                "T:two", "T:here", "-1 T:here", "2 T:two", "-1* T:here", "1* T:two", "[(a), (b)]"
            )
        else:
            position = self.position()
            if "T" in position:
                text = text.replace("NOT", "NEGATE")
            text += f"{position} {self.set()}"
            if "*" in position.partition("/")[0] and self.chance(50):
                text += f" {self.pick('BARRIER', 'BARRIER', 'CBARRIER')} {self.set()}"
        return text + f" LINK {self.test(depth + 1)}" if depth < 3 and self.uses("links", 40) else text

    def action(self):
        tag, other = self.pick(*TAG_PAIRS)
        forms = ["SELECT", "REMOVE"] * 3 + ["IFF"]
        if "tags" in self.features:
            forms += [f"ADD ({tag})", "ADD (k)", f"SUBSTITUTE ({tag}) ({other})", f"REPLACE ({tag} k)"]
            forms += [f"SUBSTITUTE ({tag} {other}) (k)", f"SUBSTITUTE ({tag}) (*)", 'SUBSTITUTE ("x") ("y")']
        if "mappings" in self.features:
            forms += [
                "MAP (@p)",
                "MAP (@q @r)",
                "ADD (@q)",
                "MAP (k)",
                "UNMAP",
                "SUBSTITUTE (@p) (@q)",
                "ADD (@r k)",
            ]
        if "readings" in self.features:
            forms += [f'APPEND ("n" {tag})', f"COPY (k) EXCEPT ({tag})"]
        if "windows" in self.features:
            forms += ["DELIMIT", "REMCOHORT", f'ADDCOHORT ("<n>" "n" k) {self.pick("AFTER", "BEFORE")}']
        return self.pick(*forms)

    def rule(self):
        keyword, _, arguments = self.action().partition(" ")
        flags = (
            self.using("parts", " SUB:1", " SUB:1", " SUB:-1", " SUB:*")
            if keyword in ("SELECT", "REMOVE")
            else ""
        )
        # With these the order of contexts matters, and CG-3 keeps it only when told to.
        if not {"marks", "attach", "unify"}.isdisjoint(self.features):
            flags += " KEEPORDER"
        target = self.set() if "COHORT" not in keyword else f"({' '.join(self.pick(*TAG_PAIRS))})"
        contexts = " ".join(self.several(lambda: f"({self.test()})", 86, 33))
        return f"{keyword}{flags} {arguments} TARGET {target} IF {contexts} ;"

    def statement(self):
        """A rule, perhaps under a new section."""
        header = self.using(
            "sections", *["SECTION\n"] * 4, "AFTER-SECTIONS\n", "BEFORE-SECTIONS\n", percent=50
        )
        return header + self.rule() + "\n"
