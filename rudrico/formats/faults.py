"""What goes wrong within one sentence, before its file and place are known."""

from __future__ import annotations

from rudrico import limits


class Unreadable(Exception):
    """A fault at an offset of a sentence's text. It becomes an InputError where the place is known."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset


class Unwritable(Exception):
    """Text that the format has no way to hold."""


def check_token(length: int, offset: int = 0) -> None:
    if length > limits.TOKEN_CHARACTERS:
        raise Unreadable(f"a word is longer than the limit of {limits.TOKEN_CHARACTERS:,} characters", offset)
