"""Sets a study up from the command line, does it, and shows what came of it."""

import shlex
from argparse import Namespace
from collections.abc import Sequence
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np

from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.job import Job
from llrp_bench.experiment.store import SaveError, Store
from llrp_bench.launchers.local.pool import Pool
from llrp_bench.sweeping.display import Display
from llrp_bench.sweeping.runner import interruptible
from llrp_bench.sweeping.summary import RunSummary
from llrp_bench.sweeping.sweep import Sweep
from llrp_bench.tuning.candidates import Candidates
from llrp_bench.tuning.space import Space, paper_space, plain_space, read_space
from llrp_bench.tuning.study import Setup, Trial, open_study
from llrp_bench.tuning.tuned_config import config_path, write_config
from llrp_bench.tuning.tuner import Bench, Records, Tuner, score, split

# Settings of a sweep that have no meaning here, and what to do instead.
_NOT_FOR_TUNING = {
    "results": "use --out",
    "redo": "begin another study with --name",
    "keep_optima": "run the tuned algorithm in a sweep",
    "hydra": "it runs on this machine's cores",
    "trials": "use --trials",
    "space": "use --space",
}


class Tuning:
    """Making it checks all input. Nothing runs until ``run``."""

    def __init__(self, flags: Namespace) -> None:
        self._flags, self._display = flags, Display()
        _check_keys(flags.overrides)
        plan = Sweep(flags.overrides, multirun=True)
        jobs = plan.jobs(self._display.remark)
        _check_one_variant(jobs)
        self._workers, self._defaults, stop = plan.options.workers, jobs[0].algorithm, jobs[0].stop
        candidates = Candidates(flags.overrides)
        space = _space(flags.space, self._defaults, candidates)
        self._name = f"tuned_{candidates.config_name}" if flags.name is None else flags.name
        if self._name == candidates.config_name:
            raise InputError(f"'{self._name}' is the algorithm being tuned: choose another --name")
        config_path(self._name)
        folder = flags.out or Path("outputs", "tuning", self._name)
        instances = {job.instance.name: job.instance for job in jobs}
        training, test = split(list(instances.values()), flags.test)
        setup = Setup(
            algorithm=self._defaults.label,
            settings=self._defaults.settings,
            space=plain_space(space),
            training_instances=_fingerprints(training),
            test_instances=_fingerprints(test),
            seeds=sorted({job.seed for job in jobs}),
            stop=asdict(stop),
            search_seed=flags.search_seed,
        )
        self._study = open_study(folder, setup, self._defaults.code_key)
        store = Store(folder / "training")
        bench = Bench(instances=training, seeds=setup.seeds, stop=stop, store=store)
        self._tuner = Tuner(
            study=self._study, folder=folder, space=space, candidates=candidates, training=bench
        )
        self._test_instances = test

    def run(self) -> int:
        """The exit status."""
        display, setup = self._display, self._study.setup
        display.say(f"Tuning {setup.algorithm}: {', '.join(self._tuner.space)}.")
        display.say(f"Training on {', '.join(setup.training_instances)}.")
        if self._tuner.forget_stale_scores(self._defaults.code_key):
            display.remark("The solver's code has changed, so the earlier trials are run again.")
        try:
            with interruptible(), Pool(self._workers, on_output=display.remark) as pool:
                best = self._search(pool)
                return 1 if best is None else self._conclude(best, pool)
        except (KeyboardInterrupt, SaveError) as error:
            display.remark(f"error: {error}" if isinstance(error, SaveError) else "Interrupted.")
            display.remark(f"The study is in {self._tuner.folder}. Repeat the command to resume.")
            if isinstance(error, KeyboardInterrupt):
                raise
            return 1

    def _search(self, pool: Pool) -> Trial | None:
        display, tuner, total = self._display, self._tuner, self._flags.trials
        left = tuner.trials_left(total)
        display.say(f"Trials: {max(total, len(self._study.trials))} in all, {left} to do.")
        if left:
            with display.progress(left * tuner.training.size) as progress:
                for number, outcome in tuner.search(total, pool, progress):
                    display.remark(f"Trial {number + 1}: {self._describe(number, outcome)}")
                    if number == 0 and isinstance(outcome, dict) and _crashed(outcome):
                        self._show_failures(outcome, tuner.training)
                        return None
        if len(self._study.trials) < total:
            display.say(f"The space has no more to try after {len(self._study.trials)} trials.")
        if self._study.best is None:
            display.remark("No trial solved every training instance: try a larger budget.")
        return self._study.best

    def _describe(self, number: int, outcome: Records | InputError) -> str:
        trial = self._study.trials[number]
        name = _spelled(trial) if number else "the defaults"
        if isinstance(outcome, InputError):
            return f"refused ({outcome}) with {name}"
        for record in outcome.values():
            if record.status != "ok":
                cause = (record.error or {}).get("message", "")
                return f"{record.status} on {record.instance} ({cause}) with {name}"
        change = _change(trial.score, self._study.trials[0].score) if number else ""
        return f"{trial.score:.2f}{f' ({change})' if change else ''} with {name}"

    def _conclude(self, best: Trial, pool: Pool) -> int:
        display, first = self._display, self._study.trials[0]
        tuned = self._defaults if best is first else self._tuner.candidates.algorithm(best.values)
        path = write_config(self._name, tuned.settings)
        if best is first:
            display.say("No trial beat the defaults in training, so there is nothing to test.")
            status = 0
        else:
            change = _change(best.score, first.score) or "the defaults left some unsolved"
            display.say(f"Best in training ({change}): {_spelled(best)}")
            status = self._test(replace(tuned, label=self._name), pool)
        display.say(f"The settings are in {path}. To use them: llrp-bench algorithm={self._name}")
        return status

    def _test(self, tuned: Algorithm, pool: Pool) -> int:
        display, tuner = self._display, self._tuner
        # A folder for each winner, so that a report never shows one that was overtaken.
        number = 1 + self._study.trials.index(self._study.best or self._study.trials[0])
        bench = replace(
            tuner.training,
            instances=self._test_instances,
            seeds=range(self._flags.test_seeds),
            store=Store(tuner.folder / f"test-of-trial-{number}"),
        )
        display.say("Testing on the instances that the search has not seen.")
        with display.progress(2 * bench.size) as progress:
            records = bench.run([self._defaults, tuned], pool, progress)
        if score(records) is None:
            self._show_failures(records, bench)
            return 1
        display.say(_verdict(records, tuned, bench))
        report = shlex.join(["llrp-bench", "report", str(bench.store.folder)])
        display.say(f"For the full comparison, run: {report}")
        return 0

    def _show_failures(self, records: Records, bench: Bench) -> None:
        failed = {job: RunSummary.of(each) for job, each in records.items() if each.status != "ok"}
        self._display.failures(failed, bench.store.folder)


