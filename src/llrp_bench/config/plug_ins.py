"""Makes solvers from their settings, with the user's ``algorithms/`` folder importable."""

import inspect
import os
import sys
from collections.abc import Iterator
from importlib import import_module, invalidate_caches
from importlib.util import find_spec
from pathlib import Path
from typing import Any
from urllib.parse import quote

from hydra.errors import InstantiationException
from hydra.utils import instantiate

from llrp_bench.errors import InputError, unknown_name
from llrp_bench.failure import from_exception
from llrp_bench.problem.run import Solver

FOLDER = "algorithms"

# What this module has put on ``sys.path``.
_added: list[str] = []


def make_importable(folder: Path) -> None:
    """Last on the path, so that a user's ``select.py`` cannot break the standard library."""
    places = [str(folder / FOLDER), str(folder)]
    for earlier in [place for place in _added if place not in places]:
        _withdraw(earlier)
    for place in places:
        if place not in sys.path:
            sys.path.append(place)
            _added.append(place)
    invalidate_caches()


def _withdraw(place: str) -> None:
    """After a change of folder, as in a notebook, the same name may mean another plug-in."""
    _added.remove(place)
    if place in sys.path:
        sys.path.remove(place)
    if Path(place).name == FOLDER:
        for name, module in list(sys.modules.items()):
            file = getattr(module, "__dict__", {}).get("__file__") or ""
            if file.startswith(place + os.sep) and not name.startswith("llrp_"):
                del sys.modules[name]


def targets(settings: Any, key: str = "algorithm") -> Iterator[tuple[str, dict[str, Any]]]:
    """Each part of the settings that names a class, with its dotted key."""
    if isinstance(settings, dict) and "_target_" in settings:
        yield key, settings
    if isinstance(settings, dict | list):
        for name, value in settings.items() if isinstance(settings, dict) else enumerate(settings):
            yield from targets(value, f"{key}.{name}")


def locate(target: object, folder: Path) -> Any:
    """The class or function that a ``_target_`` names."""
    parts = str(target).split(".")
    if len(parts) < 2 or not all(part.isidentifier() for part in parts):
        raise InputError(f"_target_ must have the form module.Class, not '{target}'")
    _check_module(parts[0], folder / FOLDER)
    try:
        found: Any = import_module(parts[0])
        for part in parts[1:]:
            if hasattr(found, part):
                found = getattr(found, part)
            elif hasattr(found, "__path__") and find_spec(f"{found.__name__}.{part}"):
                found = import_module(f"{found.__name__}.{part}")
            else:
                public = (name for name in dir(found) if not name.startswith("_"))
                raise InputError(f"_target_ {target}: {unknown_name('name', part, public)}")
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise broken(f"cannot import {target}", error) from None
    return found


def parameter_defaults(key: str, part: dict[str, Any], folder: Path) -> dict[str, Any]:
    """The defaults of the part's class, after checking that it takes every setting given."""
    target = locate(part["_target_"], folder)
    try:
        parameters = inspect.signature(target).parameters.values()
    except (TypeError, ValueError):
        return {}
    names = [f"{key}.{parameter.name}" for parameter in parameters]
    if not any(parameter.kind is parameter.VAR_KEYWORD for parameter in parameters):
        for name in map(str, part):
            if not name.startswith("_") and f"{key}.{name}" not in names:
                raise unknown_name("setting", f"{key}.{name}", names)
    return {p.name: p.default for p in parameters if p.default is not p.empty}


def build(settings: dict[str, Any]) -> Solver:
    try:
        solver: Solver = instantiate(_shielded(settings), _convert_="all")
    except InstantiationException as error:
        cause = error.__cause__ or error
        if isinstance(cause, InputError):
            raise cause from None
        raise broken(f"cannot make {settings['_target_']}", cause) from None
    if not callable(getattr(solver, "solve", None)):
        raise InputError(f"{settings['_target_']} has no method solve(instance, run)")
    return solver


def _shielded(value: Any) -> Any:
    """The settings are resolved already. Hydra would resolve a ``${`` in them again, twice."""
    if isinstance(value, dict):
        return {key: _shielded(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(_shielded, value))
    if isinstance(value, str) and "${" in value:
        return {"_target_": "urllib.parse.unquote", "_args_": [quote(value)]}
    return value


def broken(what: str, error: BaseException) -> InputError:
    described = from_exception(error)
    return InputError(f"{what}: {' '.join(described['message'].split())} ({described['location']})")


def _check_module(name: str, plug_ins: Path) -> None:
    if name == "__main__":
        raise InputError(f"workers cannot import from __main__: put the class in {FOLDER}/")
    spec = find_spec(name)
    if spec is None:
        error = unknown_name("module", name, (path.stem for path in plug_ins.glob("*.py")))
        raise InputError(f"there is no {FOLDER}/{name}.py under this folder: {error}")
    own = plug_ins / f"{name}.py"
    if own.is_file() and Path(spec.origin or "").resolve() != own.resolve():
        raise InputError(f"{own} is hidden by another module called {name}: rename the file")
