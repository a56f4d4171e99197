"""The arguments with which ``solve`` and ``verify`` name an instance."""

import sys
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from llrp_bench.cli.reading_progress import ReadingProgress
from llrp_bench.errors import unknown_name
from llrp_bench.formats.read_options import ReadOptions, parse_columns
from llrp_bench.formats.reading import read_instance
from llrp_bench.formats.text.safe_text import terminal_text
from llrp_bench.formats.text.vocabulary import columns
from llrp_bench.formats.travel import ROUNDINGS
from llrp_bench.problem.instance import Instance


def instance_parser(
    command: str, description: str, examples: str, count: Callable[[str], object] = int
) -> ArgumentParser:
    parser = ArgumentParser(
        prog=f"llrp-bench {command}",
        description=description,
        epilog=f"examples:\n{examples}",
        formatter_class=RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    parser.add_argument(
        "instance",
        metavar="INSTANCE",
        help="a table of sites, a benchmark file or a catalogue name",
    )
    add = parser.add_argument_group("instance options").add_argument
    add("--vehicles", type=count, metavar="N", help="the size of the fleet")
    add("--max-depots", type=count, metavar="K", help="how many depots may open (default: all)")
    add("--capacity", type=float, metavar="P", help="what one vehicle carries")
    add("--depots", metavar="FILE", help="a table of the candidate depots")
    add("--matrix", metavar="FILE", help="travel times, as a labelled square or a from-to list")
    add(
        "--column",
        action="append",
        dest="columns",
        metavar="ROLE[=HEADER]",
        help="which column plays a role, such as demand=boxes; repeatable. The roles priority, "
        "depot_capacity, opening_cost and must_open apply only when named",
    )
    add("--speed", type=float, metavar="KMH", help="turns distances into minutes")
    add("--service", type=float, metavar="MINUTES", help="the time spent at each customer")
    add("--rounding", choices=ROUNDINGS, help="how travel times become whole numbers")
    add("--encoding", metavar="NAME", help="of the files, such as cp1250 (default: detected)")
    add("--decimal", metavar="MARK", help="the decimal mark, . or , (default: detected)")
    return parser


def chosen_instance(arguments: Namespace) -> Instance:
    """A file comes before a catalogue instance of the same name."""
    options = instance_keywords(arguments)
    name = arguments.instance
    if not name.replace("-", "_").replace("_", "").isalnum() or _is_file(Path(name)):
        return read_instance(name, **options, notify=note, progress=ReadingProgress())
    from llrp_bench.datasets.instance_sets import built_in_members

    members = built_in_members()
    if name not in members:
        raise unknown_name("file or instance", name, members)
    return replace(members[name], options=members[name].options | options).load().instance


def instance_keywords(arguments: Namespace) -> dict[str, Any]:
    """The arguments that were given, as ``read_instance`` takes them."""
    keys = "vehicles max_depots capacity depots matrix rounding encoding decimal speed service"
    given = {key: value for key in keys.split() if (value := vars(arguments)[key]) is not None}
    named = parse_columns(arguments.columns)
    if own := {role: named[role] for role in named if role not in columns("stops")}:
        given["columns"] = own
    return given


def solution_options(arguments: Namespace) -> ReadOptions:
    named = parse_columns(arguments.columns)
    return ReadOptions(
        encoding=arguments.encoding,
        decimal=arguments.decimal,
        columns={role: named[role] for role in named if role in columns("stops")},
        notify=note,
    )


def note(text: str) -> None:
    print(f"note: {terminal_text(text)}", file=sys.stderr)


def _is_file(path: Path) -> bool:
    try:
        return path.exists() and not path.is_dir()
    except OSError:
        return False
