"""Installs a commit of this clone beside the checkout, once."""

from __future__ import annotations

import subprocess
import sys
from pathlib import Path

CLONE = Path(__file__).resolve().parent.parent
SECOND_RELEASE = "6640b95"


def installed(commit: str) -> Path:
    """The folder with the commit's `rudrico` and its `python`. It stays in build/ for the next run."""
    resolve = ["git", "rev-parse", "--verify", "--quiet", f"{commit}^{{commit}}"]
    resolved = subprocess.run(resolve, cwd=CLONE, capture_output=True, text=True)
    if resolved.returncode:
        sys.exit(f"this clone has no commit {commit}")
    full_name = resolved.stdout.strip()
    environment = CLONE / "build/releases" / full_name
    programs = environment / "bin"
    if not (programs / "rudrico").exists():
        print(f"Installing {commit}, which takes a minute or two.", file=sys.stderr)
        subprocess.run([sys.executable, "-m", "venv", "--clear", environment], check=True)
        subprocess.run([programs / "pip", "install", "-q", f"git+{CLONE.as_uri()}@{full_name}"], check=True)
    return programs
