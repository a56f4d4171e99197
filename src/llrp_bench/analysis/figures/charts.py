"""Which line charts a report has. Matplotlib draws them for papers, and the page for readers."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from llrp_bench.analysis.data.benchmark import OVERALL
from llrp_bench.analysis.data.run_row import GENERATION, SECONDS
from llrp_bench.analysis.file_names import slugs
from llrp_bench.analysis.findings import Findings
from llrp_bench.analysis.statistics import curves
from llrp_bench.analysis.statistics.curves import Curve, Curves
from llrp_bench.analysis.statistics.targets import TargetTimes
from llrp_bench.analysis.wording import counted, listed
from llrp_bench.formats.text.safe_text import terminal_text


class Scale(NamedTuple):
    """An axis. A ``symlog`` one is linear up to its ``threshold``, and logarithmic above."""

    label: str
    kind: Literal["linear", "log", "symlog"] = "linear"
    threshold: float = 0
    limits: tuple[float, float] | None = None


class Chart(NamedTuple):
    """``name`` is its path under ``figures/``. A ``stepped`` line holds each value to the next."""

    section: str
    name: str
    title: str
    caption: str
    x: Scale
    y: Scale
    lines: dict[str, Curve]
    stepped: bool = True
    empty: str = ""


GAP = Scale("Gap (%)", "symlog", 0.1)
_CERTIFIED_GAP = GAP._replace(label="Certified gap (%)")
_TIME = Scale("Time (s)", "log")
_GENERATION = Scale("Generation", "symlog", 1)
_INSTANCES = Scale("Instances (%)", limits=(0, 100))
_MEDIAN = "the median gap of the best solution so far"
_CLOSING = "the median gap between a run's best solution and its own lower bound"


def overall_charts(findings: Findings) -> Iterator[Chart]:
    pooled = (
        _with_absent(findings, each) for each in (*_convergence(findings), *_profiles(findings))
    )
    yield from (chart for chart in (*pooled, *_bounds(findings)) if chart.lines)
    names = [
        f"{each.target.instance or OVERALL} {'gap ' * each.target.is_gap}{each.target.text}"
        for each in findings.target_times
    ]
    yield from map(_time_to_target, findings.target_times, slugs(names).values())


def instance_charts(findings: Findings, instance: str, slug: str) -> Iterator[Chart]:
    """Only the first has a file. Choose the one instance to get files of the others."""
    results, title = findings.results, terminal_text(instance)
    by_time, by_generation = (
        curves.convergence(results, [instance], clock).lines for clock in (SECONDS, GENERATION)
    )
    closing = curves.closing_gaps(results, findings.certificates, [instance]).lines
    charts = (
        Chart("", f"convergence/{slug}", title, f"By time: {_MEDIAN}.", _TIME, GAP, by_time),
        Chart("", "", title, f"By generation: {_MEDIAN}.", _GENERATION, GAP, by_generation),
        Chart("", "", title, f"By time: {_CLOSING}.", _TIME, _CERTIFIED_GAP, closing),
    )
    return (chart for chart in charts if chart.lines)


def _convergence(findings: Findings) -> Iterator[Chart]:
    results = findings.results
    caption = f"The mean, over the instances that these algorithms share, of {_MEDIAN}."
    for name, clock, scale, note in (
        ("convergence", SECONDS, _TIME, ""),
        (
            "convergence-by-generation",
            GENERATION,
            _GENERATION,
            " A generation is not the same work in every algorithm.",
        ),
    ):
        found = curves.convergence(results, list(results.instances), clock)
        yield Chart(
            "time",
            name,
            _on(name.capitalize().replace("-", " "), found),
            caption + note,
            scale,
            GAP,
            found.lines,
        )
    found = curves.ecdf(results)
    gaps = ", ".join(f"{gap:g}" for gap in curves.ECDF_GAPS)
    caption = (
        f"The ECDF of the times at which runs reached gaps of {gaps}%. Failed runs reach none."
    )
    title = _on(f"{len(curves.ECDF_GAPS)} targets", found)
    reached = Scale("Targets reached (%)", limits=(0, 100))
    yield Chart("time", "ecdf", title, caption, _TIME, reached, found.lines)


def _profiles(findings: Findings) -> Iterator[Chart]:
    results = findings.results
    found = curves.quality_profile(results, findings.scores)
    caption = (
        f"The share of instances on which the average {results.quantity} is within so much of the "
        "best algorithm's. Higher is better, and at 0 it is the share of wins and ties."
    )
    behind = Scale("Above the best algorithm (%)", "symlog", 0.01)
    title = _on(f"Profile of the {results.quantity}", found)
    yield Chart("profiles", "profile-quality", title, caption, behind, _INSTANCES, found.lines)
    for target in [each.target for each in findings.target_times if not each.target.instance]:
        found = curves.time_profile(results, target)
        caption = (
            f"The share of instances on which the median time to a gap of {target.text} is within "
            "so many times the fastest algorithm's. Higher is better."
        )
        name = f"profile-time/gap-{target.value:.10g}".replace(".", "-").replace("+", "")
        title = _on(f"Profile of the time to a gap of {target.text}", found)
        slower = Scale("Multiple of the fastest algorithm's time", "log")
        yield Chart("profiles", name, title, caption, slower, _INSTANCES, found.lines)


def _bounds(findings: Findings) -> Iterator[Chart]:
    results = findings.results
    found = curves.proofs(results, findings.certificates)
    caption = (
        "Instances on which a run's own bound has proven its solution optimal, or that there is "
        "none. With several seeds, the mean over them."
    )
    proven = Scale("Instances proven", limits=(0, found.instances))
    title = _on("Proofs", found)
    yield Chart("bounds", "proven-over-time", title, caption, _TIME, proven, found.lines)
    found = curves.closing_gaps(results, findings.certificates, list(results.instances))
    caption = f"The mean over instances of {_CLOSING}."
    title = _on("Solution and bound closing in", found)
    yield Chart("bounds", "certified-gap", title, caption, _TIME, _CERTIFIED_GAP, found.lines)


def _time_to_target(times: TargetTimes, slug: str) -> Chart:
    return Chart(
        "targets",
        f"time-to-target/{slug}",
        f"{times.scope}, target {'gap ' * times.target.is_gap}{times.target.text}",
        "ρ = (i − 0.5)/n for the i-th fastest of n runs, those that missed included.",
        _TIME,
        Scale("Probability of reaching the target, ρ", limits=(0, 1)),
        curves.time_to_target(times),
        stepped=False,
        empty="No run reached the target",
    )


def _with_absent(findings: Findings, chart: Chart) -> Chart:
    results = findings.results
    absent = listed(results.title(name) for name in results.by_algorithm if name not in chart.lines)
    note = f" Left out for want of instances, traces or solutions: {absent}." if absent else ""
    return chart._replace(caption=chart.caption + note)


def _on(subject: str, found: Curves) -> str:
    return f"{subject} on {counted(found.instances, 'instance')}"
