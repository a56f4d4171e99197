"""The reader's choice of algorithms and instances, and of the names that they are shown under."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import pandas as pd

from llrp_bench.analysis.data.benchmark import benchmarks
from llrp_bench.analysis.data.labels import unlabel
from llrp_bench.analysis.data.result_set import ResultSet
from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.datasets.catalogue import all_entries
from llrp_bench.errors import InputError, unknown_name

# For each thing, all the words that choose it.
Aliases = Mapping[str, set[str]]

_BRACKETS = re.compile(r"\[[^\[\]]*\]")


def split_outside_brackets(text: str, mark: str) -> list[str]:
    """The name ``rlhea[crossover=ox,granularity=9]`` stays whole."""
    masked, found = text, 1
    while found:
        masked, found = _BRACKETS.subn(lambda match: "_" * len(match[0]), masked)
    cuts = [at for at, char in enumerate(masked) if char == mark]
    return [text[a + 1 : b] for a, b in zip([-1, *cuts], [*cuts, len(text)], strict=True)]


def parse_labels(words: Iterable[str]) -> dict[str, str]:
    labels: dict[str, str] = {}
    for word in words:
        name, *rest = split_outside_brackets(word, "=")
        if not rest:
            raise InputError(f"a label is written as NAME=LABEL, not {word!r}")
        labels[name.strip()] = "=".join(rest).strip()
    return labels


def select(
    runs: Sequence[RunRow],
    published: pd.DataFrame,
    algorithms: Sequence[str],
    instances: Sequence[str],
) -> tuple[list[RunRow], pd.DataFrame]:
    """Those of the runs and published results that the patterns choose. No pattern chooses all."""
    names = {name: {name} for name in published["algorithm"].unique()}
    names |= {run.algorithm: {run.algorithm, run.own_name} for run in runs}
    wanted = _chosen(algorithms, names, "algorithm")
    sets = {name: all_entries()[name].set for name in published["instance"].unique()}
    sets |= {name: each.instance_set for name, each in benchmarks(runs).items()}
    names = {name: {name, its_set} for name, its_set in sets.items()}
    for run in runs:
        names[run.instance].add(unlabel(run.instance, run.instance_key))
    places = _chosen(instances, names, "instance or set")
    runs = [run for run in runs if run.algorithm in wanted and run.instance in places]
    published = published[published["algorithm"].isin(wanted) & published["instance"].isin(places)]
    if not (runs or len(published)):
        raise InputError("the chosen algorithms have no results on the chosen instances")
    return runs, published


def relabelled(results: ResultSet, labels: Mapping[str, str]) -> ResultSet:
    """Under the reader's names. The marks of source and reconstruction stay on every title."""
    for name, text in labels.items():
        if name not in results.algorithms and name not in results.instances:
            known = [*results.algorithms, *results.instances]
            raise unknown_name("algorithm or instance to label", str(name), known)
        if not (isinstance(text, str) and text.strip()):
            raise InputError(f"the label of {name!r} must be some text, not {text!r}")
    algorithms = _new_names(results.algorithms, labels, "algorithms")
    instances = _new_names(results.instances, labels, "instances")
    renamed = {
        algorithms[name]: each._replace(name=algorithms[name])
        for name, each in results.algorithms.items()
    }
    return ResultSet(
        runs=[
            replace(run, algorithm=algorithms[run.algorithm], instance=instances[run.instance])
            for run in results.runs
        ],
        instances={
            instances[name]: each._replace(name=instances[name])
            for name, each in results.instances.items()
        },
        algorithms=renamed,
        reference=renamed[algorithms[results.reference.name]],
        published=results.published.assign(
            algorithm=results.published["algorithm"].map(algorithms),
            instance=results.published["instance"].map(instances),
        ),
    )


def _chosen(words: Sequence[str], aliases: Aliases, kind: str) -> set[str]:
    known = sorted(set().union(*aliases.values()))
    chosen = set() if words else set(aliases)
    for word in words:
        for pattern in [word] if word in known else split_outside_brackets(word, ","):
            matches = _matches(pattern.strip(), known)
            if not matches and kind != "algorithm":
                matches = _set_members(pattern.strip()).intersection(known)
            if not matches:
                raise unknown_name(kind, pattern, known)
            chosen |= {name for name, own in aliases.items() if own & matches}
    return chosen


def _matches(pattern: str, known: Sequence[str]) -> set[str]:
    """Only ``*`` and ``?`` are special, since brackets are common in names."""
    if pattern in known:
        return {pattern}
    expression = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
    return {name for name in known if re.fullmatch(expression, name, re.DOTALL)}


def _set_members(name: str) -> set[str]:
    """A set such as ``large`` is known only to its config: runs name their instance's family."""
    from llrp_bench.config.composer import Composer
    from llrp_bench.config.overrides import Override
    from llrp_bench.datasets.instance_sets import set_members

    composer = Composer()
    if name not in composer.options("instance_set"):
        return set()
    config = composer.compose([Override("instance_set", name)])["instance_set"]
    return {member.name for member in set_members(name, config)}


def _new_names(names: Iterable[str], labels: Mapping[str, str], kind: str) -> dict[str, str]:
    old_names: dict[str, str] = {}
    for name in names:
        new = labels.get(name, name)
        if (first := old_names.setdefault(new, name)) != name:
            raise InputError(
                f"the {kind} {first!r} and {name!r} would both be called {new!r}, "
                "and different ones are never pooled: choose another label"
            )
    return {name: new for new, name in old_names.items()}
