"""Spells sentences as XML in the many ways that tools do, and some that no tool would."""

from functools import partial
from itertools import count

from drawing import Writer, drawn
from rule_strategies import sentence

from rudrico import Annotation, Segment

FEATURES = (
    *("quotes", "order", "end tags", "spaces", "returns", "references", "comments", "serials", "attributes"),
    *("elements", "wrappers", "text", "prefix", "namespace", "doctype", "odd values", "empty"),
)
ODD_VALUES = [
    "1",
    "d'1",
    'a"2',
    "a=3",
    "LOW",
    "HIG 4",
    "a&b",
    "<5",
    "a\tb",
    "a\nb",
    "sentence",
    "𝄞",
    "]]",
    "--",
]
NOTES = ["c", "w{}", " 'x{}' ", "é & <b>", "<id/>"]
# Only lxml can tell where a word ends if it holds one of these.
MISLEADING_NOTES = ["</word>", "</class>", "</sentence>", '<id atrib="LOW" value="{}"/>']
ESCAPES = {"&": "&amp;", "<": "&lt;", '"': "&quot;", "'": "&apos;", "\t": "&#9;", "\n": "&#10;"}


def document(writer, misleading=True):
    features = frozenset(feature for feature in FEATURES if writer.chance(30))
    return XmlWriter(writer.source, features, misleading).document()


documents = partial(drawn, document)


class XmlWriter(Writer):
    def __init__(self, source, features, misleading):
        super().__init__(source)
        self.features = features
        self.notes = NOTES + MISLEADING_NOTES * misleading
        self.serials = count(7)
        self.prefix = self.pick("r:", "ns1:") if "prefix" in features else ""
        self.line_end = "\r\n" if "returns" in features else self.pick("\n", "")

    def uses(self, feature, percent=40):
        return feature in self.features and self.chance(percent)

    def space(self):
        return self.pick(" ", "\t", self.line_end + "  ") if self.uses("spaces", 15) else ""

    def attribute(self, name, value):
        quote = "'" if self.uses("quotes", 80) else '"'
        text = ""
        for character in value:
            if self.uses("references", 20):
                text += self.pick("&#{};", "&#x{:X};").format(ord(character))
            elif character in "&<\t\n" or character == quote:
                text += ESCAPES[character]
            else:
                text += character
        return f" {self.space()}{name}{self.space()}={self.space()}{quote}{text}{quote}"

    def element(self, name, attributes=(), content="", depth=0):
        attributes = list(attributes)
        if self.uses("serials", 90 if name == "word" else 15):
            attributes.append((self.pick("id", "xml:id", "n"), f"w{next(self.serials)}.1"))
        if self.uses("attributes", 25):
            attributes.insert(self.pick(0, 1), self.pick(("lang", "pt"), ("função", "a b"), ("p2", "0.5")))
        if self.uses("order", 80):
            attributes.reverse()
        indent = self.line_end and self.line_end + "  " * depth
        name = self.prefix + name
        opening = f"{indent}<{name}{''.join(self.attribute(*pair) for pair in attributes)}{self.space()}"
        if not content and not self.uses("end tags", 80):
            return opening + "/>"
        return f"{opening}>{content}{indent if content else ''}</{name}{self.space()}>"

    def aside(self):
        if self.uses("comments", 20):
            note = self.pick(*self.notes).format(next(self.serials))
            return self.pick("<!--{}-->", "<!--{}-->", "<?note {}?>").format(note)
        if self.uses("elements", 20):
            return self.element("note", content=self.pick("", "x", f"{next(self.serials)}", "<![CDATA[<&]]>"))
        return ""

    def children(self, elements, wrapper):
        text = "".join(self.aside() + element for element in elements) + self.aside()
        return self.element(wrapper, content=text) if self.uses("wrappers", 20) else text

    def odd(self, value):
        return self.pick(*ODD_VALUES) if self.uses("odd values", 20) else value

    def word(self, segment):
        classes = []
        for annotation in segment.annotations:
            ids = [
                self.element(
                    "id", [("atrib", name), ("value", self.odd(value) if name == "G" else value)], "", 3
                )
                for name, value in annotation.properties
            ]
            classes.append(
                self.element("class", [("root", self.odd(annotation.lemma))], self.children(ids, "fs"), 2)
            )
        text = self.element("word", [("name", self.odd(segment.surface))], self.children(classes, "all"), 1)
        if self.uses("wrappers", 15):
            text = self.element("phrase", content=text)
        return text + self.pick("-", " &amp; ", ",", "<![CDATA[-]]>") if self.uses("text", 25) else text

    def sentence(self, offsets):
        words = sentence(self, 5, shortest=int("empty" not in self.features), offsets=offsets)
        if "empty" not in self.features:
            words = [word if word.annotations else self.filled(word, words) for word in words]
        attributes = [("xmlns:x", "urn:x"), ("x:n", "1")] if self.uses("namespace") else []
        return self.element("sentence", attributes, self.children(map(self.word, words), "clause"))

    def filled(self, word, words):
        """It is like a word that has readings, which keeps the sentence's offsets all there or all absent."""
        return next((other for other in words if other.annotations), Segment(word.surface, [Annotation("a")]))

    def document(self):
        offsets = self.pick(100, 100, 0)
        body = self.children(self.several(lambda: self.sentence(offsets), 100, 60, 40), "p")
        attributes = [(f"xmlns:{self.prefix[:-1]}", "urn:r")] if self.prefix else []
        if "namespace" in self.features:
            attributes.append(("xmlns", "urn:default"))
        subset = "<!ELEMENT word ANY><!ATTLIST word name CDATA #REQUIRED id ID #IMPLIED><!ENTITY e 'x'>"
        doctype = f"<!DOCTYPE text [{subset}]>" if "doctype" in self.features else ""
        return doctype + self.element("text", attributes, body)
