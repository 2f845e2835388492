"""The one driver of Newton's method. Each use brings only its step, and its own tests of success and failure."""

import enum
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from deepzoom.support import cancellation

Guess = TypeVar("Guess")


class Verdict(enum.Enum):
    STEPPED = enum.auto()  # and has not converged yet
    CONVERGED = enum.auto()
    FAILED = enum.auto()


class Outcome(NamedTuple, Generic[Guess]):
    guess: Guess  # with whatever else the next step, or the caller, needs
    verdict: Verdict

    @property
    def has_converged(self) -> bool:
        return self.verdict is Verdict.CONVERGED


def iterate(step: Callable[[Guess], tuple[Guess, Verdict]], guess: Guess, most_steps: int) -> Outcome[Guess]:
    """Until a step converges or fails. If they run out first, the verdict is STEPPED."""
    verdict = Verdict.STEPPED
    for _ in range(most_steps):
        cancellation.check()
        guess, verdict = step(guess)
        if verdict is not Verdict.STEPPED:
            break
    return Outcome(guess, verdict)


def converged_if(condition: object) -> Verdict:
    return Verdict.CONVERGED if condition else Verdict.STEPPED
