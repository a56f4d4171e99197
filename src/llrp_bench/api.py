"""``sweep`` and ``tune``: the commands of the same names, for scripts and notebooks."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from llrp_bench.analysis.data.frames import frame_of_records
from llrp_bench.config.composer import Composer
from llrp_bench.config.user_files import user_path
from llrp_bench.experiment.solver_objects import matching_config
from llrp_bench.problem.run import Solver
from llrp_bench.problem.stop import Stop
from llrp_bench.sweeping.arguments import (
    Algorithms,
    Instances,
    algorithm_axis,
    instance_settings,
    value_settings,
)
from llrp_bench.sweeping.display import Display
from llrp_bench.sweeping.runner import SweepRunner
from llrp_bench.sweeping.sweep import Setting, Sweep
from llrp_bench.tuning.tuning import Tuning, TuningOptions, tuning_sweep


def sweep(
    algorithms: Algorithms | None = None,
    instances: Instances | None = None,
    seeds: int | Iterable[int] | None = None,
    stop: Stop | None = None,
    results: str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    redo: bool | None = None,
    keep_optima: int | None = None,
    overrides: Sequence[str] = (),
    progress: bool = True,
) -> pd.DataFrame:
    """Run each algorithm on each instance with each seed, and return a row for each run.

    ``algorithms`` are names or solver objects. ``instances`` is a set's name, or a list of names
    or Instances. A dictionary gives either your own names. ``overrides`` are further words of the
    command line, and what is left out has the command line's default. Runs that are in ``results``
    already are not done again. A run that fails is a row too, with its ``status`` and ``error``.
    """
    composer, display = Composer(), Display(quiet=not progress)
    named, own = instance_settings(instances, composer)
    folder = None if results is None else os.fspath(results)
    settings = [
        *_words(overrides),
        *algorithm_axis(algorithms, composer),
        *named,
        *value_settings(
            seeds, stop, results=folder, workers=workers, redo=redo, keep_optima=keep_optima
        ),
    ]
    runner = SweepRunner(Sweep(settings, multirun=True, composer=composer, instances=own), display)
    try:
        runner.run()
    except KeyboardInterrupt:
        saved = f"{len(runner.finished)} of {len(runner.jobs)} runs are saved"
        display.remark(f"{saved} in {runner.store.folder}. Repeat the call to resume.")
        raise
    runner.show_failures()
    return frame_of_records(runner.records(), runner.store.folder)


@dataclass(frozen=True, kw_only=True)
class TuningResult:
    """What ``tune`` found. ``values`` are the winner's, and ``solver`` is made with them.

    ``config`` is the YAML that runs it as the algorithm ``name``, unless no config can make the
    solver. ``trials`` has each trial's values and score, and ``test`` the runs behind ``verdict``.
    """

    name: str
    values: dict[str, Any]
    verdict: str
    config: Path | None
    folder: Path
    solver: Solver = field(repr=False)
    trials: pd.DataFrame = field(repr=False)
    test: pd.DataFrame = field(repr=False)


def tune(
    algorithm: str | Solver | None = None,
    instances: Instances | None = None,
    seeds: int | Iterable[int] | None = None,
    stop: Stop | None = None,
    *,
    space: Mapping[str, Any] | str | os.PathLike[str] | None = None,
    trials: int = 50,
    test: Sequence[str] | None = None,
    test_seeds: int = 5,
    search_seed: int = 0,
    name: str | None = None,
    out: str | os.PathLike[str] | None = None,
    workers: int | None = None,
    overrides: Sequence[str] = (),
    progress: bool = True,
) -> TuningResult:
    """Search for settings on some instances, and test them against the defaults on the others.

    The arguments are those of ``sweep`` and the flags of ``llrp-bench tune``. ``space`` may be a
    dictionary. Raises ``RuntimeError`` if the defaults fail, or no trial solves every instance.
    """
    options = TuningOptions(
        space=None if space is None else dict(space) if isinstance(space, Mapping) else Path(space),
        trials=trials,
        test=[test] if isinstance(test, str) else test,
        test_seeds=test_seeds,
        search_seed=search_seed,
        name=name,
        out=None if out is None else user_path(out),
    )
    composer, display = Composer(), Display(quiet=not progress)
    named, own = instance_settings(instances, composer)
    settings = [*_words(overrides), *named, *value_settings(seeds, stop, workers=workers)]
    # A solver that a config can make is tuned as that config, and so shares its studies.
    if config := hasattr(algorithm, "solve") and matching_config(algorithm, composer):
        settings += [[override] for override in config]
    else:
        settings += algorithm_axis(None if algorithm is None else [algorithm], composer)
    tuning = Tuning(tuning_sweep(settings, composer, own), options, display)
    outcome = tuning.run()
    display.say(outcome.verdict)
    rows = [trial.values | {"score": trial.score} for trial in tuning.study.trials]
    return TuningResult(
        name=outcome.algorithm.label,
        values=outcome.best.values,
        verdict=outcome.verdict,
        config=outcome.config,
        folder=tuning.folder,
        solver=outcome.algorithm.build(),
        trials=pd.DataFrame(rows, index=pd.RangeIndex(1, len(rows) + 1, name="trial")),
        test=frame_of_records(outcome.test.values(), outcome.test_folder),
    )


def _words(overrides: Sequence[str]) -> list[Setting]:
    return [overrides] if isinstance(overrides, str) else list(overrides)
