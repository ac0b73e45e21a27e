"""Keeps up with rule files as they are saved, and holds what the page of `rudrico watch` shows.

The files are compared by their content, so it does not matter how an editor saves them. One that is caught
half written must not count as a version, so a change counts only once it has been seen twice.

A version whose rules take too long is abandoned as soon as there is a newer one. A timer looks for that while
the work goes on, and raises from its handler, which also stops a regular expression.
"""

from __future__ import annotations

import signal
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rudrico.core.program import Program
from rudrico.errors import RudricoError, RuleError
from rudrico.language import tree
from rudrico.language.layers import beside, digest_of, read_sources
from rudrico.language.loader import load_rule_set
from rudrico.language.source import RuleSource
from rudrico.pipeline.compiling import compile_all
from rudrico.pipeline.loading import warnings_of
from rudrico.workbench.concordance import HitTally, hits_in
from rudrico.workbench.revisions import Corpus, Revision, changes
from rudrico.workbench.search import SearchPattern

_SECONDS_BETWEEN_LOOKS = 0.5  # for a newer version, while one is being run
_SECONDS_BEFORE_RETRY = 1.0  # after a mistake, which may be a file that does not exist yet
_MOST_HITS = 200
_MOST_WARNINGS = 200
_CONTEXT = 8


class _Superseded(BaseException):
    """No handler of errors may take it for one."""


def _texts_of(sources: Sequence[RuleSource]) -> list[tuple[str, str, bytes]]:
    return [(each.name, each.text, each.compiled) for each in sources]


class Watcher:
    def __init__(
        self, names: Sequence[str], encoding: str | None, read_corpus: Callable[[Program], Corpus]
    ) -> None:
        self._names = names
        self._encoding = encoding
        self._read_corpus = read_corpus
        self._corpora: dict[tuple[bool, bool], Corpus] = {}  # by what of a program bears on the reading
        self._parsed: dict[str, tree.RuleFile] = {}
        self._named_files: list[str] = []  # those that the rule files name, such as word lists
        self._taken: object = None  # the content that the state is for
        self._last_polled: object = None
        self._retry_at = 0.0
        self._revision: Revision | None = None
        self.state: dict[str, Any] = {"version": 0, "errors": [], "warnings": []}

    def _sources(self) -> list[RuleSource]:
        return read_sources(self._names, lambda warning: None, self._encoding)

    def _content(self) -> object:
        try:
            texts: object = _texts_of(self._sources())
        except RuleError as error:
            texts = str(error)
        return texts, [digest_of(path, self._encoding) for path in self._named_files]

    def poll(self) -> bool:
        """Whether the state has changed."""
        content = self._content()
        is_settled = content == self._last_polled
        self._last_polled = content
        is_due = self.state["errors"] and time.monotonic() > self._retry_at
        if not is_settled or (content == self._taken and not is_due):
            return False
        version = self.state["version"]
        try:
            self.update()
        except RudricoError as error:
            self._show_mistake(error)
        return bool(self.state["version"] != version)

    def update(self) -> None:
        """Raises RudricoError if the corpus cannot be read. A mistake in the rules goes to the state."""
        started = time.monotonic()
        self._taken = self._content()
        try:
            sources = self._sources()
            program = compile_all(load_rule_set(sources, self._parsed))
            self._follow_named_files(sources, program)
            corpus = self._corpus_for(program)
            with self._until_superseded():
                revision = Revision(sources, program, corpus)
        except RuleError as error:
            self._show_mistake(error)
        except _Superseded:
            self._taken = None
        else:
            self._show(revision, warnings_of(program), started)

    def _follow_named_files(self, sources: Sequence[RuleSource], program: Program) -> None:
        """What counts as taken is what was compiled, whatever has been saved since."""
        self._named_files = [beside(sources[number].name, path) for number, path, _ in program.dependencies]
        self._taken = _texts_of(sources), [digest for _, _, digest in program.dependencies]

    def _corpus_for(self, program: Program) -> Corpus:
        key = program.sees_offsets, bool(program.grammars)
        if key not in self._corpora:
            self._corpora[key] = self._read_corpus(program)
        return self._corpora[key]

    @contextmanager
    def _until_superseded(self) -> Iterator[None]:
        def look(*_: object) -> None:
            if self._content() != self._taken:
                raise _Superseded
            signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS)

        usual = signal.signal(signal.SIGALRM, look)
        signal.setitimer(signal.ITIMER_REAL, _SECONDS_BETWEEN_LOOKS)
        try:
            yield
        finally:
            signal.setitimer(signal.ITIMER_REAL, 0)
            signal.signal(signal.SIGALRM, usual)

    def _show_mistake(self, error: RudricoError) -> None:
        """The last good result stays."""
        self._retry_at = time.monotonic() + _SECONDS_BEFORE_RETRY
        errors = [each.describe() for each in (error.problems if isinstance(error, RuleError) else [error])]
        if errors != self.state["errors"]:
            self.state = self.state | {"version": self.state["version"] + 1, "errors": errors}

    def _show(self, revision: Revision, warnings: list[str], started: float) -> None:
        old = self._revision
        self._revision = revision
        before = old.scores if old else revision.scores
        loops = dict.fromkeys(str(loop) for history in revision.histories for loop in history.loops)
        self.state = {
            "version": self.state["version"] + 1,
            "errors": [],
            "warnings": [*warnings, *loops][:_MOST_WARNINGS],
            "scores": [
                {"name": name, "now": value, "before": before[name]}
                for name, value in revision.scores.items()
            ],
            "changes": changes(old, revision) if old and old.corpus is revision.corpus else None,
            "ambiguities": revision.ambiguities(),
            "seconds": round(time.monotonic() - started, 2),
        }

    def find(self, text: str) -> dict[str, Any]:
        """In the last good result."""
        revision = self._revision
        if not revision:
            return {"error": "There is nothing to search until the rules load."}
        try:
            pattern = SearchPattern(text, revision.sources)
        except RuleError as error:
            return {"error": str(error)}
        corpus = revision.corpus
        tally = HitTally(None)
        rows = []
        for number, history in enumerate(revision.histories):
            for hit in hits_in(
                history.result, pattern, corpus.links[number] if corpus.links else (), corpus.criteria
            ):
                tally.add(hit)
                if tally.total <= _MOST_HITS:
                    rows.append(hit.row(_CONTEXT))
        return {"count": tally.total, "hits": rows, "right": tally.right_categories()}
