"""A model's choices as the last steps of a sentence's history."""

from __future__ import annotations

from rudrico.engine.edits import ModelChoice, ModelEdit
from rudrico.errors import Warn
from rudrico.model import spans_of
from rudrico.taggers.stages import Stage
from rudrico.workbench.history import History


def add_choices(history: History, stage: Stage, model: ModelChoice, note: Warn) -> None:
    """There is a step for each word that it changes."""
    left = history.result
    history.result = stage.completed(stage(left, note))
    for position, (old, new, span) in enumerate(zip(left, history.result, spans_of(left), strict=True)):
        if new != old:
            history.edits.append(ModelEdit(model, (position, position + 1), position, [old], [new], [span]))
