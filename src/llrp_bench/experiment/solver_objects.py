"""Makes an algorithm of a solver object, such as one of a class defined in a notebook."""

import dataclasses
import inspect
import re
import sys
from contextlib import ExitStack, suppress
from typing import Any

import cloudpickle
import numpy as np

from llrp_bench.config.composer import Composer
from llrp_bench.config.overrides import Override, literal
from llrp_bench.errors import InputError
from llrp_bench.experiment.algorithms import (
    Algorithm,
    PickledSolver,
    configured_algorithm,
    labelled,
    make_algorithm,
)
from llrp_bench.experiment.code_key import is_library
from llrp_bench.experiment.object_key import ObjectDigests, is_importable
from llrp_bench.problem.run import Solver


def object_algorithm(solver: Solver, composer: Composer) -> Algorithm:
    """If a config can make the same solver it is that algorithm, and so shares its runs."""
    if isinstance(solver, type):
        raise InputError(f"give a solver and not its class: write {solver.__name__}()")
    if not callable(getattr(solver, "solve", None)):
        raise InputError(f"an algorithm is a name or has a method solve, unlike {solver!r}")
    if (overrides := matching_config(solver, composer)) is not None:
        return configured_algorithm(composer, overrides)
    return _pickled_algorithm(solver, composer)


def matching_config(solver: object, composer: Composer) -> list[Override] | None:
    """The fewest overrides that make an equal solver."""
    digest, found = ObjectDigests(), []
    target = re.compile(rf"^_target_:.*\.{re.escape(type(solver).__name__)}\b", re.MULTILINE)
    for name in sorted(composer.options("algorithm"), key=len):
        with suppress(InputError):
            if not target.search(composer.text("algorithm", name)):
                continue
            overrides = [Override("algorithm", name)]
            usual = attributes(configured_algorithm(composer, overrides).build())
            overrides += [
                Override(f"algorithm.{key}", literal(_setting(value, digest)))
                for key, value in attributes(solver).items()
                if digest(value) != digest(usual.get(key))
            ]
            if digest(configured_algorithm(composer, overrides).build()) == digest(solver):
                found.append(overrides)
    return min(found, key=len, default=None)


def attributes(solver: object) -> dict[str, Any]:
    slots = [name for name, _ in inspect.getmembers(type(solver), inspect.ismemberdescriptor)]
    names = [*getattr(solver, "__dict__", ()), *slots]
    return {name: getattr(solver, name, None) for name in names}


def _pickled_algorithm(solver: Solver, composer: Composer) -> Algorithm:
    kind, digest = type(solver), ObjectDigests()
    definition = digest(kind)
    settings = {name: _setting(value, digest) for name, value in attributes(solver).items()}
    importable = set(filter(is_importable, digest.modules))
    libraries = set(filter(is_library, importable - {kind.__module__}))
    pickled = PickledSolver(
        content=_pickle(solver, by_value=digest.modules - importable),
        definition=definition,
        modules=tuple(sorted(importable - libraries)),
        libraries=tuple(sorted(libraries)),
        original=solver,
    )
    changes = {
        name: settings[name]
        for name, default in _defaults(kind).items()
        if name in settings and digest(getattr(solver, name)) != digest(default)
    }
    target = {"_target_": f"{kind.__module__}.{kind.__qualname__}"}
    label = labelled(kind.__name__, changes)
    return make_algorithm(label, target | settings, composer.folder, pickled)


def _pickle(solver: object, by_value: set[str]) -> bytes:
    with ExitStack() as stack:
        for name in by_value.intersection(sys.modules):
            cloudpickle.register_pickle_by_value(sys.modules[name])
            stack.callback(cloudpickle.unregister_pickle_by_value, sys.modules[name])
        try:
            return bytes(cloudpickle.dumps(solver))
        except Exception as error:
            raise InputError(
                f"{type(solver).__name__} cannot be sent to the workers ({error}): "
                "make such things in its warm_up()"
            ) from None


def _defaults(kind: type) -> dict[str, object]:
    defaults: dict[str, object] = {}
    with suppress(TypeError, ValueError):
        defaults |= {
            name: each.default for name, each in inspect.signature(kind).parameters.items()
        }
    for field in dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ():
        if field.default_factory is not dataclasses.MISSING and field.init:
            defaults[field.name] = field.default_factory()
    return defaults


def _setting(value: object, digest: ObjectDigests) -> Any:
    """As a record holds it. What JSON cannot hold is named, and told apart by its digest."""
    match value:
        case np.bool_() | np.integer() | np.floating():
            return value.item()
        case None | int() | float() | str():
            return value
        case list() | tuple():
            return [_setting(item, digest) for item in value]
    return f"{getattr(value, '__name__', type(value).__name__)}#{digest(value)[:8]}"
