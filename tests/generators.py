"""Random rule files and sentences over a vocabulary so small that rules often fire."""

from rudrico.model import Annotation, Segment

SURFACES = ["a", "b", "A", "ab", "é", "e\u0301", "É"]
VALUES = {"surface": SURFACES, "lemma": ["a", "b", "é"], "C": ["x", "y", "z"], "G": ["m", "f"]}
DEFINITIONS = "@Some = ('x';'m';'a').\n@Item = [C='x'];[G='f']!.\n"


def random_segments(rng, longest=7, offsets=False):
    segments = []
    for index in range(rng.randint(0, longest)):
        annotations = []
        for _ in range(rng.choice([0, 1, 1, 2, 2, 2, 3, 3, 4])):
            names = [name for name, chance in (("C", 0.95), ("G", 0.8), ("G", 0.1)) if rng.random() < chance]
            properties = [(name, rng.choice(VALUES[name])) for name in names]
            if offsets:
                properties += [("LOW", str(3 * index)), ("HIG", str(3 * index + 1))]
            annotations.append(Annotation(rng.choice(["a", "b", "é", "e\u0301"]), properties))
        segments.append(Segment(rng.choice(SURFACES), annotations))
    return segments


def random_gaps(rng, count):
    return [rng.choice([" ", " ", " ", "", "-", " & "]) for _ in range(count)]


def random_rules(rng, most=6, only_filters=False, layers=True, complete=False):
    """With `complete`, every new annotation has both C and G."""
    rules = [RuleMaker(rng, only_filters, complete).rule(layers) for _ in range(rng.randint(1, most))]
    return DEFINITIONS + "\n".join(rules) + "\n"


