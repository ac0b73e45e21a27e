"""A rule-driven morphological disambiguator. The names in `__all__` are the whole public API."""

from rudrico.errors import (
    InputError,
    LoopError,
    ModelError,
    OutputError,
    RudricoError,
    RudricoWarning,
    RuleError,
)
from rudrico.model import Annotation, Segment, Sentence
from rudrico.version import VERSION

__version__ = VERSION

__all__ = [
    "Annotation",
    "InputError",
    "LoopError",
    "Model",
    "ModelError",
    "OutputError",
    "RudricoError",
    "RudricoWarning",
    "RuleError",
    "Rules",
    "Segment",
    "Sentence",
    "Step",
    "load_model",
    "load_rules",
    "parse_rules",
    "read",
    "read_string",
    "write",
    "write_string",
]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.api import (
        Model,
        Rules,
        Step,
        load_model,
        load_rules,
        parse_rules,
        read,
        read_string,
        write,
        write_string,
    )
else:

    def __getattr__(name: str) -> object:
        # The command imports this package too, and should not pay for the library's front.
        if name not in __all__:
            raise AttributeError(f"module 'rudrico' has no attribute {name!r}")
        from rudrico import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
