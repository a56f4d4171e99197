"""``llrp-bench list``: the algorithms, components and instance sets, the user's own included."""

from argparse import ArgumentParser
from collections.abc import Sequence

from rich.console import Console
from rich.table import Table
from rich.text import Text

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override
from llrp_bench.datasets.instance_sets import Member, set_members
from llrp_bench.errors import InputError
from llrp_bench.formats.text.safe_text import terminal_text


def main(arguments: Sequence[str]) -> int:
    parser = ArgumentParser(
        prog="llrp-bench list",
        description="Show the algorithms, components and instance sets, with those under ./conf.",
    )
    parser.add_argument("set", nargs="?", help="show the instances of this set instead")
    chosen = parser.parse_args(arguments).set
    composer = Composer()
    if chosen is not None:
        facts = {member.name: _facts(member) for member in _members(composer, chosen)}
        _print(f"instance_set={chosen}", facts)
        return 0
    for group in (
        "algorithm",
        *composer.subgroups("algorithm"),
        "instance_set",
        "stop",
        "experiment",
    ):
        if names := composer.options(group):
            _print(f"{group}=", {name: _summary(composer, group, name) for name in names})
    return 0


def _members(composer: Composer, name: str) -> list[Member]:
    return set_members(name, composer.compose([Override("instance_set", name)])["instance_set"])


def _summary(composer: Composer, group: str, name: str) -> str:
    """The comment with which the config begins, and the size of a set."""
    try:
        comment = composer.comment(group, name)
        if group != "instance_set":
            return comment
        count = len(_members(composer, name))
    except InputError as error:
        return f"Cannot be used: {error}"
    return f"{count} instance{'s' * (count != 1)}. {comment}"


def _facts(member: Member) -> str:
    facts = [f"{member.customers} customers" if member.customers else str(member.path)]
    facts += [f"{key}={value}" for key, value in member.options.items()]
    if member.best_known is not None:
        kind = "optimum" if member.proven_optimal else "best known"
        facts.append(f"{kind} {member.best_known:.2f}")
    return ", ".join(facts)


def _print(heading: str, rows: dict[str, str]) -> None:
    table = Table.grid(padding=(0, 0, 0, 2), pad_edge=True)
    table.add_column(style="cyan", no_wrap=True, min_width=14)
    table.add_column(overflow="fold")
    for row in rows.items():
        table.add_row(*(Text(terminal_text(cell)) for cell in row))
    Console().print(Text(terminal_text(heading), style="bold"), table, "")
