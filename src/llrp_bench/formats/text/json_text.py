"""JSON with errors that name the place."""

import json
import re
import unicodedata
from typing import Any

from llrp_bench.errors import InputError
from llrp_bench.formats.text.numbers import checked_number, parse_number, shorten


def is_json(text: str) -> bool:
    return re.match(r'\s*(?://.*\s+)?(?:\{|\[\s*[\[\]{"])', text) is not None


def parse_json(text: str, name: str) -> Any:
    """Keys come in lower case."""

    def as_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        content: dict[str, Any] = {}
        for key, value in pairs:
            earlier = content.setdefault(key.strip().casefold(), value)
            if earlier is not value and earlier != value:
                raise InputError(f"{name}: the key {shorten(key)!r} has two values")
        return content

    try:
        return json.loads(text, object_pairs_hook=as_object, strict=False)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        cut_off = not text[error.pos :].strip() or error.msg.startswith("Unterminated")
        cause = "the JSON ends early; is it cut off?" if cut_off else f"not JSON: {error.msg}"
        raise InputError(f"{name}, line {error.lineno}: {cause}") from None
    except (ValueError, RecursionError):
        raise InputError(
            f"{name}: the JSON is nested too deeply or has an endless number"
        ) from None


def json_number(value: object, what: str, *, negative: bool = False) -> float:
    if value is None:
        raise InputError(f"{what} is missing")
    if isinstance(value, int | float) and not isinstance(value, bool):
        return checked_number(value, what, negative=negative)
    return parse_number(str(value).strip(), what, negative=negative)


def json_id(value: object, what: str) -> int | str:
    if isinstance(value, float) and value.is_integer():
        return int(value)
    if isinstance(value, bool) or not isinstance(value, int | str):
        raise InputError(f"{what} must be text or a whole number, not {shorten(json.dumps(value))}")
    if isinstance(value, int):
        return value
    # Escapes may spell an accent apart from its letter, or half a character.
    return unicodedata.normalize("NFC", value.encode(errors="replace").decode().strip())
