"""From a path to text: the one place that opens input files and knows about encodings."""

import codecs
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from llrp_bench.errors import InputError
from llrp_bench.formats.read_options import ReadOptions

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
_LATIN_PAGES = ("cp1252", "cp1250", "mac_roman", "cp850")
_OTHER_PAGES = (
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp866", "koi8_r", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950"),
)
_SAMPLE_BYTES = 100_000
_LINE = re.compile(r"[^\n]*\n|[^\n]+")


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


def decode(data: bytes, name: str, dialect: ReadOptions) -> str:
    """The text, with plain line ends and composed accents. ``name`` stands in messages."""
    encoding = _marked_encoding(data) or dialect.encoding or _guess_encoding(data, name, dialect)
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(encoding, errors="ignore")
        line = before.count("\n") + 1
        raise InputError(f"{name}, line {line}: this is not valid {encoding} text") from None
    # Ctrl-Z is how DOS ended a file.
    text = re.sub("\r\r?\n|\r", "\n", text.replace("\ufeff", "")).rstrip("\x1a")
    if "\0" in text:
        raise _not_text(name, text.count("\n", 0, text.index("\0")) + 1)
    if not text or text.isspace():
        raise InputError(f"{name} is empty")
    return unicodedata.normalize("NFC", text)


def lines(text: str) -> Iterator[str]:
    """One line at a time, with its end, so that a large file is not held twice."""
    return (match[0] for match in _LINE.finditer(text))


def _marked_encoding(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _guess_encoding(data: bytes, name: str, dialect: ReadOptions) -> str:
    head = data[:_SAMPLE_BYTES]
    if b"\0" in head:
        # Digits and delimiters have a zero byte in UTF-16; its side tells the byte order.
        even, odd = head[::2].count(0), head[1::2].count(0)
        if max(even, odd) < len(head) / 8:
            raise _not_text(name, head.count(b"\n", 0, head.index(0)) + 1)
        return "utf-16-be" if even > odd else "utf-16-le"
    if data.isascii() or _is_mostly_utf8(data):
        return "utf-8"
    page = _code_page(data)
    if page is None:
        raise InputError(f"{name} is in an unknown encoding: save it as UTF-8, or give --encoding")
    dialect.notify(
        f"{name} is not UTF-8 and is read as {page}; if names look wrong, give --encoding"
    )
    return page


def _not_text(name: str, line: int) -> InputError:
    return InputError(f"{name}, line {line}: a zero byte; this is neither text nor xlsx")


def _is_mostly_utf8(data: bytes) -> bool:
    """A stray byte in UTF-8 is an error on its line, not a reason to garble all other names."""
    text = data.decode("utf-8", errors="surrogateescape")
    strays = len(re.findall("[\udc80-\udcff]", text))
    return not strays or len(re.findall("[\xa0-\u017f\u0400-\u045f]", text)) > strays


def _code_page(data: bytes) -> str | None:
    """Statistics need more than a few accented names, so those are judged by their spelling."""
    from charset_normalizer import from_bytes

    fields = re.split(rb"[,;\t\r\n]", data[: 100 * _SAMPLE_BYTES])
    sample = b" ".join(field for field in fields if not field.isascii())
    oddities = {
        page: _oddities(text)
        for page in _LATIN_PAGES
        if (text := _decoded(sample, page)) is not None
    }
    latin = min(oddities, key=oddities.__getitem__)
    if oddities[latin] <= sum(byte > 127 for byte in sample) / 10:
        return latin
    match = from_bytes(sample, cp_isolation=[*_OTHER_PAGES, *_LATIN_PAGES]).best()
    return None if match is None else match.encoding


def _oddities(text: str) -> int:
    """Counts what Latin words lack: symbols or capitals inside, and long runs of accents."""
    count = len(re.findall(r"[^\0-\x7f]{3}", text))
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if character.isascii() or character in "’–—°\xa0":
            continue
        if unicodedata.category(character) in ("Ll", "Lu"):
            count += character.isupper() and (before.islower() or (before + after).istitle())
        else:
            count += after.isalpha() if character not in "“„«‘" else before.isalpha()
            count += before.isalpha() and character not in "”“»²³®™…"
    return count


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
