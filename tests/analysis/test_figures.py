"""What the figures show, read back from the figures themselves."""

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.colors import to_hex

from llrp_bench import InputError
from llrp_bench.analysis.figures.files import lay_out
from llrp_bench.analysis.figures.gallery import plots
from llrp_bench.analysis.figures.style import house_style
from made_up import across, record, runs


@pytest.fixture
def draw(report_of):
    def figures(records, **options):
        found = plots(report_of(records, **options)._findings)
        return {plot.name: plot.draw for plot in found if plot.name}

    return figures


def optimum(latency, *customers):
    return {"latency": latency, "routes": [{"depot": 1, "customers": list(customers)}]}


def test_runs_that_miss_the_target_count_in_n(draw):
    figures = draw(runs("a", "i", [100, 300, 90, None]), targets=["i=100"])
    [line] = figures["time-to-target/i-100"]().axes[0].lines
    assert line.get_xydata().tolist() == [[1.0, 0.5 / 4], [1.5, 1.5 / 4]]


def test_a_target_may_be_a_gap(report_of):
    records = runs("a", "i", [100, 104, 120], best_known=100) + runs("a", "j", [10], best_known=5)
    table = report_of(records, targets=["i=5%", "50%"]).tables["targets"]
    assert table[["runs", "reached"]].to_numpy().tolist() == [[3, 2], [4, 3]]
    assert table.median_seconds[0] == 1.25


def test_the_papers_targets_are_the_defaults(report_of):
    names = ("122122", "123112", "123212", "200-10-1b", "111112")
    table = report_of([record("a", name, 5200, instance_set="") for name in names]).tables[
        "targets"
    ]
    assert table.target.tolist() == ["1%", "3850", "5150", "5300", "3500"]
    assert table.reached.tolist()[1:] == [0, 0, 1, 0]


@pytest.mark.parametrize("target", ["100", "i=", "i=nan", "i=-1", "x=5"])
def test_a_bad_target(report_of, target):
    with pytest.raises(InputError, match="target"):
        report_of([record()], targets=[target])


def test_convergence_is_the_median_so_far(draw):
    [line] = draw(runs("a", "i", [100, 110, 160]))["convergence/i"]().axes[0].lines
    assert line.get_ydata()[[0, -1]] == pytest.approx([65, 10])


def points(figure):
    """Each line's, by the legend's name for it."""
    [legend] = figure.legends
    pairs = zip(legend.get_texts(), figure.axes[0].lines, strict=True)
    return {text.get_text(): line.get_xydata() for text, line in pairs}


def value_at(line, x):
    return line[line[:, 0] <= x + 1e-9][-1, 1]


def test_convergence_by_generation_ignores_the_clock(draw):
    slow = record("b", trace=[[3, 0, 130], [3.5, 4, 100]], generations=20)
    lines = points(draw([record(generations=10), slow])["convergence-by-generation"]())
    assert [value_at(lines["a"], at) for at in (1, 8, 9)] == [50, 50, 0]
    assert [value_at(lines["b"], at) for at in (0, 3, 4)] == [30, 30, 0]
    assert (lines["a"][-1, 0], lines["b"][-1, 0]) == (10, 20)


def test_the_profile_of_quality_counts_a_failure_as_out_of_reach(draw):
    records = across("a", [100, 100, 110, 100]) + across("b", [100, 102, 100, None])
    lines = points(draw(records)["profile-quality"]())
    assert [value_at(lines["a"], at) for at in (0, 9.9, 10)] == [75, 75, 100]
    assert [value_at(lines["b"], at) for at in (0, 1.9, 2, 1e9)] == [50, 50, 75, 75]


def test_the_profile_of_time_is_in_multiples_of_the_fastest(draw):
    times = {"a": (1, 6), "b": (4, 2)}
    records = [
        record(name, f"i{at}", trace=[[seconds, 1, 100]])
        for name in times
        for at, seconds in enumerate(times[name])
    ]
    lines = points(draw([*records, *across("c", [200, 200])])["profile-time/gap-1"]())
    assert [value_at(lines["a"], at) for at in (1, 2.9, 3)] == [50, 50, 100]
    assert [value_at(lines["b"], at) for at in (1, 3.9, 4)] == [50, 50, 100]
    assert lines["c"][:, 1].max() == 0


def test_the_ecdf_weighs_instances_alike_and_counts_failed_runs(draw):
    # Of the 11 targets, a gap of 3% reaches two.
    records = runs("a", "i", [100, 103, None], best_known=100) + runs("a", "j", [7], best_known=7)
    line = points(draw(records)["ecdf"]())["a"]
    assert value_at(line, 0.9) == 0
    assert line[-1, 1] == pytest.approx(100 * (13 / 33 + 1) / 2)


def test_proofs_and_certified_gaps_over_time(draw):
    def bounded(instance, seed, *steps):
        trace = [[seconds, 0, bound] for seconds, bound in steps]
        return record("e", instance, 100, seed, lower_bound=steps[-1][1], bound_trace=trace)

    records = [bounded("i", 0, (0.1, 50), (2, 100)), bounded("i", 1, (0.1, 50), (3, 100))]
    figures = draw([*records, bounded("j", 0, (0.1, 80)), record("h", "i"), record("h", "j")])
    [line] = points(figures["proven-over-time"]()).values()
    assert [value_at(line, at) for at in (1.9, 2, 3, 4)] == [0, 0.5, 1, 1]
    [line] = points(figures["certified-gap"]()).values()
    assert [value_at(line, at) for at in (1.8, 4)] == pytest.approx([(100 + 25) / 2, 25 / 2])


