"""Runs Constraint Grammars, in this process and through VISL CG-3's programs."""

import subprocess
import tempfile
from pathlib import Path

from helpers import cut

from rudrico.formats.options import Options
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, job_for
from rudrico.pipeline.worker import Batch


def compiled(grammar):
    """None if cg-comp refuses it."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "g").write_text(grammar + "\n")
        done = subprocess.run(["cg-comp", "g", "g.bin"], cwd=folder, capture_output=True)
        return None if done.returncode else Path(folder, "g.bin").read_bytes()


def theirs(binary, text, format_name="apertium", flags="", seconds=20):
    with tempfile.NamedTemporaryFile() as file:
        file.write(binary)
        file.flush()
        command = (
            ["cg-proc", *flags.split(), file.name]
            if format_name == "apertium"
            else ["vislcg3", "-g", file.name]
        )
        return subprocess.run(
            command, input=text.encode(), capture_output=True, check=True, timeout=seconds
        ).stdout.decode()


def program_of(grammar):
    source = RuleSource("g", "", compiled=grammar) if isinstance(grammar, bytes) else RuleSource("g", grammar)
    assert source.is_grammar
    return compile_sources([source])


def ours(grammar, text, format_name="apertium", flags="", skips=True, **more):
    names = {"-w": "copy_case", "-1": "first_only", "-n": "no_surface", "-g": "generation"}
    options = Options(for_grammar=True, **{name: flag in flags for flag, name in names.items()}, **more)
    job = job_for(options, program_of(grammar))
    job.prints_hits, job.skips = "-t" in flags, skips
    batch = Batch("input", format_name, format_name, cut(text, format_name, options))
    batch.ends_windows = True
    result = job.new_worker().process(batch)
    if result.error:
        raise result.error
    return result.data.decode()
