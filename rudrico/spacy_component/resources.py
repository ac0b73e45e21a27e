"""The rules, tag map, model and analyser of a component, and the archive that is saved with a pipeline.

The archive has the files as they were when they were loaded. Rule files name one another by relative paths,
so they keep their places below the folder that holds them all. Compiled rules are not saved, because they
belong to one release.

    component.json      {"format": 1, "rules": ["files/a.rules"], "tags": null, "model": null, …}
    files/a.rules
    files/lists/names.txt
"""

from __future__ import annotations

import io
import json
import os
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from rudrico.api import Model, Rules
from rudrico.errors import InputError, Warn
from rudrico.formats.conllu.words import Columns
from rudrico.language.layers import beside, read_sources, tag_map_for
from rudrico.locations import brings_analyser, shipped_model
from rudrico.pipeline.intake import Intake
from rudrico.pipeline.loading import analyser_for, analyser_name, load_program, load_tag_map, warnings_of
from rudrico.taggers.storage import dictionary_beside, load_model
from rudrico.taggers.token_analyser import TokenAnalyser

FORMAT_VERSION = 1
MANIFEST = "component.json"
_FILES = "files"
_DEFAULT_RULES = "pt"


class Recipe(NamedTuple):
    """Each is a file. The analyser may also be an installed Apertium direction."""

    rules: Sequence[str]
    tags: str | None
    model: str | None
    analyser: str | None


def configured_recipe(rules: Sequence[str] | None, model: str | None, analyser: str | None) -> Recipe:
    """The default rules are for an analyser's readings, so a shipped model that needs none gets no rules."""
    model_file = model and (shipped_model(model) or model)
    if rules is None:
        rules = [] if model and shipped_model(model) and not brings_analyser(model) else [_DEFAULT_RULES]
    return Recipe(rules, tag_map_for(rules), model_file, analyser_name(analyser, rules))


def saved_recipe(folder: Path) -> Recipe:
    """Of an archive that has been unpacked there."""
    path = folder / MANIFEST

    def located(name: str | None) -> str | None:
        return str(folder.absolute() / name) if name and name.startswith(f"{_FILES}/") else name

    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] > FORMAT_VERSION:
            cause = f"the component has format version {manifest['format']}, from a newer rudrico: upgrade"
            raise InputError(cause, str(path))
        rules = [located(name) or "" for name in manifest["rules"]]
        return Recipe(
            rules, located(manifest["tags"]), located(manifest["model"]), located(manifest["analyser"])
        )
    except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
        raise InputError(f"the saved component is damaged ({error!r})", str(path)) from None


def unpack(archive: bytes, folder: Path) -> None:
    try:
        zipfile.ZipFile(io.BytesIO(archive)).extractall(folder)
    except zipfile.BadZipFile as error:
        raise InputError(f"the saved component is damaged ({error})") from None


class Resources:
    def __init__(self, recipe: Recipe, warn: Warn) -> None:
        """Raises RudricoError."""
        sources = read_sources(recipe.rules, warn)
        program = load_program(sources)
        for warning in warnings_of(program):
            warn(warning)
        self.rules = Rules(program)
        trained = load_model(recipe.model, warn) if recipe.model else None
        self.model = Model(trained) if trained else None
        is_own_analyser = trained and trained.text and not recipe.analyser
        self.token_analyser = TokenAnalyser(trained) if trained and is_own_analyser else None
        tags = load_tag_map(recipe.tags, warn) if recipe.tags else None
        self.intake = Intake(tags, analyser_for(recipe.analyser, []))
        self.columns = Columns(tags.conllu_entries if tags else ())
        used = [beside(sources[number].name, path) for number, path, _ in program.dependencies]
        self.archive = _archive(recipe._replace(rules=[source.name for source in sources]), used)
        # The saved rules would go on naming these, and not their copies.
        self.absolute_paths = [path for _, path, _ in program.dependencies if os.path.isabs(path)]


def _archive(recipe: Recipe, used: Sequence[str]) -> bytes:
    named = [path for path in (*recipe.rules, recipe.tags, recipe.model, recipe.analyser) if path]
    lexicons = [dictionary_beside(path) for path in named if path.lower().endswith(".rdr")]
    paths = list(filter(os.path.isfile, [*named, *lexicons, *used]))
    top = os.path.commonpath([os.path.dirname(os.path.abspath(path)) for path in paths or ["."]])
    copies = {path: Path(_FILES, os.path.relpath(path, top)).as_posix() for path in paths}
    manifest = {
        "format": FORMAT_VERSION,
        "rules": [copies.get(path, path) for path in recipe.rules],
        "tags": recipe.tags and copies.get(recipe.tags, recipe.tags),
        "model": recipe.model and copies.get(recipe.model, recipe.model),
        "analyser": recipe.analyser and copies.get(recipe.analyser, recipe.analyser),
    }
    contents = {copy: Path(path).read_bytes() for path, copy in copies.items()}
    contents[MANIFEST] = json.dumps(manifest, indent=2).encode()
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w") as files:
        for name, content in contents.items():
            files.writestr(zipfile.ZipInfo(name), content)
    return archive.getvalue()
