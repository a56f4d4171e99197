"""Gives different things that share a name different labels, so that they are never pooled."""

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from typing import TypeVar

from llrp_bench.analysis.data.run_row import RunRow
from llrp_bench.analysis.wording import listed

Key = TypeVar("Key", bound=Hashable)


def grouped(runs: Iterable[RunRow], key: Callable[[RunRow], Key]) -> dict[Key, list[RunRow]]:
    groups = defaultdict(list)
    for run in runs:
        groups[key(run)].append(run)
    return dict(groups)


@cache
def natural(name: str) -> tuple[list[object], str]:
    """A sort key that puts ``seed2`` before ``seed10``."""
    parts = re.split(r"([0-9]{1,18})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def label(name: str, mark: str) -> str:
    return f"{name} [{mark}]" if mark else name


def unlabel(text: str, mark: str) -> str:
    """The inverse of ``label``."""
    return text.removesuffix(f" [{mark}]")


def told_apart(runs: Iterable[RunRow]) -> list[RunRow]:
    return list(_tell_algorithms_apart(_tell_instances_apart(runs)))


def notes_on_names(runs: Sequence[RunRow]) -> Iterator[str]:
    """A sentence for each name that ``told_apart`` has split."""
    for name, own in grouped(runs, lambda run: unlabel(run.instance, run.instance_key)).items():
        if len(names := sorted({run.instance for run in own})) > 1:
            yield (
                f"Instances of different content are named {name}; they stay apart as "
                f"{listed(names)}."
            )
    for name, own in grouped(runs, lambda run: run.own_name).items():
        if len(names := sorted({run.algorithm for run in own}, key=natural)) > 1:
            yield (
                f"Runs named {name} differ in budget, settings, code or source; they stay apart as "
                f"{listed(names)}.{_changed_settings(own)}"
            )


def _tell_instances_apart(every: Iterable[RunRow]) -> Iterator[RunRow]:
    for name, runs in grouped(every, lambda run: run.instance).items():
        if len({run.instance_key for run in runs} - {""}) < 2:
            yield from runs
        else:
            yield from (replace(run, instance=label(name, run.instance_key)) for run in runs)


def _tell_algorithms_apart(every: Iterable[RunRow]) -> Iterator[RunRow]:
    for name, runs in grouped(every, lambda run: run.algorithm).items():
        for variant, members in _split(runs, _FACETS, ()):
            for run in members:
                yield (
                    replace(run, algorithm=label(name, variant), variant=variant)
                    if variant
                    else run
                )


Facet = Callable[[Sequence[RunRow]], dict[str, list[RunRow]]]


def _by_target(runs: Sequence[RunRow]) -> dict[str, list[RunRow]]:
    """Each instance may have a target of its own, but not two."""
    if len({(run.instance, run.stop_target) for run in runs}) == len({r.instance for r in runs}):
        return {"": list(runs)}
    return grouped(runs, lambda run: f"{run.stop_target:.12g}")


_FACETS: tuple[Facet, ...] = (
    lambda runs: grouped(runs, lambda run: run.source),
    lambda runs: grouped(runs, lambda run: run.budget or "budget unknown"),
    _by_target,
    lambda runs: grouped(runs, lambda run: f"settings {run.settings_key or 'unknown'}"),
    lambda runs: grouped(runs, lambda run: f"code {run.code_key or 'unknown'}"),
)


def _split(
    runs: Sequence[RunRow], facets: Sequence[Facet], marks: tuple[str, ...]
) -> Iterator[tuple[str, Sequence[RunRow]]]:
    """Each group of like runs, with only those marks that it takes to tell it from the rest."""
    if not facets:
        yield ", ".join(marks), runs
        return
    groups = facets[0](runs)
    for mark, members in groups.items():
        yield from _split(members, facets[1:], (*marks, mark) if len(groups) > 1 else marks)


def _changed_settings(runs: Iterable[RunRow]) -> str:
    """A sentence on what the digests of the settings stand for, where records tell."""
    by_key = {run.settings_key: run.details.settings for run in runs if run.details}
    flat = {key: dict(flattened(settings)) for key, settings in sorted(by_key.items())}
    names = sorted({name for settings in flat.values() for name in settings})
    changed = [name for name in names if len({each.get(name) for each in flat.values()}) > 1]
    return "".join(
        f" Settings {key}: {listed(f'{name}={settings.get(name)}' for name in changed)}."
        for key, settings in flat.items()
        if changed
    )


def flattened(settings: dict[str, object], prefix: str = "") -> Iterator[tuple[str, str]]:
    for name, value in settings.items():
        if isinstance(value, dict):
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", str(value)
