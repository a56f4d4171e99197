"""From the inputs to everything that a report says, before any of it is laid out."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import pandas as pd

from llrp_bench.analysis.data.cutoff import cut_off
from llrp_bench.analysis.data.descriptions import Description, describe
from llrp_bench.analysis.data.frames import runs_table
from llrp_bench.analysis.data.labels import notes_on_names, told_apart
from llrp_bench.analysis.data.loading import Source, load_run_rows
from llrp_bench.analysis.data.published import published_results
from llrp_bench.analysis.data.result_set import ResultSet, assemble
from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.analysis.data.selection import relabelled, select
from llrp_bench.analysis.options import ReportOptions
from llrp_bench.analysis.sentences import conclusions
from llrp_bench.analysis.sentences.caveats import caveats
from llrp_bench.analysis.sentences.contradictions import contradictions
from llrp_bench.analysis.statistics import scores
from llrp_bench.analysis.statistics.bounds import Certificates
from llrp_bench.analysis.statistics.comparisons import compare, overall
from llrp_bench.analysis.statistics.neighbourhoods import neighbourhood_table
from llrp_bench.analysis.statistics.ranking import (
    Ranking,
    order_by_gap,
    overall_rankings,
    rankings,
)
from llrp_bench.analysis.statistics.targets import TargetTimes, parse_target, target_times
from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import Notify
from llrp_bench.formats.text.safe_text import terminal_text


@dataclass(frozen=True, kw_only=True, eq=False)
class Findings:
    """``remarks`` are what came up while reading the ``inputs``.

    ``unlabelled`` is ``results`` under the runs' own names, for the files that are read again.
    """

    results: ResultSet
    unlabelled: ResultSet
    inputs: Sequence[Path]
    options: ReportOptions
    target_times: list[TargetTimes]
    remarks: list[str]

    @cached_property
    def runs(self) -> pd.DataFrame:
        return runs_table(self.unlabelled.runs, self.unlabelled.instances)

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
    def descriptions(self) -> dict[str, Description]:
        return describe(self.results)

    @cached_property
    def settings(self) -> pd.DataFrame:
        rows = [
            (name, *setting)
            for name, description in self.descriptions.items()
            for setting in description.settings.items()
        ]
        return pd.DataFrame(rows, columns=["algorithm", "setting", "value"])

    @cached_property
    def comparisons(self) -> pd.DataFrame:
        return compare(self.results, self.scores, exact=self.options.exact)

    @cached_property
    def order(self) -> pd.DataFrame:
        return order_by_gap(self.results, self.scores, self.comparisons)

    @cached_property
    def rankings(self) -> list[Ranking]:
        return list(rankings(self.results, self.scores))

    @cached_property
    def certificates(self) -> Certificates:
        return Certificates(self.results)

    @cached_property
    def bounds(self) -> pd.DataFrame:
        return self.certificates.by_instance()

    @cached_property
    def neighbourhoods(self) -> pd.DataFrame:
        return neighbourhood_table(self.results)

    @cached_property
    def contradictions(self) -> list[str]:
        return list(map(terminal_text, contradictions(self.results, self.certificates)))

    @cached_property
    def caveats(self) -> list[str]:
        found = caveats(self.results, self.scores, self.conditions)
        return [terminal_text(sentence) for sentence in (*found, *self.remarks)]

    @cached_property
    def headline(self) -> list[str]:
        """At most three sentences."""
        sentences = (
            conclusions.lowest_gap(self.results, self.order, self.options.cutoff),
            conclusions.verdicts(self.results, overall(self.comparisons)),
            conclusions.records_and_proofs(self.results, self.scores, self.bounds),
        )
        return list(filter(None, sentences))

    @cached_property
    def records(self) -> list[str]:
        return list(conclusions.records(self.results, self.scores))

    @cached_property
    def conclusions(self) -> list[str]:
        """A sentence for each thing that the headline sums up."""
        ranked = overall_rankings(self.rankings)
        sentences = (
            conclusions.lowest_gap(self.results, self.order, self.options.cutoff),
            *self.records,
            *overall(self.comparisons)["conclusion"],
            *(each.conclusion for each in ranked if each.measure == "average"),
            conclusions.proofs(self.results, self.bounds),
        )
        return list(filter(None, sentences))


def analyse(inputs: Sequence[Source], options: ReportOptions) -> Findings:
    targets = [parse_target(target) for target in options.targets]
    remarks: list[str] = []
    runs = load_run_rows(inputs, replace(options.reading, notify=remarks.append))
    if not (runs or options.published):
        raise InputError(
            f"{terminal_text(' '.join(remarks)) or 'There are no results.'} "
            "Run a sweep first, name a CSV file of results, or add --published."
        )
    unlabelled = _chosen_results(told_apart(runs), options, remarks.append)
    results = relabelled(unlabelled, options.labels) if options.labels else unlabelled
    return Findings(
        results=results,
        unlabelled=unlabelled,
        inputs=[each for each in inputs if isinstance(each, Path)],
        options=options,
        target_times=list(target_times(results, targets, options.labels, remarks.append)),
        remarks=remarks,
    )


def _chosen_results(runs: list[RunRow], options: ReportOptions, notify: Notify) -> ResultSet:
    published = published_results() if options.published else published_results()[:0]
    runs, published = select(runs, published, options.algorithms, options.instances)
    for note in notes_on_names(runs):
        notify(note)
    if options.cutoff.text:
        runs = cut_off(runs, options.cutoff, notify)
    by_label = {label: name for name, label in options.labels.items()}
    reference = options.reference and by_label.get(options.reference, options.reference)
    return assemble(runs, published, reference, notify)
