"""What a run has seen of its input, and the warning for rules that test none of it."""

from __future__ import annotations

from rudrico.core.program import Program
from rudrico.formats.tagmap import CATEGORY, NEXT_LEMMA, OTHER_TAG, TagMap
from rudrico.model import OFFSETS, nfc

BY_THE_FLAG = "--tags, such as `--tags pt`"
_MOST_NAMED = 8
# A smaller grammar is about a few tags only, which a text may well lack.
_FEWEST_GRAMMAR_TAGS = 5


class Sightings:
    def __init__(self) -> None:
        self.has_words = False
        self.property_names: set[str] = set()
        # For each grammar that has run, by its place among them: whether a word had one of its plain tags.
        self.grammars_met: dict[int, bool] = {}

    def add(self, other: Sightings) -> None:
        self.has_words |= other.has_words
        self.property_names |= other.property_names
        for number, is_met in other.grammars_met.items():
            self.grammars_met[number] = is_met or self.grammars_met.get(number, False)

    def blindness(self, program: Program, tags: TagMap | None, naming_a_map: str = BY_THE_FLAG) -> str | None:
        """A warning, if the rules could not see these words. Where there were none, the readers say so."""
        if not self.has_words:
            return None
        return self._of_properties(program, tags, naming_a_map) or self._of_grammars(program)

    def _of_properties(self, program: Program, tags: TagMap | None, naming_a_map: str) -> str | None:
        present = set(map(nfc, self.property_names)) - set(OFFSETS)
        tested = set(program.names) - {"surface", "lemma", *OFFSETS}
        if not present and tested and tested.isdisjoint(program.made_names):
            cause = f"the rules test {_listed(tested)}, but no word of the input has any property"
            return f"rudrico: warning: {cause}: has it been through an analyser?"
        # Without its map a stream still has CAT, but all else that the rules want to know is hidden in TAG.
        lacks_map = not tags and OTHER_TAG in present and present <= {CATEGORY, OTHER_TAG, NEXT_LEMMA}
        unmapped = lacks_map and tested & present == {CATEGORY} and tested - present - set(program.made_names)
        if not present or not tested or not (unmapped or tested.isdisjoint(present)):
            return None
        cause = f"the rules test {_listed(tested - present)}, but the input has only {_listed(present)}"
        cure = f"name a tag map with {naming_a_map}, or write the rules with the input's properties"
        return f"rudrico: warning: {cause}: {cure}"

    def _of_grammars(self, program: Program) -> str | None:
        for number, is_met in sorted(self.grammars_met.items()):
            grammar = program.grammars[number]
            tested = set() if is_met else grammar.plain_tags()
            if len(tested) >= _FEWEST_GRAMMAR_TAGS:
                cause = f"no word of the input has any of this grammar's tags, such as {_listed(tested)}"
                question = "is it written for the analyser that the text went through?"
                return f"{program.file_names[grammar.file_number]}: warning: {cause}: {question}"
        return None


def _listed(names: set[str]) -> str:
    """Those that start with a letter come first, as a reader knows them best."""
    return ", ".join(sorted(names, key=lambda name: (not name[:1].isalpha(), name))[:_MOST_NAMED])
