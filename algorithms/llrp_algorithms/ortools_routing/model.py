"""The routing model: soft upper bounds of zero make each arrival time a cost."""

import math
from collections.abc import Callable, Generator
from functools import partial

import numpy as np
from ortools.constraint_solver import pywrapcp, routing_enums_pb2

from llrp_algorithms.greedy import Indices, from_nearest_depot
from llrp_bench import Instance, Route

# The library works in 64-bit integers. These are the longest trip and the capacity in its units.
_LONGEST_TRIP = 10**7
_CAPACITY = 10**13
# Room for rounding demands up, within the verifier's tolerance.
_CAPACITY_SLACK = 900

# Guided local search penalises arcs by their cost, so they need one. It is kept small beside the
# latency, and the penalties are scaled up to match.
_LATENCY_WEIGHT = 100
_PENALTY_WEIGHT = 50.0

# The library warns if it has no time limit at all.
_NO_LIMIT_SECONDS = 10**8


class LatencyModel:
    """The open depots are one node, as near to each customer as the nearest of them.

    That is exact, since depots have no capacity, and leaves the fleet's spread over the depots to
    the search. Node ``i`` is customer ``order[i]``: the library has no seed, but follows its input.
    """

    def __init__(self, instance: Instance, depots: Indices, order: Indices) -> None:
        self._instance, self._depots, self._order = instance, depots, order
        count = instance.customer_count
        self._fleet = min(instance.vehicles, count)
        self._nodes = pywrapcp.RoutingIndexManager(count + 1, self._fleet, count)
        self._routing = pywrapcp.RoutingModel(self._nodes)
        self._add_latency()
        self._add_capacity()

    def search(
        self,
        start: list[list[int]],
        metaheuristic: str,
        seconds_left: Callable[[], float],
        on_solution: Callable[[list[Route]], bool],
    ) -> None:
        """Search until time is up, ``on_solution`` answers ``True`` or no move is left."""
        routing = self._routing
        parameters = pywrapcp.DefaultRoutingSearchParameters()
        kinds = routing_enums_pb2.LocalSearchMetaheuristic
        parameters.local_search_metaheuristic = getattr(kinds, metaheuristic.upper())
        parameters.guided_local_search_lambda_coefficient = _PENALTY_WEIGHT
        parameters.time_limit.FromSeconds(_NO_LIMIT_SECONDS)
        errors: list[BaseException] = []
        listener = self._listen(on_solution, errors)
        next(listener)
        callback = partial(next, listener, None)
        routing.AddAtSolutionCallback(callback)
        routing.CloseModelWithParameters(parameters)
        first = self._assignment(start)
        if seconds := min(seconds_left(), _NO_LIMIT_SECONDS):
            parameters.time_limit.FromMicroseconds(math.ceil(seconds * 1e6))
            routing.SolveFromAssignmentWithParameters(first, parameters)
        listener.close()
        if errors:
            raise errors[0]

    def _listen(
        self, on_solution: Callable[[list[Route]], bool], errors: list[BaseException]
    ) -> Generator[None, None, None]:
        """One step per solution. The library drops what a callback raises, so it is kept here.

        Ctrl-C would strike a function before its ``try``. A generator resumes inside it.
        """
        try:
            yield
            while not on_solution(self._routes()):
                yield
        except GeneratorExit:
            return
        except BaseException as error:
            errors.append(error)
        self._routing.CancelSearch()

    def _add_latency(self) -> None:
        instance, order, count = self._instance, self._order, len(self._order)
        # The last column stays zero: nobody waits for the way back.
        times = np.zeros((count + 1, count + 1))
        times[:count, :count] = instance.customer_times[np.ix_(order, order)]
        times[count, :count] = instance.depot_times[self._depots].min(axis=0)[order]
        times *= _LONGEST_TRIP / (times.max() or 1)
        transit = self._routing.RegisterTransitMatrix(times.round().astype(np.int64).tolist())
        self._routing.SetArcCostEvaluatorOfAllVehicles(transit)
        self._routing.AddDimension(transit, 0, _LONGEST_TRIP * count, True, "time")
        clock = self._routing.GetDimensionOrDie("time")
        for node in range(count):
            clock.SetCumulVarSoftUpperBound(self._nodes.NodeToIndex(node), 0, _LATENCY_WEIGHT)

    def _add_capacity(self) -> None:
        shares = self._instance.demands[self._order] / self._instance.capacity
        loads = np.ceil(shares * _CAPACITY).astype(np.int64).tolist()
        transit = self._routing.RegisterUnaryTransitVector([*loads, 0])
        self._routing.AddDimension(transit, 0, _CAPACITY + _CAPACITY_SLACK, True, "load")

    def _assignment(self, routes: list[list[int]]) -> object:
        indices = [self._nodes.NodeToIndex(node) for node in self._order.argsort().tolist()]
        visits = [[indices[customer] for customer in route] for route in routes]
        assignment = self._routing.solver().Assignment()
        self._routing.RoutesToAssignment(visits, True, True, assignment)
        return assignment

    def _routes(self) -> list[Route]:
        routing, routes = self._routing, []
        for vehicle in range(self._fleet):
            index, customers = routing.Start(vehicle), []
            while not routing.IsEnd(index := routing.NextVar(index).Value()):
                customers.append(int(self._order[self._nodes.IndexToNode(index)]))
            if customers:
                routes.append(from_nearest_depot(self._instance, self._depots, customers))
        return routes
