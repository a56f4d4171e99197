"""From the inputs to everything that a report says, before any of it is laid out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from llrp_bench.analysis.caveats import caveats
from llrp_bench.analysis.data.frames import runs_table
from llrp_bench.analysis.data.loading import Source, load_run_rows
from llrp_bench.analysis.data.result_set import OVERALL, ResultSet, assemble
from llrp_bench.analysis.statistics import scores
from llrp_bench.analysis.statistics.comparisons import compare
from llrp_bench.analysis.statistics.neighbourhoods import neighbourhood_table
from llrp_bench.analysis.statistics.ranking import Ranking, rankings
from llrp_bench.analysis.statistics.traces import TargetTimes, parse_target, target_times
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.text.safe_text import terminal_text

_GAP_DECIMALS = 3


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    """``remarks`` are what came up while reading the ``inputs``."""

    results: ResultSet
    inputs: Sequence[Path]
    exact: bool
    target_times: list[TargetTimes]
    remarks: list[str]

    @cached_property
    def runs(self) -> pd.DataFrame:
        return runs_table(self.results.runs, self.results.instances)

    @cached_property
    def scores(self) -> pd.DataFrame:
        return scores.per_instance(self.results)

    @cached_property
    def summary(self) -> pd.DataFrame:
        return scores.summary(self.results, self.scores)

    @cached_property
    def conditions(self) -> pd.DataFrame:
        return scores.conditions(self.results, self.scores)

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        return compare(self.results, self.scores, exact=self.exact)

    @cached_property
    def rankings(self) -> list[Ranking]:
        return list(rankings(self.results, self.scores))

    @cached_property
    def neighbourhoods(self) -> pd.DataFrame:
        return neighbourhood_table(self.results)

    @cached_property
    def caveats(self) -> list[str]:
        found = caveats(self.results, self.scores, self.conditions)
        return [terminal_text(sentence) for sentence in (*found, *self.remarks)]

    @cached_property
    def conclusions(self) -> list[str]:
        """Over all instances, and by average where an algorithm has one."""
        overall = self.comparisons[self.comparisons["set"] == OVERALL]
        per_other = overall.sort_values("measure", kind="stable").drop_duplicates("other")
        ranked = [each for each in self.rankings if each.instance_set == OVERALL]
        return [
            *self._lowest_gap(),
            *self._records(),
            *per_other["conclusion"],
            *(each.conclusion for each in ranked if each.measure == "average"),
        ]

    def _lowest_gap(self) -> Iterator[str]:
        wide = scores.side_by_side(self.results, self.scores, "gap_average")
        block = scores.widely_run(wide)
        if wide.isna().all(axis=None):
            yield "No run gave a solution with a gap to compare."
        if block.empty:
            return
        means = block.mean().round(_GAP_DECIMALS)
        leaders = [self.results.title(name) for name in means.index[means == means.min()]]
        gap, instances = f"{means.min():z.{_GAP_DECIMALS}f}%", counted(len(block), "instance")
        if len(means) == 1:
            yield f"{leaders[0]} has a mean gap of {gap} on {instances}."
        else:
            rivals = counted(len(means), "algorithm")
            yield (
                f"Of {rivals} on the {instances} that they share, {listed(leaders)} "
                f"{'has' if len(leaders) == 1 else 'have'} the lowest mean gap: {gap}."
            )

    def _records(self) -> Iterator[str]:
        for row in self.scores[self.scores["new_record"]].to_dict("records"):
            yield (
                f"New record on {terminal_text(row['instance'])}: "
                f"{self.results.title(row['algorithm'])} found {row['best']:.2f}, against the best "
                f"known {row['best_known']:.2f}."
            )


def analyse(
    inputs: Sequence[Source],
    *,
    published: bool,
    reference: str | None,
    exact: bool,
    targets: Sequence[str],
    options: ReadOptions,
) -> Findings:
    wanted = [parse_target(target) for target in targets]
    remarks: list[str] = []
    runs = load_run_rows(inputs, replace(options, notify=remarks.append))
    if not (runs or published):
        raise InputError(
            f"{terminal_text(' '.join(remarks)) or 'There are no results.'} "
            "Run a sweep first, name a CSV file of results, or add --published."
        )
    results = assemble(runs, published=published, reference=reference, notify=remarks.append)
    found = list(target_times(results, wanted, remarks.append))
    paths = [each for each in inputs if isinstance(each, Path)]
    return Findings(results=results, inputs=paths, exact=exact, target_times=found, remarks=remarks)
