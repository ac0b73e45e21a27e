"""Where tokens and sentences end, as a treebank has taught it.

Between any two atoms (atoms.py), the default tokeniser and splitter have an answer. A boundary's kind is the
shapes of its two atoms, such as "a full stop, a space, a capitalised Latin word". For most kinds the default
is never wrong in the treebank, and its answer stands. A kind for which it is sometimes wrong is doubtful.
There a classifier decides, with the default's answer as its prior. So text of a kind that the treebank lacks
is cut as it would be with no model, and most boundaries cost next to nothing.

Both go from left to right, and so know the token or the sentence so far. Training runs the same code with
the right answers at hand, twice: once to count the kinds, and once to keep the questions.

Stored models depend on the features that are made here, and on their order.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base import primitives
from rudrico.core.base.integers import TripleMap
from rudrico.core.stats import layout
from rudrico.core.stats.atoms import Atoms, KnownTokens
from rudrico.core.stats.loglinear import LogLinear

_DEFAULT_ODDS = 2.0  # as a logarithm
_LONGEST_TOLD_APART = 5  # in atoms or letters
_LOOKAHEAD = 3  # the atoms after a sentence's end that bear on it
_ATOMS_PER_STEP = 8  # a longer sentence's length is told in such steps
_MOST_STEPS = 4
_FIRST_IDEOGRAPH = 0x2E80  # the default cuts between no two letters that come before this in Unicode

# The options of a question, in their order, and what stands for the right one outside training.
_NO = 0
_YES = 1
_UNKNOWN = -1


class BoundaryQuestions:
    """Those of one sort: whether a token ends, or whether a sentence does."""

    def __init__(self, classifier: LogLinear, doubtful: list[int] | None) -> None:
        """With no doubtful kinds given, it counts the kinds that it meets."""
        self.classifier = classifier
        self._is_counting = doubtful is None
        self._doubtful = TripleMap()
        for kind in doubtful or ():
            self._doubtful.put(kind, 0, 0, 1)
        self.occurrences: dict[int, int] = {}
        self.mistakes: dict[int, int] = {}

    def begin(self, atoms: Atoms, atom: int, verdict: int, truth: int) -> bool:
        """Whether the boundary before this atom is in doubt. If so, add its features and call `answer`."""
        if verdict == layout.NEVER_ENDS or verdict == layout.SURELY_ENDS:
            return False
        shapes = primitives.mix(atoms.get(atom - 1, layout.ATOM_SHAPE), atoms.get(atom, layout.ATOM_SHAPE))
        kind = primitives.mix(shapes, atoms.get(atom, layout.ATOM_IS_SPACED))
        if self._is_counting:
            self.occurrences[kind] = self.occurrences.get(kind, 0) + 1
            by_default = _YES if verdict == layout.ENDS else _NO
            self.mistakes[kind] = self.mistakes.get(kind, 0) + (truth != by_default)
        if self._doubtful.get(kind, 0, 0) < 0:
            return False
        self.classifier.ask()
        self.classifier.option(0.0)
        self.classifier.option(_DEFAULT_ODDS if verdict == layout.ENDS else -_DEFAULT_ODDS)
        self.classifier.add(kind, verdict, 0)
        return True

    def answer(self, truth: int) -> bool:
        if truth == _UNKNOWN:
            return self.classifier.best() == _YES
        self.classifier.keep(truth)
        return truth == _YES


def _length(atoms: Atoms, atom: int) -> int:
    return min(atoms.get(atom, layout.ATOM_STOP) - atoms.get(atom, layout.ATOM_START), _LONGEST_TOLD_APART)


def _add_surroundings(classifier: LogLinear, atoms: Atoms, known: KnownTokens, atom: int, sort: int) -> None:
    """The features of the atoms around the boundary before this one. Each is of the given sort alone."""
    far_left = atoms.get(atom - 2, layout.ATOM_WORD)
    left = atoms.get(atom - 1, layout.ATOM_WORD)
    right = atoms.get(atom, layout.ATOM_WORD)
    far_right = atoms.get(atom + 1, layout.ATOM_WORD)
    left_pair = atoms.extended(far_left, atom - 1)
    pair = atoms.extended(left, atom)
    right_pair = atoms.extended(right, atom + 1)
    left_outlines = primitives.mix(atoms.outline(atom - 2), atoms.outline(atom - 1))
    outlines = primitives.mix(atoms.outline(atom - 1), atoms.outline(atom))
    right_outlines = primitives.mix(atoms.outline(atom), atoms.outline(atom + 1))
    left_category = known.category(left)
    right_category = known.category(right)
    classifier.add(sort, far_left, 0)
    classifier.add(sort, left, 0)
    classifier.add(sort, right, 0)
    classifier.add(sort, far_right, 0)
    classifier.add(sort, left_pair, 0)
    classifier.add(sort, pair, 0)
    classifier.add(sort, right_pair, 0)
    classifier.add(sort, left_pair, right)
    classifier.add(sort, left, right_pair)
    classifier.add(sort, left, atoms.outline(atom))
    classifier.add(sort, right, outlines)
    classifier.add(sort, left_pair, atoms.outline(atom))
    classifier.add(sort, left, right_outlines)
    classifier.add(sort, left_outlines, right)
    classifier.add(sort, outlines, 0)
    classifier.add(sort, left_outlines, atoms.outline(atom))
    classifier.add(sort, outlines, atoms.outline(atom + 1))
    classifier.add(sort, left_outlines, right_outlines)
    classifier.add(atoms.outline(atom - 3), left_outlines, atoms.outline(atom))
    classifier.add(atoms.outline(atom - 1), right_outlines, atoms.outline(atom + 2))
    classifier.add(outlines, _length(atoms, atom - 1), left_category > 0)
    classifier.add(left_outlines, _length(atoms, atom - 2), known.category(far_left))
    classifier.add(right_outlines, _length(atoms, atom + 1), known.category(far_right))
    classifier.add(outlines, atoms.get(atom - 1, layout.ATOM_ENDING), 0)
    classifier.add(outlines, left_category, right_category)
    classifier.add(sort, left, right_category)
    classifier.add(sort, left_category, right)
    classifier.add(sort, known.category(left_pair), known.category(right_pair))
    classifier.add(outlines, known.is_seen_in_lower_case(left), known.is_seen_in_lower_case(right))


def _is_one_word(stretch: str) -> bool:
    """If so, the default need not be asked."""
    for character in stretch:
        if ord(character) >= _FIRST_IDEOGRAPH or not character.isalpha():
            return False
    return len(stretch) > 0


class TokenFinder:
    def __init__(
        self,
        cut_scripts: list[str],
        known: KnownTokens,
        questions: BoundaryQuestions,
        cuts: Callable[[str], bytes],
    ) -> None:
        """`cuts` gives the default's verdict before each character of a stretch without spaces."""
        self._atoms = Atoms(cut_scripts)
        self._known = known
        self._questions = questions
        self._cuts = cuts
        self._verdicts = bytearray()

    def _read(self, text: str, edges: set[int]) -> None:
        """Reads all the atoms, each with the default's verdict. One also ends where the default cuts."""
        atoms = self._atoms
        atoms.begin(text, 0, True)
        self._verdicts.clear()
        stop = -1
        for stretch in text.split(" "):
            start = stop + 1
            stop = start + len(stretch)
            if not edges and _is_one_word(stretch):  # as most are
                verdict = layout.ENDS
                while atoms.get(atoms.count - 1, layout.ATOM_STOP) < stop and atoms.read(stop, True):
                    self._verdicts.append(verdict)
                    verdict = layout.GOES_ON
                continue
            verdicts = self._cuts(stretch)
            position = start
            while position < stop:
                limit = position + 1
                while (
                    limit < stop
                    and verdicts[limit - start] < layout.ENDS
                    and (not edges or limit not in edges)
                ):
                    limit += 1
                while position < limit and atoms.read(limit, True):
                    self._verdicts.append(verdicts[position - start])
                    position = atoms.get(atoms.count - 1, layout.ATOM_STOP)
                position = max(position, limit)

    def tokens(self, text: str, fixed: list[tuple[int, int]], gold: set[int] | None) -> list[tuple[int, int]]:
        """The start and the stop of each, in a text with single spaces.

        The `fixed` ones are tokens whatever the model says. For training, `gold` has the right starts.
        """
        atoms = self._atoms
        self._read(text, {edge for span in fixed for edge in span})
        tokens = []
        first = 0
        so_far = 0
        next_fixed = 0
        for atom in range(1, atoms.count):
            so_far = atoms.extended(so_far, atom - 1)
            position = atoms.get(atom, layout.ATOM_START)
            verdict = self._verdicts[atom]
            if next_fixed < len(fixed) and position >= fixed[next_fixed][0]:
                start, stop = fixed[next_fixed]
                verdict = layout.NEVER_ENDS if start < position < stop else layout.SURELY_ENDS
                next_fixed += position >= stop
            truth = _UNKNOWN if gold is None else position in gold
            ends = verdict >= layout.ENDS if gold is None else truth == _YES
            if self._questions.begin(atoms, atom, verdict, truth):
                self._add_features(first, atom, so_far, verdict)
                ends = self._questions.answer(truth)
            if ends:
                tokens.append((atoms.get(first, layout.ATOM_START), atoms.get(atom - 1, layout.ATOM_STOP)))
                first = atom
                so_far = 0
        if atoms.count:
            tokens.append((atoms.get(first, layout.ATOM_START), atoms.get(atoms.count - 1, layout.ATOM_STOP)))
        return tokens

    def _add_features(self, first: int, atom: int, so_far: int, verdict: int) -> None:
        """`so_far` is the code of the token at hand, which starts with the atom `first`."""
        atoms = self._atoms
        known = self._known
        classifier = self._questions.classifier
        sort = atoms.get(atom, layout.ATOM_IS_SPACED)
        _add_surroundings(classifier, atoms, known, atom, sort)
        length = min(atom - first, _LONGEST_TOLD_APART)
        longer = atoms.extended(so_far, atom)
        outlines = primitives.mix(atoms.outline(atom - 1), atoms.outline(atom))
        # How far the longest known token reaches past the boundary: from the token's start, from the atom
        # before the boundary, from the one after it, and from the one after that.
        from_first = max(min(first + known.reach(atoms, first) - atom, _LONGEST_TOLD_APART), -1)
        from_left = min(known.reach(atoms, atom - 1), _LONGEST_TOLD_APART)
        from_right = min(known.reach(atoms, atom), _LONGEST_TOLD_APART)
        from_far_right = min(known.reach(atoms, atom + 1), _LONGEST_TOLD_APART)
        classifier.add(sort, so_far, 0)
        classifier.add(sort, longer, 0)
        classifier.add(outlines, length, verdict)
        classifier.add(outlines, atoms.outline(first), length)
        classifier.add(outlines, min(atoms.count - atom, _LOOKAHEAD), 0)
        classifier.add(sort, from_first, length)
        classifier.add(sort, from_first, from_right)
        classifier.add(outlines, from_first, known.starts_one(longer))
        classifier.add(outlines, from_left, from_right)
        classifier.add(primitives.mix(sort, from_first), from_right, from_far_right)
        classifier.add(sort, known.category(so_far), known.category(longer))
        classifier.add(sort, known.category(so_far), atoms.get(atom, layout.ATOM_WORD))
        classifier.add(sort, from_first, atoms.get(atom, layout.ATOM_WORD))
        classifier.add(primitives.mix(sort, length), from_right, atoms.get(atom - 1, layout.ATOM_WORD))


