"""Runs Constraint Grammars, in this process and through VISL CG-3's programs."""

import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from helpers import cut, needs

from rudrico.constraint.arguments import parsed_arguments
from rudrico.formats.options import Options
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, job_for
from rudrico.pipeline.worker import Batch

REFERENCE = (1, 5, 1)


def cg3_version():
    if not shutil.which("vislcg3"):
        return ()
    said = subprocess.run(["vislcg3", "--version"], capture_output=True, text=True).stdout
    return tuple(map(int, re.search(r"(\d+)\.(\d+)\.(\d+)", said).groups()))


needs_cg3 = needs(cg3_version() == REFERENCE, "CG-3 1.5.1 first on the PATH")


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
            else ["vislcg3", "-g", file.name, *flags.split()]
        )
        return subprocess.run(
            command, input=text.encode(), capture_output=True, check=True, timeout=seconds
        ).stdout.decode()


def program_of(grammar, options=()):
    source = RuleSource("g", "", compiled=grammar) if isinstance(grammar, bytes) else RuleSource("g", grammar)
    assert source.is_grammar
    source.grammar_options = dict(options)
    return compile_sources([source])


def ours(grammar, text, format_name="apertium", flags="", skips=True, **more):
    names = {"-w": "copy_case", "-1": "first_only", "-n": "no_surface", "-g": "generation"}
    switches = {name: format_name != "cg" and flag in flags for flag, name in names.items()}
    options = Options(for_grammar=True, **switches, **more)
    given = parsed_arguments(flags if format_name == "cg" else "-t" * ("-t" in flags))
    job = job_for(options, program_of(grammar, given))
    job.grammar_options = given
    job.skips = skips
    batch = Batch("input", format_name, format_name, cut(text, format_name, options))
    batch.ends_windows = True
    result = job.new_worker().process(batch)
    if result.error:
        raise result.error
    return result.data.decode()


SAME = "same"
DIFFERS = "differs"
UNJUDGED = "unjudged"  # CG-3 refuses the grammar, crashes on it or does not end


def comparable(output, grammar):
    """Without the differences that the docs list in blanks, in escapes and in where new readings stand."""
    output = output.replace("\\", "")
    adds_readings = "APPEND" in grammar or "COPY " in grammar
    if not adds_readings and not re.search("COHORT|MOVE |SWITCH ", grammar.replace("REMOVE", "")):
        return output
    words = re.findall(r'\^(.*?)\$|("<.*(?:\n\t.*)*)', output)
    readings = [re.split(r'/|\n\t(?=")', "".join(each)) for each in words]
    return list(map(sorted, readings)) if adds_readings else readings


def verdict(case):
    """On a random case. Its source and its compiled file must agree, whatever CG-3 does."""
    grammar, text, format_name = case
    binary = compiled(grammar)
    if binary is None:
        return UNJUDGED
    result = ours(binary, text, format_name)
    assert ours(grammar, text, format_name) == result, grammar
    try:
        expected = theirs(binary, text, format_name, seconds=2)
    except subprocess.SubprocessError:
        return UNJUDGED
    return SAME if comparable(result, grammar) == comparable(expected, grammar) else DIFFERS
