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
TEMPLATE chain = ? (a) LINK 1 (*) - (c) ; TEMPLATE run = (1 (m)) OR (1 (a) LINK T:run) ;
"""
FEATURES = (
    *("not", "careful", "scans", "links", "groups", "templates", "origin", "spans", "absolute", "marks"),
    *("parts", "unify", "patterns", "own", "attach", "tags", "mappings", "readings", "windows", "sections"),
    *("tree", "relations", "cohorts", "with", "variables", "jumps", "parentheses", "removed", "magic", "bag"),
    *("self", "lines", "captures", "iff"),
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

    surface = writer.pick(*["w", "v", "W", "xw"] * 2, ".", *"()" * 2 * ("parentheses" in features))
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


def with_tree(writer, words):
    """Each word in turn takes as its head the root, or a word that has had its turn, or none."""
    windows = [[]]
    for word in words:
        windows[-1].append(word)
        if word[0] == ".":
            windows.append([])
    result = []
    for window in windows:
        heads = {}
        while waiting := [number for number in range(1, len(window) + 1) if number not in heads]:
            number = writer.pick(*waiting)
            heads[number] = writer.pick(0, *heads, *heads, number)
        for number, (surface, readings, blank) in enumerate(window, 1):
            link = f"#{number}->{heads[number]}"
            readings = [[(lemma, (*tags, link)) for lemma, tags in reading] for reading in readings]
            result.append((surface, readings, blank))
    return result


def text(writer, features, format_name, longest=40):
    words = writer.many(lambda: cohort(writer, features), longest, least=1)
    if "tree" in features and format_name == "cg" and writer.chance(60):
        words = with_tree(writer, words)
    return stream(words, format_name)


def grammar(writer, features, most=5):
    writer = GrammarWriter(writer.source, features)
    setting = "SUBREADINGS = LTR ;\n" if writer.uses("parts") else ""
    setting += writer.using("parentheses", 'PARENTHESES = ("<(>" "<)>") ;\n', percent=100)
    rules = "".join(writer.many(writer.statement, most, least=1))
    if "JUMP" in rules:  # it goes only forwards, and so ends
        rules += "ANCHOR end ;\nADD (end) (a b) ;\n"
    return HEAD + setting + rules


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
        self.is_inner = False  # within a WITH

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
        if self.uses("magic", 20):
            return self.pick("_TARGET_", "_TARGET_", "_MARK_", "_SAME_BASIC_", *["_C1_"] * self.is_inner)
        if self.uses("parentheses", 15):
            return self.pick("_LEFT_", "_RIGHT_", "_ENCL_")
        if self.uses("variables", 20):
            return self.pick("(VAR:v)", "(VAR:v=1)", "(LVAR:v)", "(VAR:u)")
        if self.uses("lines", 20):
            return self.pick(r"(/a\ b/l)", "(/a__c/l)", "(/m$/l)", '(/"x"__f/l)')
        if self.uses("captures", 20):
            return self.pick('("(x).*"r)', r"(/^\([ab]\)$/r)", '("<(.)>"r)', '("$1"v)', "(VSTR:$1)")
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
            text = self.pick("0T", "0T", "0t", "0t", "1T", "-1t")
        elif self.uses("tree", 50):
            text = self.pick(
                *"pppccs", "cc", "pp", "p*", "c*", "lc", "rc", "rrc", "ls", "lcc", "rp", "cS", "pS"
            )
            text += self.using("careful", "C") + self.using("spans", "W")
        elif self.uses("relations", 40):
            return self.pick("r:r", "r:r", "r:q", "r:*", "rrr:r", "lr:*", "Sr:r")
        elif self.uses("bag"):
            return "B" + self.using("spans", *"<>W")
        elif self.uses("parentheses", 15):
            return self.pick("L", "R")
        elif self.is_inner and self.chance(30):
            return self.pick("jC1", "jC1", "jC2", "jM")
        else:
            text = self.using("absolute", "@") + self.pick("1", "1", "-1", "-1", "0", "2", "-2")
            if "@" not in text:
                text += self.using("scans", "*", "*", "**", percent=50) + self.using("self", "S")
            text += self.using("careful", "C") + self.using("removed", *"DDdI")
            text += self.using("origin", *"OOo") + self.using("spans", *"<>W", percent=50)
            text += self.using("marks", *"Xx") + self.using("attach", "A", percent=15)
        return text + self.using("parts", "/1", "/1", "/2", "/-1", "/*")

    def test(self, depth=0):
        text = self.using("not", "NOT ", "NOT ", "NEGATE ", percent=40)
        if depth < 2 and self.uses("groups"):
            text += f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})"
        elif self.uses("templates"):
            calls = ["T:two", "T:here", "T:run", "-1 T:here", "2 T:two", "-1* T:here", "1* T:two"]
            text += self.pick(*calls, "1 T:chain", "-1 T:chain", "0 T:chain", "[(a), (b)]")
        else:
            position = self.position()
            if position[0] in "pcslr" and not text and self.chance(30):
                return f"{self.pick('NONE', 'NONE', 'ALL')} {position} {self.set()}"
            text += f"{position} {self.set()}"
            if not {"*", "S"}.isdisjoint(position.partition("/")[0].partition(":")[0]) and self.chance(50):
                text += f" {self.pick('BARRIER', 'BARRIER', 'CBARRIER')} {self.set()}"
        return text + f" LINK {self.test(depth + 1)}" if depth < 3 and self.uses("links", 40) else text

    def action(self):
        """Its keyword and what follows that, and what opens its destination if it has one."""
        tag, other = self.pick(*TAG_PAIRS)
        side = self.pick("AFTER", "BEFORE")
        children = self.using("tree", "WITHCHILD (*) ", f"WITHCHILD ({tag}) ")
        forms = {
            "tags": [
                *(f"ADD ({tag})", "ADD (k)", f"SUBSTITUTE ({tag}) ({other})", f"REPLACE ({tag} k)"),
                *(f"SUBSTITUTE ({tag} {other}) (k)", f"SUBSTITUTE ({tag}) (*)", 'SUBSTITUTE ("x") ("y")'),
            ],
            "mappings": [
                *("MAP (@p)", "MAP (@q @r)", "ADD (@q)", "MAP (k)", "UNMAP", "SUBSTITUTE (@p) (@q)"),
                *("ADD (@r k)", "REMOVE UNMAPLAST"),
            ],
            "readings": [f'APPEND ("n" {tag})', f"COPY (k) EXCEPT ({tag})"],
            "windows": ["DELIMIT", "REMCOHORT", f'ADDCOHORT ("<n>" "n" k) {side}'],
            "tree": [
                *["SETPARENT|TO"] * 4,
                *("SETCHILD|TO", "SETPARENT|FROM", "SETPARENT NEAREST|TO", "SETPARENT SAFE|TO"),
                *("SETPARENT ALLOWLOOP|TO", "REMPARENT", f"SWITCHPARENT {children}", "ADD NOPARENT (k)"),
            ],
            "relations": [
                *["ADDRELATION (r)|TO"] * 3,
                *("ADDRELATION (q)|FROM", "SETRELATION (r)|TO", "REMRELATION (r)|TO"),
                *("ADDRELATIONS (r) (q)|TO", "SETRELATIONS (r) (q)|TO", "REMRELATIONS (r) (q)|TO"),
            ],
            "cohorts": [
                *(f"MOVE NOITERATE {children}|{side}", "SWITCH NOITERATE|WITH"),
                *(f"COPYCOHORT (k)|TO {side}", 'MERGECOHORTS ("<n>" "n" k *)|WITH'),
                'SPLITCOHORT ("<n>" "n" k * "<o>" "o" k)',
            ],
            "variables": [
                "SETVARIABLE (v) (1)",
                "SETVARIABLE (v) (2)",
                "SETVARIABLE (u) (*)",
                "REMVARIABLE (v)",
            ],
            "removed": ["REMOVE DELAYED", "REMOVE IGNORED", f"RESTORE ({tag})", "RESTORE DELAYED (*)"],
            "captures": ["ADD (<$1>v)", "ADD (<$2$1>v)"],
            "iff": ["IFF"] * 2,
            "jumps": ["JUMP (end)"],
            "with": ["WITH"] * 4 * (not self.is_inner),
        }
        used = [form for feature in forms if feature in self.features for form in forms[feature]]
        return self.pick(*["SELECT", "REMOVE"] * 3, *used).partition("|")[::2]

    def contexts(self, *percents):
        return " ".join(self.several(lambda: f"({self.test()})", *percents))

    def rule(self):
        action, destination = self.action()
        keyword, _, arguments = action.partition(" ")
        flags = self.using("parentheses", " ENCL_INNER", " ENCL_OUTER", " ENCL_FINAL")
        if keyword in ("SELECT", "REMOVE"):
            flags += self.using("parts", " SUB:1", " SUB:1", " SUB:-1", " SUB:*")
        # With these the order of contexts matters, and CG-3 keeps it only when told to.
        if not {"marks", "attach", "unify", "captures", "with"}.isdisjoint(self.features):
            flags += " KEEPORDER"
        # A rule that makes cohorts must not meet its own.
        target = self.set() if "COHORT" not in keyword else f"({' '.join(self.pick(*TAG_PAIRS))}) - (k)"
        text = (
            f"{keyword}{flags} {arguments} TARGET {target} IF {self.contexts(60 if destination else 86, 33)}"
        )
        if destination:
            text += f" {destination} {self.contexts(100, 25)}"
        if keyword == "WITH":
            self.is_inner = True
            text += " {\n" + "".join(self.several(lambda: self.rule() + "\n", 100, 50)) + "}"
            self.is_inner = False
        return text + " ;"

    def statement(self):
        """A rule, perhaps under a new section."""
        header = self.using(
            "sections", *["SECTION\n"] * 4, "AFTER-SECTIONS\n", "BEFORE-SECTIONS\n", percent=50
        )
        return header + self.rule() + "\n"
