"""Sets a study up, does it, and tests its winner, for the command line and for Python alike."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

from llrp_bench.config.composer import Composer
from llrp_bench.datasets.instance_sets import NamedInstance
from llrp_bench.errors import InputError, check_count
from llrp_bench.experiment.algorithms import Algorithm
from llrp_bench.experiment.store import Store
from llrp_bench.launchers.local.pool import Pool
from llrp_bench.sweeping.display import Display
from llrp_bench.sweeping.runner import interruptible
from llrp_bench.sweeping.summary import RunSummary
from llrp_bench.sweeping.sweep import Setting, Sweep
from llrp_bench.tuning.candidates import Candidates, ConfigCandidates, ObjectCandidates
from llrp_bench.tuning.space import Space, make_space, paper_space, plain_space, read_space
from llrp_bench.tuning.study import Setup, Trial, open_study
from llrp_bench.tuning.tuned_config import config_path, write_config
from llrp_bench.tuning.tuner import Evaluation, Records, Tuner, split
from llrp_bench.tuning.verdict import change, verdict

# Settings of a sweep that have no meaning here, and what to do instead.
_NOT_FOR_TUNING = {
    "results": "use --out",
    "redo": "begin another study with --name",
    "keep_optima": "run the tuned algorithm in a sweep",
    "hydra": "it runs on this machine's cores",
    "trials": "use --trials",
    "space": "use --space",
}


class TuningError(RuntimeError):
    """The search has no winner."""


@dataclass(frozen=True, kw_only=True)
class TuningOptions:
    """The flags of ``llrp-bench tune``."""

    space: Path | dict[str, Any] | None
    trials: int
    test: Sequence[str] | None
    test_seeds: int
    search_seed: int
    name: str | None
    out: Path | None

    def __post_init__(self) -> None:
        check_count("--trials", self.trials)
        check_count("--test-seeds", self.test_seeds)
        check_count("--search-seed", self.search_seed, least=0)
        if find_spec("optuna") is None:
            raise InputError("tuning needs Optuna: pip install optuna")


class TuningOutcome(NamedTuple):
    """``test`` is empty if the defaults won. A solver that no config can make has no ``config``."""

    algorithm: Algorithm
    best: Trial
    config: Path | None
    test: Records
    test_folder: Path
    verdict: str


def tuning_sweep(
    settings: Sequence[Setting], composer: Composer, instances: Sequence[NamedInstance] = ()
) -> Sweep:
    """The runs of the defaults."""
    for word in (setting for setting in settings if isinstance(setting, str)):
        key = word.lstrip("+~").partition("=")[0]
        if advice := _NOT_FOR_TUNING.get(key.replace("/", ".").partition(".")[0]):
            raise InputError(f"tune does not take {key}: {advice}")
    return Sweep(settings, multirun=True, composer=composer, instances=instances)


class Tuning:
    """Making it checks all input. Nothing runs until ``run``."""

    def __init__(self, sweep: Sweep, options: TuningOptions, display: Display) -> None:
        self._options, self._display, self._workers = options, display, sweep.options.workers
        jobs = sweep.jobs(display.remark)
        if len({(job.algorithm.label, job.stop) for job in jobs}) > 1:
            raise InputError(
                "tune takes one algorithm and one budget; put the values to try in a --space file"
            )
        self._defaults, stop = jobs[0].algorithm, jobs[0].stop
        candidates: Candidates
        if self._defaults.pickled is None:
            candidates = ConfigCandidates(sweep.composer, sweep.variants[0].overrides)
        else:
            candidates = ObjectCandidates(sweep.composer, self._defaults.build())
        space = _space(options.space, self._defaults, candidates)
        self._name = f"tuned_{candidates.name}" if options.name is None else options.name
        if self._name == candidates.name:
            raise InputError(f"'{self._name}' is the algorithm being tuned: choose another --name")
        config_path(self._name)
        self.folder = options.out or Path("outputs", "tuning", self._name)
        instances = {job.instance.name: job.instance for job in jobs}
        training, self._test_instances = split(list(instances.values()), options.test)
        setup = Setup(
            algorithm=self._defaults.label,
            settings=self._defaults.settings,
            space=plain_space(space),
            training_instances=_fingerprints(training),
            test_instances=_fingerprints(self._test_instances),
            seeds=sorted({job.seed for job in jobs}),
            stop=asdict(stop),
            search_seed=options.search_seed,
        )
        self.study = open_study(self.folder, setup, self._defaults.code_key)
        self._tuner = Tuner(
            study=self.study,
            folder=self.folder,
            space=space,
            candidates=candidates,
            training=Evaluation(
                instances=training,
                seeds=setup.seeds,
                stop=stop,
                timeouts=jobs[0].timeouts,
                store=Store(self.folder / "training"),
            ),
        )

    def run(self) -> TuningOutcome:
        display, setup, key = self._display, self.study.setup, self._defaults.code_key
        display.say(f"Tuning {setup.algorithm}: {', '.join(self._tuner.space)}.")
        display.say(f"Training on {', '.join(setup.training_instances)}.")
        with interruptible(), Pool(self._workers, on_output=display.remark) as pool:
            if self.study.code_key != key:
                sequel = "so the earlier trials are run again"
                if self._tuner.adopt_code(key, pool):
                    sequel = "but the defaults and the best trial score as before, so all are kept"
                display.remark(f"The solver's code has changed, {sequel}.")
            return self._conclude(self._search(pool), pool)

    def _search(self, pool: Pool) -> Trial:
        display, tuner, total = self._display, self._tuner, self._options.trials
        left = tuner.trials_left(total)
        display.say(f"Trials: {max(total, len(self.study.trials))} in all, {left} to do.")
        if left:
            with display.progress(left * tuner.training.size) as count:
                for number, runs in tuner.search(total, pool, count):
                    display.step(f"Trial {number + 1}: {self._describe(number, runs)}")
                    if number == 0 and isinstance(runs, dict) and _crashed(runs):
                        self._show_failures(runs, tuner.training)
                        raise TuningError("The defaults fail, so there is nothing to tune.")
        if len(self.study.trials) < total:
            display.say(f"The space has no more to try after {len(self.study.trials)} trials.")
        if self.study.best is None:
            raise TuningError("No trial solved every training instance: try a larger budget.")
        return self.study.best

    def _describe(self, number: int, runs: Records | InputError) -> str:
        trial = self.study.trials[number]
        name = _spelled(trial) if number else "the defaults"
        if isinstance(runs, InputError):
            return f"refused ({runs}) with {name}"
        for record in runs.values():
            if record.status != "ok":
                cause = (record.error or {}).get("message", "")
                return f"{record.status} on {record.instance} ({cause}) with {name}"
        gain = change(trial.score, self.study.trials[0].score) if number else ""
        return f"{trial.score:.2f}{f' ({gain})' if gain else ''} with {name}"

    def _conclude(self, best: Trial, pool: Pool) -> TuningOutcome:
        display, number = self._display, self.study.trials.index(best)
        tuned = replace(self._tuner.algorithm(number), label=self._name)
        config = None if tuned.pickled else write_config(self._name, tuned.settings)
        # A folder for each winner, so that a report never shows one that was overtaken.
        folder = self.folder / f"test-of-trial-{number + 1}"
        if number == 0:
            finding = "No trial beat the defaults in training, so there is nothing to test."
            return TuningOutcome(tuned, best, config, {}, folder, finding)
        gain = change(best.score, self.study.trials[0].score) or "the defaults left some unsolved"
        display.say(f"Best in training ({gain}): {_spelled(best)}")
        display.say("Testing on the instances that the search has not seen.")
        seeds = range(self._options.test_seeds)
        test = replace(
            self._tuner.training, instances=self._test_instances, seeds=seeds, store=Store(folder)
        )
        with display.progress(2 * test.size) as count:
            runs = test.run([self._defaults, tuned], pool, count)
        self._show_failures(runs, test)
        return TuningOutcome(tuned, best, config, runs, folder, verdict(runs, tuned, len(seeds)))

    def _show_failures(self, runs: Records, evaluation: Evaluation) -> None:
        failed = {job: RunSummary.of(each) for job, each in runs.items() if each.status != "ok"}
        if failed:
            self._display.failures(failed, evaluation.store.folder)


def _space(
    given: Path | dict[str, Any] | None, defaults: Algorithm, candidates: Candidates
) -> Space:
    if given is None:
        table = paper_space(defaults.settings)
        space = {key: axis for key, axis in table.items() if not candidates.is_given(key)}
    else:
        space = read_space(given) if isinstance(given, Path) else make_space(given, "the space")
    if not space:
        raise InputError(
            f"the paper's table has nothing to tune in {defaults.label}: give a --space file "
            "with lines like 'noise: [0.1, 0.2]' or 'noise: {low: 0.0, high: 1.0}'"
        )
    candidates.check(space)
    return space


def _fingerprints(instances: list[NamedInstance]) -> dict[str, str]:
    return {each.name: each.instance.fingerprint for each in instances}


def _crashed(runs: Records) -> bool:
    """Other settings may find a solution where these found none, but will not mend a fault."""
    return not all(job.is_done_by(record) for job, record in runs.items())


def _spelled(trial: Trial) -> str:
    return " ".join(f"{key}={value}" for key, value in trial.values.items())
