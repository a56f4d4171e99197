"""A run's limits, in steps of ruin and recreate."""

import math

from llrp_bench import Run

STEPS_PER_GENERATION = 1000


class Budget:
    """Without a time limit the clock plays no part, so a seed repeats."""

    def __init__(self, run: Run) -> None:
        self.steps = 0
        self._run = run
        self._in_hand = 0
        self._out_of_generations = False
        self._first_step_at = 0.0

    def take(self, steps: int) -> int:
        """As many of these steps as the current generation has left, or 0 if the run is over."""
        if not self._in_hand and not self.spent:
            self._out_of_generations = self._run.should_stop()
            self._in_hand = STEPS_PER_GENERATION
        if self.spent:
            return 0
        if not self.steps:
            self._first_step_at = self._run.seconds
        steps = min(steps, self._in_hand)
        self._in_hand -= steps
        self.steps += steps
        return steps

    @property
    def spent(self) -> bool:
        return self._out_of_generations or self._run.must_stop()

    @property
    def steps_left(self) -> float:
        """At the pace so far."""
        run = self._run
        counted = self._in_hand + run.generations_left * STEPS_PER_GENERATION
        elapsed = run.seconds - self._first_step_at
        if not self.steps or math.isinf(run.seconds_left):
            return counted
        return min(counted, run.seconds_left * self.steps / elapsed)
