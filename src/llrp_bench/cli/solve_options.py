"""What ``solve`` and ``verify`` add to the options of an instance: the example, and the clock."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from llrp_bench.cli.instance_options import chosen_instance, note
from llrp_bench.formats.plausibility import placeholder_notes
from llrp_bench.planning.plan import Plan
from llrp_bench.planning.units import departure
from llrp_bench.problem.distances import AS_GIVEN
from llrp_bench.problem.instance import Instance

EXAMPLE = "relief"


def add_plan_options(parser: ArgumentParser, out_help: str) -> None:
    add = parser.add_argument_group("plan options").add_argument
    add("--depart", metavar="HH:MM", help="when the vehicles leave; arrivals become clock times")
    add("--out", type=Path, metavar="DIR", help=out_help)


def planned_instance(arguments: Namespace, **limits: int | None) -> Instance:
    """``limits`` take the place of the arguments of those names."""
    chosen = Namespace(**vars(arguments) | limits)
    if chosen.instance == EXAMPLE and not Path(EXAMPLE).is_file():
        chosen.instance = str(files("llrp_bench.planning") / f"{EXAMPLE}.csv")
        note(f"the example is invented; copy {chosen.instance} as a pattern for your own sites")
    instance = chosen_instance(chosen)
    if chosen.depart and instance.unit is None and instance.convention.startswith(AS_GIVEN):
        note("the travel times state no unit, so --depart takes them for minutes")
        instance = replace(instance, unit="min")
    departure(chosen.depart, instance)
    return instance


def note_placeholders(plans: Iterable[Plan]) -> None:
    notes = (text for plan in plans for text in placeholder_notes(plan.instance, plan.solution))
    for text in dict.fromkeys(notes):
        note(text)


def input_files(arguments: Namespace) -> list[str]:
    return list(filter(None, (arguments.instance, arguments.depots, arguments.matrix)))
