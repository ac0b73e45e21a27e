"""From the names a user gives to a program and a tag map."""

from __future__ import annotations

import os
from collections.abc import Sequence

from rudrico import limits
from rudrico.core.program import Program
from rudrico.errors import RuleError, Warn
from rudrico.files.reading import read_text
from rudrico.formats.tagmap import TagMap
from rudrico.language.layers import tag_map_for
from rudrico.language.source import Source
from rudrico.pipeline import cache


def compile_sources(sources: Sequence[Source]) -> Program:
    # Lark is slow to import, and a run with a warm cache never needs it.
    from rudrico.engine.compiler import compile_rule_set
    from rudrico.language.loader import load_rule_set

    return compile_rule_set(load_rule_set(sources))


def load_program(sources: Sequence[Source], use_cache: bool = True) -> Program:
    if not use_cache:
        return compile_sources(sources)
    key = cache.key_of(sources)
    if program := cache.fetch(key):
        return program.replaced(file_names=[source.name for source in sources])
    program = compile_sources(sources)
    cache.store(key, program)
    return program


def load_tag_map(name: str, warn: Warn, encoding: str | None = None) -> TagMap:
    """`name` is a file, or a rule set that has a map, such as `pt`."""
    is_file = os.path.exists(name) and not os.path.isdir(name)
    path = name if is_file else tag_map_for([name])
    if path is None:
        raise RuleError("no such tag map, or rule set with a tags.map", name)
    return TagMap(read_text(path, limits.RULE_FILE_CHARACTERS, warn, encoding), path)
