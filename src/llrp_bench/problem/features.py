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


def in_words(features: Collection[str]) -> list[str]:
    return [text for key, text in _IN_WORDS.items() if key in features]


def check_handled(solver: object, features: Collection[str], name: str | None = None) -> None:
    """Refuse a solver whose ``handles`` lacks one of an instance's features."""
    if missing := in_words(set(features).difference(getattr(solver, "handles", ()))):
        raise InputError(
            f"{name or type(solver).__name__} does not handle {' or '.join(missing)}, "
            "which this instance has: use hybrid or exact"
        )
