"""Strategies for rule files and sentences, over a vocabulary so small that rules often fire."""

from functools import partial
from itertools import count

from drawing import Writer, drawn

from rudrico.model import Annotation, Segment

SURFACES = ["a", "b", "A", "ab", "é", "e\u0301", "É"]
VALUES = {"surface": SURFACES, "lemma": ["a", "b", "é"], "C": ["x", "y", "z"], "G": ["m", "f"]}
DEFINITIONS = "@Some = ('x';'m';'a').\n@Item = [C='x'];[G='f']!.\n"

GAPS = [" ", " ", " ", "", "-", " & "]
# Most readings have a C and one G.
PROPERTIES = [
    [*(("C", value) for value in category), *(("G", value) for value in genders)]
    for category in (*"xyz" * 6, "")
    for genders in (*"mf" * 4, "", "", "mf", "ff")
]


def segment(writer):
    def annotation():
        return Annotation(writer.pick("a", "b", "é", "e\u0301"), writer.pick(*PROPERTIES))

    return Segment(writer.pick(*SURFACES), writer.several(annotation, 90, 75, 50, 33))


def with_offsets(words):
    return [
        Segment(
            word.surface,
            [
                Annotation(each.lemma, [*each.properties, ("LOW", str(3 * at)), ("HIG", str(3 * at + 1))])
                for each in word.annotations
            ],
        )
        for at, word in enumerate(words)
    ]


def sentence(writer, longest=7, shortest=0, offsets=0):
    """A list of segments. `offsets` is the chance in a hundred that they have LOW and HIG."""
    words = writer.many(lambda: segment(writer), longest, shortest)
    return with_offsets(words) if offsets and writer.chance(offsets) else words


def rule_file(writer, most=6, only_filters=False, layers=True, complete=False):
    """With `complete`, every new annotation has both C and G."""
    rules = writer.many(lambda: RuleWriter(writer.source, only_filters, complete).rule(layers), most, least=1)
    return DEFINITIONS + "\n".join(rules) + "\n"


def feeding_filters(writer):
    """Short filters with careful contexts, so that an edit often lets a rule match at a word nearby."""

    def item():
        return f"[C='{writer.pick(*'xyz')}']"

    def context():
        items = writer.several(lambda: writer.pick(f"{item()}!", f"~{item()}", "[]"), 50, 30, 30)
        return f"|{', '.join(items)}|" if items else ""

    def rule():
        return f"{context()} [] {context()} --> {item()}{writer.pick('+', '-')}.\n"

    return "".join(writer.many(rule, 4, least=2))


sentences = partial(drawn, sentence)
rule_files = partial(drawn, rule_file)


