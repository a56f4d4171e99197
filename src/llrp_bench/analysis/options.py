"""What a report is asked for: the options of ``report`` and ``build_report``."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from llrp_bench.analysis.data.cutoff import Cutoff
from llrp_bench.formats.read_options import ReadOptions


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    published: bool = False
    reference: str | None = None
    exact: bool = False
    targets: Sequence[str] = ()
    algorithms: Sequence[str] = ()
    instances: Sequence[str] = ()
    labels: Mapping[str, str] = field(default_factory=dict)
    cutoff: Cutoff = field(default_factory=Cutoff)
    reading: ReadOptions = field(default_factory=ReadOptions)
