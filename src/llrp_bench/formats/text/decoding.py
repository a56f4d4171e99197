"""From a path to text: the one place that opens input files and knows about encodings."""

import codecs
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions
from llrp_bench.formats.text.code_pages import guess_code_page

# Room for a full matrix of travel times between the most sites that an instance may have.
MAX_BYTES = 2**30

# UTF-32 comes first, because its little-endian mark begins like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE_BYTES = 100_000


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size <= MAX_BYTES:
            with path.open("rb") as file:
                # A pipe has no size to check beforehand.
                data = file.read() if path.is_file() else file.read(MAX_BYTES + 1)
            if len(data) <= MAX_BYTES:
                return data
    except (OSError, ValueError) as error:
        raise InputError(f"cannot read {path}: {getattr(error, 'strerror', error)}") from None
    raise InputError(f"{path} is larger than the limit of {MAX_BYTES // 2**30} GB")


def is_legacy(data: bytes) -> bool:
    """Whether it is text in no form of Unicode."""
    is_wide = _marked_encoding(data) or b"\0" in data[:_SAMPLE_BYTES]
    return not (is_wide or data.isascii() or _is_mostly_utf8(data))


def decode(
    data: bytes,
    name: str,
    options: ReadOptions,
    siblings: Sequence[bytes] = (),
    names: Collection[str] = (),
) -> str:
    """The text, with plain line ends and composed accents. ``name`` stands in messages.

    An instance's other legacy files, and the ``names`` that it is sure to have, tell a code page.
    """
    encoding = _marked_encoding(data) or options.encoding
    if encoding is None:
        encoding = (
            _code_page(data, name, options, siblings, names)
            if is_legacy(data)
            else _unmarked_unicode(data, name)
        )
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, errors="ignore")
        line = before.count("\n") + 1
        raise InputError(f"{name}, line {line}: this is not valid {encoding} text") from None
    # Ctrl-Z is how DOS ended a file.
    text = text.replace("\ufeff", "").rstrip("\x1a")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if text.startswith("```"):
        # Copied from Markdown. The fences' lines stay, so that the others keep their numbers.
        text = re.sub(r"(?m)^```\w*$", "", text)
    if "\0" in text:
        raise _not_text(name, text.count("\n", 0, text.index("\0")) + 1)
    if not text or text.isspace():
        raise InputError(f"{name} is empty")
    return unicodedata.normalize("NFC", text)


def lines(text: str) -> Iterator[str]:
    """One line at a time, with its end, so that a large file is not held twice."""
    start = 0
    while start < len(text):
        end = text.find("\n", start) + 1 or len(text)
        yield text[start:end]
        start = end


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _unmarked_unicode(data: bytes, name: str) -> str:
    head = data[:_SAMPLE_BYTES]
    if b"\0" in head:
        # Digits and delimiters have a zero byte in UTF-16; its side tells the byte order.
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 8:
            raise _not_text(name, head.count(b"\n", 0, head.index(0)) + 1)
        return "utf-16-be" if even > odd else "utf-16-le"
    return "utf-8"


def _code_page(
    data: bytes, name: str, options: ReadOptions, siblings: Sequence[bytes], names: Collection[str]
) -> str:
    page = guess_code_page(data, siblings, names)
    if page is None:
        raise InputError(f"{name} is in an unknown encoding: save it as UTF-8, or give --encoding")
    options.notify(
        f"{name} is not UTF-8 and is read as {page}; if names look wrong, give --encoding"
    )
    return page


def _not_text(name: str, line: int) -> InputError:
    return InputError(
        f"{name}, line {line}: a zero byte; this is neither text nor xlsx, xls or ods"
    )


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 is an error on its line, not a reason to garble all other names."""
    with suppress(UnicodeDecodeError):
        return bool(data.decode("utf-8"))
    text = data[: 10 * _SAMPLE_BYTES].decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    return len(re.findall("[\xa0-\u017f\u0400-\u045f]", text)) > strays
