"""Where the grammar and the shipped rule sets are: inside the package, or at the top of a checkout."""

import os

_PACKAGE = os.path.dirname(os.path.abspath(__file__))


def shipped_path(*parts: str) -> str:
    installed = os.path.join(_PACKAGE, "shipped")
    return os.path.join(installed if os.path.isdir(installed) else os.path.dirname(_PACKAGE), *parts)


_RULES = shipped_path("rules", "")


def shipped_name(path: str) -> str:
    """A shipped rule file as `pt/words.rules`. Empty for any other file."""
    return path.removeprefix(_RULES).replace(os.sep, "/") if path.startswith(_RULES) else ""


def shipped_model(name: str) -> str | None:
    """The file of a shipped model such as `pt` or `pt/ud`, unless a file of the user's has that name."""
    language, _, model = name.partition("/")
    path = shipped_path("rules", language, f"{model or 'ranker'}.model")
    return (
        path if (language + model).isalpha() and not os.path.isfile(name) and os.path.isfile(path) else None
    )


def brings_analyser(model: str) -> bool:
    """Whether it is a shipped model that goes with its language's rules: their analyser and their tag map."""
    return "/" not in model and shipped_model(model) is not None