class SentenceFinder:
    def __init__(
        self, cut_scripts: list[str], known: KnownTokens, questions: BoundaryQuestions, pivot: int
    ) -> None:
        """`pivot` is the category that a whole sentence usually has: the verb, in most languages."""
        self._atoms = Atoms(cut_scripts)
        self._known = known
        self._questions = questions
        self._pivot = pivot
        self.gold_end = _UNKNOWN
        self.begin("", 0, True, 0)

    def begin(self, text: str, start: int, is_whole: bool, most_words: int) -> None:
        """For the sentence that starts here. It is cut after `most_words` stretches without spaces."""
        self._text = text
        self._atoms.begin(text, start, is_whole)
        self._atom = 0
        self._words_left = most_words
        self._has_pivot = False
        self._open_brackets = 0
        self._is_quoted = False

    def go_to(self, stop: int, verdict: int) -> int:
        """Goes on to the next place on which the default has a verdict, other than that nothing ends there.

        It gives the sentence's end, if that comes by then. If not, it gives NOT_YET or NEEDS_TEXT.
        """
        atoms = self._atoms
        while True:
            if atoms.count <= self._atom and not atoms.read(len(self._text), True):
                return layout.NEEDS_TEXT if atoms.is_starved else stop
            end = atoms.get(self._atom, layout.ATOM_STOP)
            if end > stop:
                return layout.NOT_YET
            self._note(self._atom)
            self._atom += 1
            if end == stop and verdict == layout.SURELY_ENDS:
                return stop
            if atoms.count == self._atom and not atoms.read(len(self._text), True):
                return layout.NEEDS_TEXT if atoms.is_starved else end
            # A line is all that may have come, so what follows its end must not matter.
            while atoms.count < self._atom + _LOOKAHEAD and atoms.read(len(self._text), False):
                pass
            if atoms.is_starved:
                return layout.NEEDS_TEXT
            self._words_left -= atoms.get(self._atom, layout.ATOM_IS_SPACED)
            if not self._words_left or self._ends(end, verdict if end == stop else layout.GOES_ON):
                return end

    def _note(self, atom: int) -> None:
        """The atom is now part of the sentence."""
        atoms = self._atoms
        if atoms.get(atom, layout.ATOM_IS_SIGN):
            sign = self._text[atoms.get(atom, layout.ATOM_START)]
            if sign in "([{«「『（":
                self._open_brackets += 1
            elif sign in ")]}»」』）":
                self._open_brackets -= 1
            elif sign in '"“”„':
                self._is_quoted = not self._is_quoted
        elif not self._has_pivot:
            self._has_pivot = self._known.category(atoms.get(atom, layout.ATOM_WORD)) == self._pivot

    def _ends(self, end: int, verdict: int) -> bool:
        atoms = self._atoms
        atom = self._atom
        truth = _UNKNOWN if self.gold_end == _UNKNOWN else end >= self.gold_end
        if not self._questions.begin(atoms, atom, verdict, truth):
            return verdict >= layout.ENDS if truth == _UNKNOWN else truth == _YES
        classifier = self._questions.classifier
        known = self._known
        _add_surroundings(classifier, atoms, known, atom, verdict)
        left = atoms.get(atom - 1, layout.ATOM_SHAPE)
        right = atoms.get(atom, layout.ATOM_WORD)
        shapes = primitives.mix(left, atoms.get(atom, layout.ATOM_SHAPE))
        length = min(atom, _LONGEST_TOLD_APART) + min(atom // _ATOMS_PER_STEP, _MOST_STEPS)
        openness = 2 * max(min(self._open_brackets, 1), -1) + self._is_quoted
        classifier.add(shapes, length, self._has_pivot)
        classifier.add(shapes, openness, atoms.outline(atom + 1))
        classifier.add(verdict, openness, 0)
        classifier.add(left, atoms.get(0, layout.ATOM_WORD), length)
        classifier.add(left, right, self._has_pivot)
        classifier.add(shapes, known.category(right), known.category(atoms.get(atom + 1, layout.ATOM_WORD)))
        classifier.add(atoms.outline(atom), known.category(right), known.is_seen_in_lower_case(right))
        classifier.add(atoms.outline(atom), right, atoms.outline(atom + 1))
        return self._questions.answer(truth)
