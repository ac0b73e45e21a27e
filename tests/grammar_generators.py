"""Random Constraint Grammars and texts, over so few tags that rules often fire."""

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


def random_readings(rng, features):
    def part():
        tags = rng.sample(TAGS, rng.choice([1, 1, 2, 2, 3]))
        return rng.choice(LEMMAS), tags + ["@p"] * ("mappings" in features and rng.random() < 0.05)

    counts = [1, 1, 2, 3] if "parts" in features else [1]
    return [[part() for _ in range(rng.choice(counts))] for _ in range(rng.choice([1, 1, 2, 2, 3, 4]))]


def random_text(rng, features, format_name, length=40):
    surfaces = ["w", "v", "W", "xw"] * 2 + ["."]
    words = [(rng.choice(surfaces), random_readings(rng, features)) for _ in range(length)]
    if format_name == "cg":
        return "".join(
            f'"<{surface}>"\n'
            + "".join(
                f'{depth * chr(9)}"{lemma}" {" ".join(tags)}\n'
                for own in readings
                for depth, (lemma, tags) in enumerate(own, 1)
            )
            for surface, readings in words
        )
    return "".join(
        f"^{surface}/"
        + "/".join("+".join(f"{lemma}<{'><'.join(tags)}>" for lemma, tags in own) for own in readings)
        + rng.choice(["$ ", "$ ", "$ ", "$-"])
        for surface, readings in words
    )


class GrammarMaker:
    def __init__(self, rng, features):
        self.rng = rng
        self.features = features

    def uses(self, feature, chance=0.3):
        return feature in self.features and self.rng.random() < chance

    def operand(self):
        if self.uses("unify"):
            return self.rng.choice(["$$G", "$$G", "&&U", "$$A", "$$L", "$$U"])
        if self.uses("patterns"):
            return self.rng.choice(
                ['("x.*"r)', '("z"i)', '("<w>"i)', '("<.*w>"r)', "(/^[ab]/r)", "(META:/-/r)"]
            )
        if self.uses("mappings", 0.15):
            return self.rng.choice(["(@p)", "(@q)"])
        tag, other = self.rng.sample(TAGS, 2)
        return self.rng.choice(
            [f"({tag})"] * 9 + [f"({tag} {other})", "A", "U", '("x")', '("<w>")', "(*)", "(>>>)", "(<<<)"]
        )

    def set(self):
        text = self.operand()
        while self.rng.random() < 0.25:
            text += f" {self.rng.choice(['OR', 'OR', '+', '-', '-', '^'])} {self.operand()}"
        return text

    def position(self):
        text = "@" * self.uses("absolute") + str(self.rng.choice([-2, -1, -1, 0, 1, 1, 2]))
        text += self.rng.choice(["*", "*", "**"]) * self.uses("scans", 0.5) + "C" * self.uses("careful")
        text += self.rng.choice("OOo") * self.uses("origin") + self.rng.choice("<>W") * self.uses(
            "spans", 0.5
        )
        text += "A" * ("0" not in text and self.uses("attach", 0.15))
        text = "0T" if self.uses("own") else text
        return text + self.rng.choice(["/1", "/1", "/2", "/-1", "/*"]) * self.uses("parts")

    def test(self, depth=0):
        text = self.rng.choice(["NOT ", "NOT ", "NEGATE "]) * self.uses("not", 0.4)
        if not depth and self.uses("marks"):
            letters = ["X", self.rng.choice(["", "C", "X", "x"]), "x"]
            offsets = ["-1", "1", "2", "0", "-1*", "1**"]
            return " LINK ".join(f"{self.rng.choice(offsets)}{letter} {self.set()}" for letter in letters)
        if depth < 2 and self.uses("groups"):
            text += f"({self.test(depth + 1)}) OR ({self.test(depth + 1)})"
        elif self.uses("templates"):
            text += self.rng.choice(
                ["T:two", "T:here", "-1 T:here", "2 T:two", "-1* T:here", "1* T:two", "[(a), (b)]"]
            )
        else:
            position = self.position()
            text = text.replace("NOT", "NEGATE") if "T" in position else text
            text += f"{position} {self.set()}"
            if "*" in position.partition("/")[0] and self.rng.random() < 0.5:
                text += f" {self.rng.choice(['BARRIER', 'BARRIER', 'CBARRIER'])} {self.set()}"
        return text + f" LINK {self.test(depth + 1)}" if depth < 3 and self.uses("links", 0.4) else text

    def action(self):
        tag, other = self.rng.sample(TAGS, 2)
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
            forms += [
                "DELIMIT",
                "REMCOHORT",
                f'ADDCOHORT ("<n>" "n" k) {self.rng.choice(["AFTER", "BEFORE"])}',
            ]
        return self.rng.choice(forms)

    def rule(self):
        keyword, _, arguments = self.action().partition(" ")
        flags = (
            " SUB:" + self.rng.choice(["1", "1", "-1", "*"])
            if keyword in ("SELECT", "REMOVE") and self.uses("parts")
            else ""
        )
        # With these the order of contexts matters, and CG-3 keeps it only when told to.
        flags += " KEEPORDER" * bool({"marks", "attach", "unify"} & set(self.features))
        contexts = " ".join(f"({self.test()})" for _ in range(self.rng.choice([0, 1, 1, 1, 1, 2, 2])))
        target = self.set() if "COHORT" not in keyword else f"({' '.join(self.rng.sample(TAGS, 2))})"
        return f"{keyword}{flags} {arguments} TARGET {target} IF {contexts} ;"

    def grammar(self, most=5):
        lines = ["SUBREADINGS = LTR ;"] * self.uses("parts")
        for _ in range(self.rng.randint(1, most)):
            lines += [self.rng.choice(["SECTION"] * 4 + ["AFTER-SECTIONS", "BEFORE-SECTIONS"])] * self.uses(
                "sections", 0.5
            )
            lines.append(self.rule())
        return HEAD + "\n".join(lines) + "\n"