@pytest.mark.filterwarnings("error")
def test_no_title_is_cut(draw):
    name = "A very long name of an instance, as a planner might choose for the north region " * 2
    algorithm = "rlhea[crossover=ox,population_size=30,mutation_probability=0.25,granularity=9]"
    figures = draw(runs(algorithm, name, [100, 101]) + runs("z", name, [102]))
    titled = [key for key in figures if "/A-very" in key or key == "deviation-best"]
    assert len(titled) == 4
    with house_style():
        for key in titled:
            lay_out(figure := figures[key]())
            axes = figure.axes[0]
            title = axes.set_title(axes.get_title("left"))
            box = title.get_window_extent()
            assert box.x0 >= 0 and box.x1 <= figure.bbox.x1 and box.y1 <= figure.bbox.y1, key
            whole = algorithm if key == "deviation-best" else name
            assert "".join(whole.split()) in "".join(title.get_text().split())


def test_deviation_is_in_percent_of_the_reference(draw):
    figure = draw(across("a", [100, 200, 50]) + across("b", [101, 190]))["deviation-best"]()
    assert figure.axes[0].lines[0].get_ydata().tolist() == [1, -5]


def test_ranks_are_drawn_only_where_they_are_tested(draw):
    records = [each for at in range(3) for each in across(f"a{at}", [100 + at] * 6)]
    axes = draw(records)["critical-difference-average"]().axes[0]
    assert [text.get_text() for text in axes.texts] == ["a0  1.00", "a1  2.00", "a2  3.00"]
    assert "critical-difference-average" not in draw([], instances="i0,i1")


def test_a_chart_names_the_algorithms_that_it_lacks(report_of):
    report = report_of(runs("a", "i", [100]) + runs("b", "i", [None, None, 100]))
    [plot] = [each for each in plots(report._findings) if each.name == "convergence"]
    assert list(plot.data.lines) == ["a"] and plot.caption.endswith("solutions: b.")


def test_shared_edges_have_a_direction_and_optima_count_once(draw):
    best, middle, worst = optimum(1, 1, 2, 3, 4), optimum(2, 1, 2, 4, 3), optimum(3, 4, 3, 2, 1)
    figures = draw([record(optima=[best, worst]), record(seed=1, optima=[best, middle])])
    [image] = figures["shared-edges/i-heat-map"]().axes[0].images
    assert image.get_array().tolist() == [[4, 2, 0], [2, 4, 1], [0, 1, 4]]
    [dots] = figures["shared-edges/i-scatter"]().axes[0].collections
    assert dots.get_offsets().tolist() == [[1, 100], [2, 50], [3, 0]]


def test_shared_edges_keep_the_best_and_the_worst_250(draw):
    figures = draw([record(optima=[optimum(rank, rank) for rank in range(750)])])
    [dots] = figures["shared-edges/i-scatter"]().axes[0].collections
    assert dots.get_offsets()[:, 0].tolist() == [*range(250), *range(500, 750)]


def test_neighbourhood_shares(report_of):
    def noted(scale):
        swap = {"chosen": 30, "improved": 3, "gain": 1.0 * scale}
        return {"neighbourhoods": {"swap": swap, "2-opt": {"chosen": 10, "improved": 5, "gain": 3}}}

    odd = record("b", statistics={"neighbourhoods": {"swap": "often"}})
    small, large = (
        record(latency=1, statistics=noted(1)),
        record("a", "j", 1e9, statistics=noted(99)),
    )
    table = report_of([small, large, odd]).tables["neighbourhoods"]
    shares = table[["share_chosen", "success_rate", "share_gain"]].to_numpy()
    assert shares == pytest.approx(np.array([[75, 10, 25], [25, 50, 75]]), abs=1e-3)


def test_an_algorithm_keeps_its_colour_where_others_are_missing(draw):
    figures = draw([*across("a", [1]), *across("_b", [1, 2]), *across("c", [3, 4])])
    colours = {}
    for name in ("violins/i0", "violins/i1"):
        axes = figures[name]().axes[0]
        dots = [to_hex(line.get_color()) for line in axes.lines if line.get_marker() == "o"]
        colours[name] = dict(zip((t.get_text() for t in axes.get_yticklabels()), dots, strict=True))
    [legend] = figures["convergence/i1"]().legends
    pairs = zip(legend.get_texts(), legend.get_lines(), strict=True)
    in_legend = {text.get_text(): to_hex(line.get_color()) for text, line in pairs}
    assert in_legend == colours["violins/i1"]
    assert in_legend.items() < colours["violins/i0"].items()
    assert len(set(colours["violins/i0"].values())) == 3


def test_a_violin_of_ties_says_so_on_a_sane_axis(draw):
    axes = draw(runs("a", "i", [330, 330.000001, 330]))["violins/i"]().axes[0]
    assert [text.get_text() for text in axes.texts] == ["all 3 at 330.00"]
    assert np.ptp(axes.get_xlim()) > 0.1


def test_a_tie_with_a_rounded_best_known_does_not_look_like_a_record(draw):
    axes = draw(runs("a", "i", [1815.611], best_known=1815.62))["violins/i"]().axes[0]
    assert 0.009 / np.ptp(axes.get_xlim()) < 0.005


def test_the_callers_matplotlib_is_left_alone():
    fonts = len(mpl.font_manager.fontManager.ttflist)
    with mpl.rc_context({"font.size": 31}):
        with house_style():
            assert mpl.rcParams["font.size"] != 31
        assert mpl.rcParams["font.size"] == 31
    assert len(mpl.font_manager.fontManager.ttflist) == fonts