class RuleMaker:
    def __init__(self, rng, only_filters, complete):
        self.complete = complete
        self.rng = rng
        self.only_filters = only_filters
        self.bound = {}
        self.copies = []
        self.fresh = (f"V{number}" for number in range(1000))
        self.with_variables = rng.random() < 0.5
        self.with_gaps = rng.random() < 0.2

    def chance(self, probability):
        return self.rng.random() < probability

    def variable_for(self, name):
        fitting = [variable for variable, own in self.bound.items() if own == name or self.chance(0.15)]
        return self.rng.choice(fitting) if fitting else None

    def condition(self, name):
        one, other = (repr(self.rng.choice(VALUES[name])) for _ in range(2))
        forms = [one] * 4 + [
            f"({one};{other})",
            "@Some",
            "/[axm].*/",
            "/[AÉYF]/i",
            "/.*ab/",
            f"({one};/b|z/)",
        ]
        if variable := self.variable_for(name):
            forms += [variable] * 12 + [f"({variable};{one})", f"/(?P<{variable}>.).?/"]
        return f"{name}={'~' * self.chance(0.25)}{self.rng.choice(forms)}"

    def bracket(self, may_name_surface, extra=()):
        names = self.rng.choices(
            ["C", "C", "C", "G", "G", "lemma", "surface"], k=self.rng.choice([0, 1, 1, 1, 1, 2])
        )
        taken = {condition.split("=")[0] for condition in extra} | (
            set() if may_name_surface else {"surface"}
        )
        names = [name for name in dict.fromkeys(names) if name not in taken]
        return f"[{', '.join([*extra, *map(self.condition, names)])}]"

    def alternative(self, binding):
        tests = [self.bracket(True, binding)] if binding else []
        while not tests or self.chance(0.15):
            tests.append("~" * self.chance(0.15) + self.bracket(not tests) + "!" * self.chance(0.15))
        return "".join(tests)

    def item(self, in_body, may_bind=True):
        counted = self.rng.choice(["{2}", "{0,2}", "{1,3}", "{1,}"])
        repeat = "" if in_body else self.rng.choice(["", "", "", "", "?", "*", counted])
        binding, fresh = [], {}
        while self.with_variables and may_bind and not repeat and self.chance(0.45):
            name, variable = self.rng.choice(["G", "G", "C", "lemma", "surface"]), next(self.fresh)
            if name not in fresh.values():
                fresh[variable] = name
                by_group = self.chance(0.15)
                binding.append(f"{name}=/(?P<{variable}>.).*/" if by_group else f"{name}={variable}")
                if in_body and name == "surface" and not by_group:
                    self.copies.append(variable)
        alternatives = [self.alternative(binding) for _ in range(self.rng.choice([1, 1, 1, 2]))]
        if not binding and self.chance(0.1):
            alternatives.append("@Item")
        self.bound.update(fresh)
        return ";".join(alternatives) + repeat

    def gaps(self, chance=0.5):
        forms = ["<'-'>", r"</\s/>", "<''>", "</.*&.*/>", "<('-';'')>"]
        return [self.rng.choice(forms)] * (self.with_gaps and self.chance(chance))

    def entries(self, items):
        return items[:1] + [entry for item in items[1:] for entry in (*self.gaps(), item)]

    def context(self, edge, negative=False):
        count = self.rng.choice([1, 1, 2, 3] if negative else [0, 0, 0, 1, 1, 1, 2, 2, 3])
        items = self.entries([self.item(False, not negative) for _ in range(count)])
        beside_body = self.gaps(0.3) if items else []
        items = items + beside_body if edge == "^" else beside_body + items
        if self.chance(0.12):
            items.insert(0 if edge == "^" else len(items), edge)
        if negative:
            return f"~|{', '.join(items)}| "
        opening, closing = "[]" if self.chance(0.1) and not beside_body else "||"
        return f"{opening}{', '.join(items)}{closing}" if items else ""

    def negatives(self, edge):
        return "".join(self.context(edge, True) for _ in range(self.rng.choice([0] * 8 + [1, 1, 2])))

    def changes(self, length):
        forms = [f"{name}={self.value(name, length)}" for name in ("C", "C", "G", "G", "lemma", "surface")]
        if not self.complete:
            forms += [f"+G={self.value('G', length)}", f"-G={self.value('G', length)}", "-G", "+H='h'"]
        return "{" + ", ".join(self.rng.sample(forms, self.rng.choice([1, 1, 2]))) + "}"

    def in_place(self, length):
        if self.only_filters or self.chance(0.6):
            return self.filter()
        if self.chance(0.25):
            names = ["lemma"] * self.chance(0.4) + ["C", "G"]
            return f"&[{', '.join(f'{name}={self.value(name, length)}' for name in names)}]"
        test = self.rng.choice(["[]", self.bracket(True), self.bracket(True, [self.condition("C")])])
        return test + "+" * self.chance(0.3) + self.changes(length)

    def filter(self):
        if self.chance(0.1):
            return "[]+"
        second = self.rng.choice(["", "", "", self.bracket(False), ";" + self.bracket(True)])
        return self.bracket(True, [self.condition(self.rng.choice("CG"))]) + second + self.rng.choice("+-")

    def value(self, name, length):
        parts = [repr(self.rng.choice(VALUES[name]))] * 5 + list(self.bound)
        if name in ("surface", "lemma"):
            parts += ["@@", f"@{self.rng.randint(1, length)}"]
        return "+".join(self.rng.choices(parts, k=1 + self.chance(0.1)))

    def new(self, length, needs_surface):
        if self.chance(0.5 if self.copies else 0.25):
            source = self.rng.choice([*self.copies, f"@{self.rng.randint(1, length)}"])
            return source + "*" + self.changes(length) * self.chance(0.4)
        names = ["surface"] * (needs_surface or self.chance(0.5)) + ["lemma"] * self.chance(0.4) + ["C"]
        names += ["G"] * (self.chance(0.4) or self.complete)
        second = f"[C={self.value('C', length)}]" * (self.chance(0.25) and not self.complete)
        return f"[{', '.join(f'{name}={self.value(name, length)}' for name in names)}]{second}"

    def old_rule(self):
        """Every segment is copied but one, which is filtered or replaced."""
        length = self.rng.randint(1, 3)
        target = self.rng.randrange(length)
        body = [f"S{n} [L{n}, 'C'/{self.rng.choice(VALUES['C'])!r}]" for n in range(length)]
        results = [f"S{n}*" for n in range(length)]
        results[target] = body[target] + self.rng.choice("+-")
        if not self.only_filters and self.chance(0.3):
            results[target] = f"'b' [L{target}, 'C'/'x', 'G'/'m']"
        return f"{' '.join(body)} --> {' '.join(results)} ."

    def rule(self, layers):
        header = (
            f"{self.rng.randint(0, 2)}> " if layers and self.chance(0.6) else ""
        ) + "r-1: " * self.chance(0.2)
        if self.chance(0.08):
            return header + self.old_rule()
        left = self.context("^")
        body = [self.item(True) for _ in range(self.rng.choice([1, 1, 1, 1, 2, 2, 3]))]
        right = self.context("$")
        left, right = self.negatives("^") + left, right + " " + self.negatives("$")
        if self.only_filters or self.chance(0.65):
            mixed = not self.only_filters and len(body) > 1
            results = [
                self.new(len(body), True) if mixed and self.chance(0.2) else self.in_place(len(body))
                for _ in body
            ]
        else:
            count = self.rng.choice([1, 1, 1, 2, 2, 3])
            results = [self.new(len(body), count > 1) for _ in range(count)]
        return f"{header}{left} {', '.join(self.entries(body))} {right} --> {', '.join(results)}."
