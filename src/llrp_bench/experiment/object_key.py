"""A digest of live objects, for code that has no file of its own: a script's or a notebook's.

Such a function counts by its bytecode, with the globals and variables that it uses. So the digest
outlasts a restart, and a change of comments, docstrings or formatting.
"""

import dis
import hashlib
import sys
from collections.abc import Iterator
from functools import cached_property
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

# What Python itself keeps in a class.
_BOOKKEEPING = {
    *("__doc__", "__module__", "__dict__", "__weakref__", "__firstlineno__", "__slotnames__"),
    *("__annotations__", "__dataclass_fields__", "__dataclass_params__", "_abc_impl"),
}
_JUMPS = {*dis.hasjrel, *dis.hasjabs}
_PADDING = ("NOP", "EXTENDED_ARG")


def is_importable(module: str) -> bool:
    """Whether another process can import the module."""
    top = module.partition(".")[0]
    return top != "__main__" and any(finder.find_spec(top, None) for finder in sys.meta_path)


class ObjectDigests:
    """``modules`` gathers all that the digested objects refer to."""

    def __init__(self) -> None:
        self.modules: set[str] = set()
        self._open: list[int] = []
        self._described: list[object] = []

    def __call__(self, value: object) -> str:
        if id(value) in self._open:
            return f"cycle {self._open[::-1].index(id(value))}"
        if not self._open:
            self._described.clear()
        self._open.append(id(value))
        try:
            return hashlib.sha256(ascii(self._parts(value)).encode()).hexdigest()[:16]
        finally:
            self._open.pop()

    def _parts(self, value: Any) -> object:
        match value:
            case np.number() | np.bool_():
                return self._parts(value.item())
            case float() if value.is_integer():
                return int(value)
            case None | int() | float() | str() | bytes():
                return value
            case list() | tuple():
                return type(value).__name__, list(map(self, value))
            case set() | frozenset():
                return sorted(map(self, value))
            case dict():
                return [(self(key), self(item)) for key, item in value.items()]
            case np.ndarray() if not value.dtype.hasobject:
                return value.shape, str(value.dtype), hashlib.sha256(value.tobytes()).digest()
            case ModuleType():
                self.modules.add(value.__name__)
                return value.__name__
            case CodeType():
                return value.co_varnames, list(self._instructions(value))
            case type() | FunctionType():
                return self._definition(value)
            case property():
                return self((value.fget, value.fset))
            case staticmethod() | classmethod():
                return self(value.__func__)
            case cached_property():
                return self(value.func)
        # A cached or compiled function.
        if callable(value) and hasattr(value, "__wrapped__"):
            return self(value.__wrapped__)
        return self._state(value)

    def _definition(self, value: type | FunctionType) -> object:
        self.modules.add(module := value.__module__ or "builtins")
        if "<" not in value.__qualname__ and is_importable(module):
            return module, value.__qualname__
        # Each once, or helpers that share helpers would take exponential time.
        if value in self._described:
            return "again", self._described.index(value)
        self._described.append(value)
        if isinstance(value, type):
            members = {key: item for key, item in vars(value).items() if key not in _BOOKKEEPING}
            return value.__name__, self(value.__bases__), self(dict(sorted(members.items())))
        names = sorted(set(_global_names(value.__code__)).intersection(value.__globals__))
        used = [value.__globals__[name] for name in names]
        cells = [cell.cell_contents for cell in value.__closure__ or ()]
        return self((value.__code__, value.__defaults__, value.__kwdefaults__, used, cells))

    def _instructions(self, code: CodeType) -> Iterator[object]:
        # Padding follows the lines of the source, and jumps count it.
        steps = [step for step in dis.get_instructions(code) if step.opname not in _PADDING]
        for step in steps:
            if step.opname == "IMPORT_NAME":
                self.modules.add(step.argval)
            if step.opcode in _JUMPS:
                yield step.opname, sum(other.offset < step.argval for other in steps)
            else:
                yield step.opname, self(step.argval)

    def _state(self, value: object) -> object:
        try:
            reduced = value.__reduce_ex__(4)
        except Exception:  # Such as a lock, which has no state that matters.
            return type(value).__qualname__
        if isinstance(reduced, str):
            return reduced
        return self([list(part) if isinstance(part, Iterator) else part for part in reduced])


def _global_names(code: CodeType) -> Iterator[str]:
    for step in dis.get_instructions(code):
        if step.opname in ("LOAD_GLOBAL", "LOAD_NAME"):
            yield step.argval
        elif isinstance(step.argval, CodeType):
            yield from _global_names(step.argval)
