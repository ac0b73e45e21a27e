"""What the commands that compare a text with its gold share."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from rudrico.cli import options
from rudrico.cli.terminal import say
from rudrico.core.program import Program
from rudrico.model import Sentence
from rudrico.pipeline.sightings import Sightings
from rudrico.workbench.alignment import Link, align
from rudrico.workbench.readings import Criteria, corrected_gold, names_in
from rudrico.workbench.scoring import choose_properties


def aligned_text(
    arguments: argparse.Namespace, programs: Sequence[Program], asked: Sequence[str] | None
) -> tuple[list[Sentence], list[list[Link]], Criteria]:
    """The input's sentences, their links to the gold, and what makes a reading right."""
    reading = options.reading_options(arguments, program=programs[0])
    with_offsets = any(program.sees_offsets for program in programs)
    read = options.sentences_of(arguments.inputs or ["-"], reading, with_offsets)
    sentences = list(read)
    in_input = names_in(sentences)
    sightings = Sightings()
    sightings.has_words = any(sentences)
    sightings.property_names = in_input
    if warning := sightings.blindness(programs[0], reading.tags):
        say(warning)
    for_gold = options.reading_options(arguments, "tagged")
    for_gold.input_format = None
    gold = corrected_gold(options.sentences_of(arguments.gold, for_gold), reading.tags)
    in_gold = names_in(gold)
    properties = choose_properties(asked, in_input, in_gold, arguments.gold[0])
    features = arguments.features or (reading.tags.features if reading.tags else None)
    return (
        sentences,
        align(sentences, gold, arguments.gold[0]),
        Criteria(properties, features, in_input & in_gold, gold),
    )
