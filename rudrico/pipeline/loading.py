"""From the names a user gives to a program and a tag map."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from rudrico import limits
from rudrico.core.program import Program
from rudrico.errors import RuleError, Warn, place
from rudrico.files.reading import read_text
from rudrico.formats.options import Options
from rudrico.formats.tagmap import TagMap
from rudrico.language.layers import beside, digest_of, locate, tag_map_for
from rudrico.language.source import RuleSource
from rudrico.locations import shipped_name
from rudrico.pipeline import cache
from rudrico.pipeline.worker import Job

TYPE_CHECKING = False  # a run that needs none of these starts sooner without them
if TYPE_CHECKING:
    from rudrico.engine.engine import Engine
    from rudrico.formats.raw.analyser import Analyser
    from rudrico.taggers.trained import Trained

# Kept here, because no rule file may name a program to run.
_ANALYSERS = {"pt": "por-cat"}


def compile_sources(sources: Sequence[RuleSource]) -> Program:
    # Lark is slow to import, and a run with a warm cache never needs it.
    from rudrico.language.loader import load_rule_set
    from rudrico.pipeline.compiling import compile_all

    return compile_all(load_rule_set(sources))


def engine_for(program: Program) -> Engine:
    if not program.grammars:
        from rudrico.engine.engine import Engine

        return Engine(program)
    from rudrico.pipeline.staged_engine import StagedEngine

    return StagedEngine(program)


def job_for(options: Options, program: Program | None) -> Job:
    if not program or not program.grammars:
        return Job(options, program)
    from rudrico.pipeline.grammar_job import GrammarJob

    return GrammarJob(options, program)


def load_program(sources: Sequence[RuleSource], use_cache: bool = True) -> Program:
    if not use_cache:
        return compile_sources(sources)
    key = cache.key_of(sources)
    program = cache.fetch(key)
    if program and all(
        digest_of(beside(sources[number].name, path), sources[number].encoding) == digest
        for number, path, digest in program.dependencies
    ):
        return program.replaced(file_names=[source.name for source in sources])
    program = compile_sources(sources)
    cache.store(key, program)
    return program


def warnings_of(program: Program) -> list[str]:
    """The likely mistakes in its rules."""
    if program.file_names and not (program.size or program.grammars or program.warnings):
        return [f"{', '.join(program.file_names)}: warning: there are no rules here, but only definitions"]
    return [
        f"{place(program.file_names[file], line or None, column or None)}: warning: {message}"
        for file, line, column, message in program.warnings
    ]


def analyser_name(named: str | None, shipped: Iterable[str]) -> str | None:
    """The one that was named; or else the one for the first of these rules and models that rudrico ships."""
    brought = (_ANALYSERS.get(shipped_name(locate(each)).split("/")[0]) for each in shipped)
    return named or next(filter(None, brought), None)


def analyser_for(
    named: str | None, shipped: Iterable[str], model: Trained | None = None
) -> Callable[[Options, Warn], Analyser] | None:
    """A model that has a lexicon serves where nothing else does.

    One that was trained with an analyser always serves, and a name then only says where that analyser is.
    """
    if model and model.has_hints() and not (named and _is_model(named)):
        model.find_analyser_at(named)
        return OwnAnalyser(model)
    if name := analyser_name(named, shipped):
        return partial(_named_analyser, name)
    return OwnAnalyser(model) if model and model.lexicon.tags else None


def _is_model(name: str) -> bool:
    from rudrico.pipeline.analysers import is_model

    return is_model(name)


def _named_analyser(name: str, options: Options, warn: Warn) -> Analyser:
    from rudrico.pipeline.analysers import named_analyser

    return named_analyser(name, options, warn)


class OwnAnalyser:
    """Starts a loaded model as the analyser."""

    def __init__(self, model: Trained) -> None:
        self._model = model

    def __call__(self, options: Options, warn: Warn) -> Analyser:
        from rudrico.taggers.model_analyser import ModelAnalyser

        return ModelAnalyser(self._model, options, warn)


def load_tag_map(name: str, warn: Warn, encoding: str | None = None) -> TagMap:
    """`name` is a file, or a rule set that has a map, such as `pt`."""
    is_file = os.path.exists(name) and not os.path.isdir(name)
    path = name if is_file else tag_map_for([name])
    if path is None:
        raise RuleError("no such tag map, or rule set with a tags.map", name)
    tags = TagMap(read_text(path, limits.RULE_FILE_CHARACTERS, warn, encoding), path)
    if not (tags.entries or tags.conllu_entries or tags.gold_entries or tags.features):
        warn(f"{path}: warning: this tag map is empty, so the tags are read as without one")
    for doubt in tags.doubts:
        warn(doubt)
    return tags
