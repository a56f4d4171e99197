"""What each algorithm is, in a sentence, and its settings."""

from contextlib import suppress
from functools import cache
from typing import TYPE_CHECKING, Any, NamedTuple

from llrp_bench.analysis.data.labels import flattened
from llrp_bench.analysis.data.published import DESCRIPTIONS
from llrp_bench.analysis.data.result_set import ComparedAlgorithm, ResultSet
from llrp_bench.analysis.data.run_row import VERIFIED, RunRow, digest
from llrp_bench.errors import InputError

if TYPE_CHECKING:
    from llrp_bench.config.composer import Composer


class Description(NamedTuple):
    """Each part is empty where it is not known."""

    text: str
    settings: dict[str, str]


def describe(results: ResultSet) -> dict[str, Description]:
    composer = cache(_composer)

    def of(algorithm: ComparedAlgorithm) -> Description:
        if algorithm.is_published:
            return Description(DESCRIPTIONS[algorithm.own_name], {})
        if algorithm.source != VERIFIED:
            return Description("", {})
        runs = results.by_algorithm[algorithm.name]
        return _of_run(algorithm, max(runs, key=lambda run: run.details is not None), composer())

    return {name: of(algorithm) for name, algorithm in results.algorithms.items()}


def _composer() -> "Composer":
    # Hydra takes half a second to load, which results from elsewhere do not need.
    from llrp_bench.config.composer import Composer

    return Composer()


def _of_run(algorithm: ComparedAlgorithm, run: RunRow, composer: "Composer") -> Description:
    """From the comment that begins the config of its name, as far as the runs fit that config.

    A table holds only a digest of the settings, which tells whether they are the config's.
    """
    name, _, rest = algorithm.own_name.partition("[")
    comment, config = _config(composer, name.strip())
    unchanged = bool(config) and digest(config) == run.settings_key
    settings = dict(flattened(run.details.settings if run.details else config if unchanged else {}))
    if not comment or run.solver_class not in ("", config.get("_target_")):
        return Description(run.solver_class, settings)
    if unchanged:
        return Description(comment, settings)
    changes = rest.removesuffix("]") if "=" in rest else "other settings"
    return Description(f"{comment} Here with {changes}.", settings)


def _config(composer: "Composer", name: str) -> tuple[str, dict[str, Any]]:
    from llrp_bench.config.overrides import Override

    # A config that is broken today is no reason to refuse a report on earlier runs.
    with suppress(InputError):
        if name in composer.options("algorithm"):
            config = composer.compose([Override("algorithm", name)]).get("algorithm")
            if isinstance(config, dict):
                return composer.comment("algorithm", name), config
    return "", {}
