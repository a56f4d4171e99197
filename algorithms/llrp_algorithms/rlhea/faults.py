"""Names the component that is at fault, when one breaks the rules of its role in a run."""

import inspect
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

import numpy as np

from llrp_algorithms.core.problem import Problem
from llrp_algorithms.core.route_arrays import RouteArrays, RoutesError, check_routes
from llrp_algorithms.search.descent.components import Crossover


class ComponentError(ValueError):
    """A component broke the rules of its role. A run's record shows ``location``."""

    def __init__(self, role: str, component: object, fault: str) -> None:
        kind = type(component)
        super().__init__(f"the {role} {kind.__module__}.{kind.__qualname__} {fault}")
        with suppress(AttributeError, TypeError):
            code = inspect.unwrap(getattr(kind, "rules", kind.__call__)).__code__
            self.location = f"{code.co_filename}:{code.co_firstlineno}"


def checked_child(
    crossover: Crossover, problem: Problem, parents: Sequence[RouteArrays], rng: np.random.Generator
) -> RouteArrays:
    """The kernels do not check their indices, so a stranger's child is checked before them."""
    try:
        child = crossover(problem, parents, rng)
        if type(crossover).__module__.startswith("llrp_algorithms."):
            return child
        if not isinstance(child, RouteArrays):
            raise RoutesError(f"it is a {type(child).__name__}, not a Plan from Plan.from_routes")
        check_routes(problem, child.routes, child.depots.tolist())
    except RoutesError as error:
        raise ComponentError("crossover", crossover, f"made a wrong child: {error}") from error
    return child


@contextmanager
def naming_ordering(ordering: object) -> Iterator[None]:
    """Compiled code can raise only a fixed message."""
    try:
        yield
    except ValueError as error:
        if not str(error).startswith("the ordering "):
            raise
        fault = str(error).removeprefix("the ordering ")
        raise ComponentError("ordering", ordering, fault) from None
