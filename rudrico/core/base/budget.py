"""The one way in which a cache is bounded.

A cache charges its budget for whatever it stores. Once the budget is spent, the cache drops everything and
starts a new generation. Nothing is evicted singly: words follow Zipf's law, so the common ones soon return,
and a hit costs no bookkeeping.

A cache whose entries stand alone is a `Memo`, which does all this by itself. Where entries refer to one
another by number, the owner calls `renew_if_spent` at a moment when no number is in use, such as between two
sentences. Several caches may share one budget: each remembers the `generation` that it was filled in, and
empties itself when it sees another.

A budget counts either entries or bytes. A charge in bytes is a rough estimate, such as `300 + len(text)`: so
much for the Python objects of an entry, and so much for each of its parts. An estimate decides only when the
cache is emptied, and never what a result is.
"""

from rudrico.core.base import primitives


def use_huge_pages() -> None:
    """Caches are read all over, so small pages of memory cost a tenth of a run.

    It concerns the whole process, so the command asks for it and the library does not.
    """
    primitives.ask_for_huge_pages()


class Budget:
    def __init__(self, limit: int) -> None:
        self.generation = 0
        self._limit = limit
        self._spent = 0

    def charge(self, amount: int) -> None:
        self._spent += amount

    def renew_if_spent(self) -> bool:
        """If it says True, the caller must empty its cache."""
        if self._spent < self._limit:
            return False
        self._spent = 0
        self.generation += 1
        return True
