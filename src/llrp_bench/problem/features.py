"""What an instance may add to the plain problem, and which solvers can take it."""

from collections.abc import Collection

from llrp_bench.errors import InputError

_IN_WORDS = {
    "priority": "priorities",
    "depot_capacity": "depot capacities",
    "opening_cost": "opening costs",
    "must_open": "depots that must open",
    "closed_leg": "legs without a road",
}

FEATURES = frozenset(_IN_WORDS)


def check_handled(solver: object, features: Collection[str], name: str | None = None) -> None:
    """Refuse a solver whose ``handles`` lacks one of an instance's features."""
    handled = getattr(solver, "handles", ())
    missing = [text for key, text in _IN_WORDS.items() if key in features and key not in handled]
    if missing:
        raise InputError(
            f"{name or type(solver).__name__} does not handle {' or '.join(missing)}, "
            "which this instance has: use hybrid or exact"
        )
