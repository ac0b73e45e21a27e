"""Where the grammar and the shipped rule sets are: inside the package, or at the top of a checkout."""

import os

_PACKAGE = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def shipped_path(*parts: str) -> str:
    installed = os.path.join(_PACKAGE, "shipped")
    return os.path.join(installed if os.path.isdir(installed) else os.path.dirname(_PACKAGE), *parts)
