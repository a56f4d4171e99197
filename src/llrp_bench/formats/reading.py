"""Reads an instance in any format."""

from os import PathLike
from pathlib import Path

from llrp_bench.formats.decoding import decode, read_bytes
from llrp_bench.formats.dialect import Dialect, Notify, warn
from llrp_bench.formats.draft import Options, complete
from llrp_bench.formats.prodhon import parse_prodhon
from llrp_bench.problem.instance import Instance


def read_instance(
    source: str | PathLike[str],
    *,
    vehicles: int | None = None,
    max_depots: int | None = None,
    capacity: float | None = None,
    depots: str | PathLike[str] | None = None,
    matrix: str | PathLike[str] | None = None,
    rounding: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    notify: Notify = warn,
) -> Instance:
    """``notify`` is told what is assumed or not used; by default that is a Python warning."""
    options = Options(
        vehicles=vehicles, max_depots=max_depots, capacity=capacity, rounding=rounding
    )
    dialect = Dialect(encoding=encoding, decimal=decimal, notify=notify)
    text = decode(read_bytes(Path(source)), str(source), dialect)
    return complete(parse_prodhon(text, str(source), notify), options, notify)
