"""A run's limits, in steps of the annealing."""

import math
import threading

from llrp_bench import Run

STEPS_PER_GENERATION = 1000


class Budget:
    """Threads may share it. Without a time limit the clock plays no part, so a seed repeats.

    The ``free`` steps come first, and count as no generation.
    """

    def __init__(self, run: Run, free: int = 0) -> None:
        self.steps = 0
        self._run = run
        self._in_hand = free
        self._ended = False
        self._first_step_at = 0.0
        self._lock = threading.Lock()

    def take(self, steps: int) -> int:
        """As many of these steps as the current generation has left, or 0 if the run is over."""
        with self._lock:
            if not self._in_hand and not self.spent:
                self._ended |= self._run.should_stop()
                self._in_hand = STEPS_PER_GENERATION
            if self.spent:
                return 0
            if not self.steps:
                self._first_step_at = self._run.seconds
            steps = min(steps, self._in_hand)
            self._in_hand -= steps
            self.steps += steps
            return steps

    def end(self) -> None:
        self._ended = True

    def must_stop(self) -> bool:
        """Whether even work that takes no steps must end."""
        return self._run.must_stop()

    @property
    def spent(self) -> bool:
        return self._ended or self._run.must_stop()

    @property
    def steps_left(self) -> float:
        """At the pace so far."""
        run = self._run
        counted = self._in_hand + run.generations_left * STEPS_PER_GENERATION
        elapsed = run.seconds - self._first_step_at
        if not self.steps or elapsed <= 0 or math.isinf(run.seconds_left):
            return counted
        return min(counted, run.seconds_left * self.steps / elapsed)
