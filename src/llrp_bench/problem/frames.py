"""The arrays of an instance, from DataFrames with exactly the expected columns."""

from typing import TYPE_CHECKING, Any

from llrp_bench.errors import InputError

if TYPE_CHECKING:
    from pandas import DataFrame


def frame_ids(frame: "DataFrame") -> tuple[Any, ...]:
    return tuple(frame.get("id", frame.index))


def frame_columns(frame: "DataFrame", name: str, columns: list[str]) -> Any:
    for column in columns:
        if column not in frame:
            raise InputError(f"the {name} have no column '{column}'")
    return frame[columns].to_numpy()


def frame_values(frame: "DataFrame", name: str, given: object) -> Any:
    """The column that ``given`` names, or else ``given`` itself."""
    return frame_columns(frame, name, [given])[:, 0] if isinstance(given, str) else given


def frame_times(matrix: "DataFrame", ids: list[Any]) -> Any:
    """Rows and columns in the order of ``ids``."""
    for labels, kind in ((matrix.index, "row"), (matrix.columns, "column")):
        if missing := [site for site in ids if site not in labels]:
            raise InputError(f"travel_times has no {kind} {missing[0]!r}")
        if not labels.is_unique:
            raise InputError(f"travel_times has two {kind}s {labels[labels.duplicated()][0]!r}")
    return matrix.loc[ids, ids].to_numpy()
