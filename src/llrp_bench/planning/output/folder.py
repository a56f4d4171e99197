"""Saves a plan's files in a folder."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryFile

from llrp_bench.errors import InputError
from llrp_bench.experiment.store import write_whole
from llrp_bench.planning.output.geojson import routes_geojson
from llrp_bench.planning.output.page.html import plan_html
from llrp_bench.planning.output.picture import map_png
from llrp_bench.planning.output.text_files import routes_csv, solution_json
from llrp_bench.planning.plan import Plan


def _plan_xlsx(plan: Plan) -> bytes:
    # Like the other writers' libraries, openpyxl is imported only when there is a plan to save.
    from llrp_bench.planning.output.workbook import plan_xlsx

    return plan_xlsx(plan)


SOLUTION = "solution.json"
# A writer gives None where its file does not apply.
_WRITERS: dict[str, Callable[[Plan], str | bytes | None]] = {
    SOLUTION: solution_json,
    "routes.csv": routes_csv,
    "routes.geojson": routes_geojson,
    "map.png": map_png,
    "plan.html": plan_html,
    "plan.xlsx": _plan_xlsx,
}
FILES = tuple(_WRITERS)


def check_folder(folder: Path, inputs: Iterable[str], names: Iterable[str] = FILES) -> None:
    """So that no search is made in vain. The folder is made only when there is a plan."""
    with _writing(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        TemporaryFile(dir=existing).close()
    outputs = {(folder / name).resolve() for name in names}
    for source in inputs:
        file, mark, _sheet = source.rpartition(".xlsx#")
        if Path(f"{file}.xlsx" if mark else source).resolve() in outputs:
            raise InputError(f"the plan would replace {source}: give another folder with --out")


def save_plan(folder: Path, plan: Plan) -> list[Path]:
    with _writing(folder):
        # What is left of an earlier plan would pass for part of this one.
        for name in FILES[2:] if (folder / SOLUTION).exists() else ():
            (folder / name).unlink(missing_ok=True)
    contents = ((name, writer(plan)) for name, writer in _WRITERS.items())
    return [save_file(folder / name, content) for name, content in contents if content is not None]


def save_file(path: Path, content: str | bytes) -> Path:
    with _writing(path.parent):
        write_whole(path, content)
    return path


@contextmanager
def _writing(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot write the plan to {folder}: {error.strerror}") from None
