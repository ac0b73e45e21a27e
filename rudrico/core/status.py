"""Whether the core runs compiled."""

from rudrico.core.base import integers

# Empty if it does, and otherwise what to tell the user.
SLOW = (
    "the core is not compiled, so rudrico runs many times slower. No working C compiler with Python's "
    "headers was found when it was installed: get one, and install rudrico again"
    if integers.__file__.endswith(".py")
    else ""
)
