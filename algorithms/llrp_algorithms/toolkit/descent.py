"""A variable neighbourhood descent over chosen moves."""

from collections.abc import Iterable

import numpy as np

from llrp_algorithms.core.arrays import Index, record
from llrp_algorithms.core.rng import new_rng
from llrp_algorithms.core.route_arrays import RouteArrays, blank_plan
from llrp_algorithms.search.descent.neighbourhoods import new_descent_state
from llrp_algorithms.search.descent.penalty_interval import MAX_BETA
from llrp_algorithms.toolkit.conversion import Converter, first_beta
from llrp_algorithms.toolkit.kernels import descending
from llrp_algorithms.toolkit.moves import ALL_MOVES, Move, checked_moves
from llrp_algorithms.toolkit.scoring import Score
from llrp_bench import Instance, Run, Solution

# A descent that ends overloaded goes on with a higher β, a bounded number of times.
_RAISES, _RAISE_FACTOR = 8, 4.0


class Descent:
    """Makes the first improving move until there is none. Make one for a run, and reuse it.

    The kinds of move are tried in the order given. With ``exhaust`` each is repeated until it
    fails. After a gain, ``restart`` goes back to the first kind, and not on to the next. With
    ``within_routes`` no customer changes route. A move pairs a customer with one of its
    ``granularity`` nearest. Given the ``run``, it draws from its seed and ends when time is up.
    """

    def __init__(
        self,
        instance: Instance,
        moves: Iterable[Move] = ALL_MOVES,
        *,
        run: Run | None = None,
        exhaust: bool = True,
        restart: bool = False,
        within_routes: bool = False,
        granularity: int = 20,
    ) -> None:
        self._moves = np.array([move.value for move in checked_moves(moves)], Index)
        self._converter, self._run = Converter(instance, granularity), run
        rng = run.rng if run else np.random.default_rng(0)
        self._search = new_descent_state(self._converter.problem, new_rng(rng))
        self._control = record(
            descending.CONTROL, exhaust=exhaust, restart=restart, within_routes=within_routes
        )

    def improve(self, solution: Solution, depots: Iterable[int] | None = None) -> Solution:
        """A local optimum, or the given routes if they score better. Either may be overloaded.

        ``depots`` open in place of the solution's own.
        """
        start = self._converter.arrays(solution, depots)
        descending.begin(self._search, start)
        before, plan = self._score(), blank_plan(self._converter.problem)
        beta = first_beta(before.latency, self._converter.instance)
        for raises in range(1 + _RAISES):
            is_optimum = self._descend(plan, beta * _RAISE_FACTOR**raises)
            if not (is_optimum and self._score().overload):
                break
        return self._converter.solution(plan if self._score() <= before else start)

    def _descend(self, plan: RouteArrays, beta: float) -> bool:
        control = self._control
        control["beta"] = min(beta, MAX_BETA / 2)
        control["place"] = control["failed"] = control["gained"] = 0
        while not descending.descend(self._search, self._moves, control, plan):
            if self._run and self._run.must_stop():
                return False
        return True

    def _score(self) -> Score:
        totals = self._search.linked.totals
        return Score(float(totals["overload"]), float(totals["latency"]))