def _check_keys(words: Sequence[str]) -> None:
    for word in words:
        key = word.lstrip("+~").partition("=")[0]
        if advice := _NOT_FOR_TUNING.get(key.replace("/", ".").partition(".")[0]):
            raise InputError(f"tune does not take {key}: {advice}")


def _check_one_variant(jobs: list[Job]) -> None:
    if len({(job.algorithm.label, job.stop) for job in jobs}) > 1:
        raise InputError(
            "tune takes one algorithm and one budget; put the values to try in a --space file"
        )


def _space(path: Path | None, defaults: Algorithm, candidates: Candidates) -> Space:
    if path is None:
        table = paper_space(defaults.settings)
        space = {key: axis for key, axis in table.items() if not candidates.is_given(key)}
    else:
        space = read_space(path)
    if not space:
        raise InputError(
            f"the paper's table has nothing to tune in {defaults.label}: give a --space file "
            "with lines like 'noise: [0.1, 0.2]' or 'noise: {low: 0.0, high: 1.0}'"
        )
    candidates.check(space)
    return space


def _fingerprints(instances: list[NamedInstance]) -> dict[str, str]:
    return {each.name: each.instance.fingerprint for each in instances}


def _crashed(records: Records) -> bool:
    """Other settings may find a solution where these found none, but will not mend a fault."""
    return not all(job.is_done_by(record) for job, record in records.items())


def _spelled(trial: Trial) -> str:
    return " ".join(f"{key}={value}" for key, value in trial.values.items())


def _change(after: float | None, before: float | None) -> str:
    return f"{100 * (after / before - 1):+.3f}%" if after and before else ""


def _verdict(records: Records, tuned: Algorithm, bench: Bench) -> str:
    from llrp_bench.analysis.statistics.inference import ALPHA, differences, wilcoxon

    ours = {job: record for job, record in records.items() if job.algorithm is tuned}
    theirs = {job: record for job, record in records.items() if job not in ours}
    before, after = (
        np.reshape([each.latency or 0 for each in side.values()], (-1, len(bench.seeds))).mean(1)
        for side in (theirs, ours)
    )
    test = wilcoxon(differences(before, after), exact=True)
    finding = "not significantly different from"
    if test.p_value < ALPHA:
        finding = "better than" if test.effect > 0 else "worse than"
    return (
        f"In the test, {tuned.label} is {finding} the defaults: latency "
        f"{_change(score(ours), score(theirs))}; wins/ties/losses {test.wins}/{test.ties}/"
        f"{test.losses} on the averages; exact Wilcoxon p = {test.p_value:.3g}."
    )