class RuleWriter(Writer):
    """It keeps track of the variables, so that every rule is valid."""

    def __init__(self, source, only_filters, complete):
        super().__init__(source)
        self.only_filters = only_filters
        self.complete = complete
        self.bound = {}  # each variable, with the property that bound it
        self.copies = []  # those that stand for a surface of the body
        self.fresh = (f"V{number}" for number in count())
        self.with_variables = self.chance(50)
        self.with_gaps = self.chance(20)

    def text(self, name):
        return repr(self.pick(*VALUES[name]))

    def condition(self, name):
        text = self.text(name)
        forms = [text] * 4 + [
            "@Some",
            "/[axm].*/",
            "/[AÉYF]/i",
            "/.*ab/",
            f"({text};/b|z/)",
            f"({text};{{other}})",
        ]
        fitting = [variable for variable, binder in self.bound.items() if binder == name]
        if self.bound and self.chance(15):
            fitting = list(self.bound)
        if fitting:
            variable = self.pick(*fitting)
            forms += [variable] * 12 + [f"({variable};{text})", f"/(?P<{variable}>.).?/"]
        form = self.pick(*forms)
        if "{other}" in form:
            form = form.format(other=self.text(name))
        return f"{name}={self.maybe('~', 25)}{form}"

    def bracket(self, may_name_surface, given=()):
        names = self.several(lambda: self.pick("C", "C", "C", "G", "G", "lemma", "surface"), 83, 20)
        taken = {condition.split("=")[0] for condition in given}
        if not may_name_surface:
            taken.add("surface")
        names = [name for name in dict.fromkeys(names) if name not in taken]
        return f"[{', '.join([*given, *map(self.condition, names)])}]"

    def alternative(self, binding):
        tests = [self.bracket(True, binding)] if binding else []
        while not tests or self.chance(15):
            tests.append(self.maybe("~", 15) + self.bracket(not tests) + self.maybe("!", 15))
        return "".join(tests)

    def item(self, in_body, may_bind=True):
        repeat = "" if in_body else self.pick(*[""] * 16, *"?*" * 4, "{2}", "{0,2}", "{1,3}", "{1,}")
        binding = []
        fresh = {}
        while self.with_variables and may_bind and not repeat and self.chance(45):
            name = self.pick("G", "G", "C", "lemma", "surface")
            if name not in fresh.values():
                variable = next(self.fresh)
                fresh[variable] = name
                by_group = self.chance(15)
                binding.append(f"{name}=/(?P<{variable}>.).*/" if by_group else f"{name}={variable}")
                if in_body and name == "surface" and not by_group:
                    self.copies.append(variable)
        alternatives = self.several(lambda: self.alternative(binding), 100, 25)
        if not binding and self.chance(10):
            alternatives.append("@Item")
        self.bound.update(fresh)
        return ";".join(alternatives) + repeat

    def gap(self, percent=50):
        if self.with_gaps and self.chance(percent):
            return [self.pick("<'-'>", r"</\s/>", "<''>", "</.*&.*/>", "<('-';'')>")]
        return []

    def entries(self, items):
        return items[:1] + [entry for item in items[1:] for entry in (*self.gap(), item)]

    def context(self, edge, negative=False):
        items = self.entries(
            self.several(lambda: self.item(False, not negative), 100 if negative else 67, 50, 40)
        )
        beside_body = self.gap(30) if items else []
        items = items + beside_body if edge == "^" else beside_body + items
        if self.chance(12):
            items.insert(0 if edge == "^" else len(items), edge)
        if negative:
            return f"~|{', '.join(items)}| "
        opening, closing = "[]" if self.chance(10) and not beside_body else "||"
        return f"{opening}{', '.join(items)}{closing}" if items else ""

    def negatives(self, edge):
        return "".join(self.several(lambda: self.context(edge, True), 27, 33))

    def change(self, length):
        forms = ["C=", "C=", "G=", "G=", "lemma=", "surface="]
        if not self.complete:
            forms += ["+G=", "-G=", "-G", "+H='h'"]
        form = self.pick(*forms)
        return form + self.value(form.strip("+-="), length) if form.endswith("=") else form

    def changes(self, length):
        return "{" + ", ".join(self.several(lambda: self.change(length), 100, 33)) + "}"

    def in_place(self, length):
        if self.only_filters or not self.chance(40):
            return self.filter()
        if self.chance(25):
            names = ["lemma"] * self.chance(40) + ["C", "G"]
            return f"&[{', '.join(f'{name}={self.value(name, length)}' for name in names)}]"
        test = self.bracket(True, self.several(lambda: self.condition("C"), 50)) if self.chance(67) else "[]"
        return test + self.maybe("+", 30) + self.changes(length)

    def filter(self):
        if self.chance(10):
            return "[]+"
        text = self.bracket(True, [self.condition(self.pick("C", "G"))])
        if self.chance(40):
            text += ";" + self.bracket(True) if self.chance(50) else self.bracket(False)
        return text + self.pick("+", "-")

    def value(self, name, length):
        others = list(self.bound)
        if name in ("surface", "lemma"):
            others += ["@@", *(f"@{place}" for place in range(1, length + 1))]

        def part():
            return self.pick(*others) if others and self.chance(30) else self.text(name)

        return "+".join(self.several(part, 100, 10))

    def new(self, length, needs_surface):
        if self.chance(50 if self.copies else 25):
            source = self.pick(*(f"@{place}" for place in range(1, length + 1)), *self.copies * length)
            return source + "*" + (self.changes(length) if self.chance(40) else "")
        names = ["surface"] * (needs_surface or self.chance(50)) + ["lemma"] * self.chance(40) + ["C"]
        names += ["G"] * (self.complete or self.chance(40))
        second = f"[C={self.value('C', length)}]" if not self.complete and self.chance(25) else ""
        return f"[{', '.join(f'{name}={self.value(name, length)}' for name in names)}]{second}"

    def old_rule(self):
        """In the first RuDriCo's syntax. Every segment is copied but one, which is filtered or replaced."""
        categories = self.several(lambda: self.text("C"), 100, 67, 50)
        target = self.pick(*range(len(categories)))
        body = [f"S{place} [L{place}, 'C'/{category}]" for place, category in enumerate(categories)]
        results = [f"S{place}*" for place in range(len(body))]
        results[target] = body[target] + self.pick("+", "-")
        if not self.only_filters and self.chance(30):
            results[target] = f"'b' [L{target}, 'C'/'x', 'G'/'m']"
        return f"{' '.join(body)} --> {' '.join(results)} ."

    def rule(self, layers):
        header = self.pick("", "", "0> ", "1> ", "2> ") if layers else ""
        header += self.maybe("r-1: ", 20)
        if self.chance(8):
            return header + self.old_rule()
        left = self.context("^")
        body = self.several(lambda: self.item(True), 100, 43, 33)
        right = self.context("$")
        left = self.negatives("^") + left
        right += " " + self.negatives("$")
        if self.only_filters or not self.chance(35):
            may_replace = not self.only_filters and len(body) > 1
            results = [
                self.new(len(body), True) if may_replace and self.chance(20) else self.in_place(len(body))
                for _ in body
            ]
        else:
            result_count = self.pick(1, 1, 1, 2, 2, 3)
            results = [self.new(len(body), result_count > 1) for _ in range(result_count)]
        return f"{header}{left} {', '.join(self.entries(body))} {right} --> {', '.join(results)}."
