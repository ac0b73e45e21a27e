"""Only that the benchmark runs without a corpus. No test looks at a time."""

import subprocess
import sys

import pytest
from helpers import ROOT, needs_programs


@pytest.mark.slow
@needs_programs("vislcg3", "cg-comp")
def test_the_engine_benchmark_makes_its_own_workload():
    command = [
        sys.executable,
        ROOT / "benchmarks/engine.py",
        "--runs",
        "1",
        "--sentences",
        "30",
        "--many",
        "900",
    ]
    table = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "made up" in table and table.count("as fast as `vislcg3`") == 2
