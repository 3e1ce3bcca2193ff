"""The search for the shortest whole run whose final weights reach an error."""

from collections.abc import Callable
from dataclasses import dataclass

LOWEST_RUNG = 25

# A last run that fills the cap is made only if it is this much longer than the one before.
WORTHWHILE = 1.25


@dataclass(frozen=True)
class Trial:
    steps: int
    seconds: float
    error: float | None

    def reaches(self, goal: float) -> bool:
        return self.error is not None and self.error <= goal

    def steps_within(self, seconds: float) -> int:
        return max(LOWEST_RUNG, int(self.steps * seconds / self.seconds))


def search(run: Callable[[int], Trial], start: int, goal: float, cap: float) -> Trial:
    """The shortest run that reaches the goal, or else the longest that the cap allows.

    The rungs double. The search goes down from `start` until a run misses the goal, or else up
    until one reaches it.
    """
    trial = run(start)
    if trial.reaches(goal):
        while trial.steps >= 2 * LOWEST_RUNG and (lower := run(trial.steps // 2)).reaches(goal):
            trial = lower
        return trial
    while not trial.reaches(goal) and trial.steps_within(cap) >= WORTHWHILE * trial.steps:
        trial = run(min(2 * trial.steps, trial.steps_within(cap)))
    return trial
