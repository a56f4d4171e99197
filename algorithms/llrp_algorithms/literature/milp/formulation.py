"""The columns and rows of both models, and the routes that their values stand for."""

import numpy as np

from llrp_algorithms.core.arrays import Floats, Indices
from llrp_algorithms.core.tolerances import LOAD_TOLERANCE
from llrp_algorithms.highs.integer_programme import IntegerProgramme
from llrp_algorithms.literature.milp.network import (
    fleet_ranks,
    level_arcs,
    top_level,
    usable_capacity,
)
from llrp_bench import Instance, Solution

# HiGHS's tolerances are absolute, so costs are scaled until a short arc's is this.
_SHORT_ARC_COST, _SHORT_QUANTILE = 100.0, 0.1


class MultiLevelModel:
    """The vehicles form ``fleets`` equal fleets, each with arcs of its own.

    Model 1 has a fleet for each vehicle, and model 2 has one. Costs are multiplied by ``scale``,
    and loads are shares of a vehicle's capacity.
    """

    def __init__(self, instance: Instance, fleets: int) -> None:
        self._instance, self._fleets = instance, fleets
        self._unit = usable_capacity(instance) or 1.0
        arcs = self._arcs = level_arcs(instance, fleets)
        self._from_depot = arcs.tail >= instance.customer_count
        costs = arcs.level * instance.travel_times[arcs.tail, arcs.head]
        depots, rents = np.arange(instance.depot_count), instance.opening_costs
        rents = np.zeros(len(depots)) if rents is None else rents
        paid = costs[costs > 0] if costs.any() else np.array([rents.max() or 1.0])
        self.scale = _SHORT_ARC_COST / float(np.quantile(paid, _SHORT_QUANTILE))

        programme = self.programme = IntegerProgramme()
        self._takes = programme.columns(self.scale * costs)
        required = np.isin(depots, instance.required_depots)
        self._opens = programme.columns(self.scale * rents, least=required)
        self._carries = programme.columns(np.zeros(self._legs_shape), whole=False)
        self._chain_levels()
        self._limit_depots()
        self._limit_fleets()
        self._carry_loads()

    @property
    def _legs_shape(self) -> tuple[int, int]:
        return len(self._instance.travel_times), self._instance.customer_count

    def _chain_levels(self) -> None:
        """Each customer is entered once. One at level r + 1 has one arc to level r."""
        programme, arcs, customers = self.programme, self._arcs, self._instance.customer_count
        programme.add(programme.rows(customers, least=1, most=1)[arcs.head], self._takes)
        shape = (self._fleets, customers, top_level(self._instance) - 1)
        chains = programme.rows(*shape, least=0, most=0)
        goes_on, leaves = arcs.level > 1, ~self._from_depot
        entering = chains[arcs.fleet[goes_on], arcs.head[goes_on], arcs.level[goes_on] - 2]
        leaving = chains[arcs.fleet[leaves], arcs.tail[leaves], arcs.level[leaves] - 1]
        programme.add(entering, self._takes[goes_on])
        programme.add(leaving, self._takes[leaves], -1.0)

    def _limit_depots(self) -> None:
        """Routes start from open depots, which ship no more than their stock."""
        programme, arcs, instance = self.programme, self._arcs, self._instance
        customers, first = instance.customer_count, self._from_depot
        programme.add(programme.rows(1, most=instance.max_depots), self._opens)
        links = programme.rows(instance.depot_count, customers, most=0)
        programme.add(links[arcs.tail[first] - customers, arcs.head[first]], self._takes[first])
        programme.add(links, self._opens[:, None], -1.0)
        if instance.depot_capacities is not None:
            stocks = np.minimum(instance.depot_capacities, instance.demands.sum())
            shipments = programme.rows(instance.depot_count, most=0)
            programme.add(shipments[:, None], self._carries[customers:])
            programme.add(shipments, self._opens, -stocks * (1 + LOAD_TOLERANCE) / self._unit)

    def _limit_fleets(self) -> None:
        """A fleet has no more routes, and no more load, than its vehicles allow."""
        programme, arcs, instance = self.programme, self._arcs, self._instance
        size = min(instance.vehicles, instance.customer_count) // self._fleets
        routes, loads = programme.rows(2, self._fleets, most=size)
        programme.add(routes[arcs.fleet[self._from_depot]], self._takes[self._from_depot])
        programme.add(loads[arcs.fleet], self._takes, instance.demands[arcs.head] / self._unit)

    def _carry_loads(self) -> None:
        """Load flows along the arcs that are taken, and each customer keeps its demand."""
        programme, arcs = self.programme, self._arcs
        demands = self._instance.demands / self._unit
        balances = programme.rows(len(demands), least=demands, most=demands)
        programme.add(balances, self._carries)
        programme.add(balances[:, None], self._carries[: len(demands)], -1.0)
        for rows, limits in (
            (programme.rows(*self._legs_shape, least=0), arcs.least),
            (programme.rows(*self._legs_shape, most=0), arcs.most),
        ):
            programme.add(rows, self._carries)
            programme.add(rows[arcs.tail, arcs.head], self._takes, -limits / self._unit)

    def solution(self, values: Floats) -> Solution:
        taken, customers = values[self._takes] > 0.5, self._instance.customer_count
        legs = list(
            zip(self._arcs.tail[taken].tolist(), self._arcs.head[taken].tolist(), strict=True)
        )
        following = dict(legs)
        routes = [(tail - customers, [head]) for tail, head in legs if tail >= customers]
        for _, stops in routes:
            while stops[-1] in following:
                stops.append(following[stops[-1]])
        return Solution(routes)

    def values(self, solution: Solution) -> Floats:
        """Of all the columns, for a feasible solution."""
        instance, arcs, ranks = self._instance, self._arcs, fleet_ranks(self._instance)
        values = np.zeros(self.programme.column_count)
        values[self._opens[[*solution.open_depots, *instance.required_depots]]] = 1
        entries: Indices = np.zeros((3, instance.customer_count), int)
        fleets, tails, levels = entries
        routes = sorted(solution.routes, key=lambda route: ranks[list(route.customers)].min())
        for number, (depot, visits) in enumerate(routes):
            stops = list(visits)
            fleets[stops], levels[stops] = number % self._fleets, range(len(stops), 0, -1)
            tails[stops] = [instance.customer_count + depot, *stops[:-1]]
            loads = instance.demands[stops[::-1]].cumsum()[::-1]
            values[self._carries[tails[stops], stops]] = loads / self._unit
        values[self._takes] = (entries[:, arcs.head] == (arcs.fleet, arcs.tail, arcs.level)).all(0)
        return values
