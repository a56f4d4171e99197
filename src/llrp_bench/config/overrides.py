"""Reads ``key=value`` words in Hydra's grammar, and the names and paths that it would mangle."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, NamedTuple

from hydra.core.config_loader import ConfigLoader
from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Override as HydraOverride
from hydra.core.override_parser.types import ValueType
from hydra.errors import HydraException

from llrp_bench.errors import InputError, unknown_name

_WORD = re.compile(r"(\+\+|\+|~|)([^=\s]+)(?:=(.*))?", re.DOTALL)
_ITEM = re.compile(r"""\s*("[^"]*"|'[^']*'|[^,]+)""")
_SWEEP_FUNCTION = re.compile(r"(range|choice|glob|sort|shuffle|interval|tag|int|float)\(")
_PATH_KEYS = ("results", "data.url")


class Override(NamedTuple):
    """``prefix`` is Hydra's: ``+`` or ``++`` adds a key, and ``~`` removes one."""

    key: str
    value: Any
    prefix: str = ""


def literal(value: Any) -> Any:
    """The value with each ``${`` escaped, so that a config gives it back as it is."""
    if isinstance(value, dict):
        return {key: literal(item) for key, item in value.items()}
    if isinstance(value, list):
        return list(map(literal, value))
    return re.sub(r"(\\*)\$\{", r"\1\1\\${", value) if isinstance(value, str) else value


class OverrideReader:
    def __init__(self, loader: ConfigLoader) -> None:
        self._loader = loader
        self._parser = OverridesParser.create(config_loader=loader)

    def choices(self, word: str) -> list[Override]:
        """The word's one override, or one for each value that it sweeps over."""
        match = _WORD.fullmatch(word)
        if match is None or (match[3] is None and match[1] != "~"):
            raise InputError(f"'{word}' is not of the form key=value")
        prefix, key, text = match.groups()
        if prefix == "~" and not key.startswith(
            ("algorithm.", "algorithm/", "instance_set.", "stop.")
        ):
            raise InputError(f"{key} cannot be removed: give it a value")
        if self.is_group(key.replace(".", "/")) and not (text or "").startswith("{"):
            key = key.replace(".", "/")
        return [Override(key, value, prefix) for value in self._values(key, text)]

    def is_group(self, key: str) -> bool:
        return "." not in key and bool(self._loader.get_group_options(key.partition("@")[0]))

    def _values(self, key: str, text: str | None) -> Iterable[Any]:
        if text is None:
            return [None]
        if key in _PATH_KEYS:
            return [_unquoted(text)]
        if key == "instances":
            return [None if text == "null" else _items(text)]
        if key == "data.folders":
            return [_items(text)]
        if self.is_group(key) and not (_SWEEP_FUNCTION.match(text) or text.startswith("{")):
            return _items(text) or [""]
        if (parsed := self._parsed(key, text)) is not None:
            return self._swept(parsed) if parsed.is_sweep_override() else [parsed.value()]
        if _SWEEP_FUNCTION.match(text) or text.startswith("{") or _is_unclosed_list(text):
            raise InputError(f"cannot read the value of {key}={text}")
        if text.startswith("["):
            return [[self._scalar(item) for item in _ITEM.findall(text[1:-1])]]
        return [text]

    def _parsed(self, key: str, text: str) -> HydraOverride | None:
        try:
            return self._parser.parse_overrides([f"{key}={text}"])[0]
        except HydraException:
            return None

    def _scalar(self, text: str) -> Any:
        parsed = self._parsed("item", text)
        return text.strip() if parsed is None or parsed.is_sweep_override() else parsed.value()

    def _swept(self, parsed: HydraOverride) -> list[Any]:
        word, key = parsed.input_line, parsed.key_or_group
        if not parsed.is_discrete_sweep():
            raise InputError(f"{word} is not a list of values: use range() or commas")
        try:
            values = [_value(parsed, item) for item in parsed.sweep_iterator()]
        except (HydraException, ValueError, ArithmeticError) as error:
            raise InputError(f"cannot sweep over {word}: {error}") from None
        if not values and self.is_group(key):
            pattern = str(word).partition("(")[2].rstrip(")")
            raise unknown_name(key, pattern, self._loader.get_group_options(key))
        if not values:
            raise InputError(f"{word} gives no values")
        return values


def _value(swept: HydraOverride, item: Any) -> Any:
    return replace(swept, value_type=ValueType.ELEMENT, _value=item).value()


def _is_unclosed_list(text: str) -> bool:
    return text.startswith("[") and not text.endswith("]")


def _unquoted(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"" else text


def _items(text: str) -> list[str]:
    """``[a,b]`` or ``a,b`` as text, so that 007 and 1e3 stay what they are."""
    inner = text[1:-1] if text.startswith("[") and text.endswith("]") else text
    return [_unquoted(item.strip()) for item in _ITEM.findall(inner) if item.strip()]
