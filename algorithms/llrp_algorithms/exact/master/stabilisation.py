"""Keeps the master's duals from jumping about, which would make column generation slow."""

import math

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.exact.master.lp import Master

_SMOOTHING = 0.5
# A box's radius as a share of the mean dual: around a guess, around a parent's duals, and at least.
WIDE, NARROW, _LEAST = 0.3, 0.1, 0.03
_GROWTH, _DECAY = 1.5, 0.85
# A box is exhausted when the missing routes would gain less than this share of it per customer.
_EXHAUSTED = 0.12


class DualMean:
    """A running mean of the duals, at which routes are sought first (Neame's smoothing)."""

    def __init__(self) -> None:
        self.duals: Floats = np.empty(0)

    def update(self, duals: Floats) -> Floats:
        before = np.append(self.duals, duals[len(self.duals) :])
        self.duals = _SMOOTHING * before + (1 - _SMOOTHING) * duals
        return self.duals

    def drop(self, rows: Indices) -> None:
        self.duals = self.duals[~rows[: len(self.duals)]]


class DualBox:
    """A trust region for the customers' duals, around the best that have been priced."""

    def __init__(self, master: Master, centre: Floats, share: float, shortfall: float) -> None:
        unit = max(float(np.abs(centre).mean()), 1.0)
        self._master, self._shortfall = master, max(shortfall, 1.0)
        self._radius, self._least_radius = share * unit, _LEAST * unit
        self._best_bound = -math.inf
        self._move(centre)

    def is_exhausted(self, gain: float) -> bool:
        return gain < _EXHAUSTED * self._radius * len(self._centre)

    def widen(self, duals: Floats) -> None:
        self._radius *= _GROWTH
        self._shortfall *= _GROWTH
        self._best_bound = -math.inf
        self._move(duals)

    def follow(self, duals: Floats, bound: float, gain: float) -> None:
        """Move to duals that promise a better bound, or else shrink."""
        if bound > self._best_bound:
            self._best_bound = bound
            self._move(duals)
        elif not self.is_exhausted(gain):
            self._radius = max(self._radius * _DECAY, self._least_radius)
            self._move(self._centre)

    def _move(self, duals: Floats) -> None:
        self._centre = centre = duals[: self._master.problem.customers]
        self._master.set_box(centre - self._radius, centre + self._radius, self._shortfall)
