"""Guesses a legacy code page. Statistics need more than a few names, so spelling decides."""

import re
import unicodedata
from collections.abc import Collection, Sequence

_OTHER_PAGES = (
    *("cp1251", "cp1253", "cp1255", "cp1256", "cp866", "koi8_r", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950"),
)
_MOST_BYTES = 10**6
_MOST_FIELDS = 500
_FIELD = re.compile(rb"[^,;\t\r\n]+")
_WORD = re.compile(r"[^\W\d_]+")
# The accented letters of each language, in the places where it has them.
_WESTERN = {
    "German": "[äöüßé]",
    "French": "[àâçéêëîïôœÿ]|è(?=[^aeiou])|(?<=[oflrms])û|(?<=o)ù",
    "Spanish": "[áéíóúü]|ñ(?=[aeiouáéíóú])",
    "Portuguese": "[áâàçéêíóôú]|ã(?=[oes]|$)|õ(?=e)",
    "Italian": "[àèéìòù]$",
    "Catalan": "[àçèéíïòóúü]",
    "Nordic": "[åäöæøé]",
    "Icelandic": "[áéíóúýæö]|^þ|(?<=.)ð",
}
_TURKISH = {"Turkish": "[çğİöşüâ]|(?<![eiou].)(?<![eiou]..)ı"}
_CENTRAL = {
    "Polish": "[ąćęłóśźż]|ń(?![aeiou])",
    "Czech and Slovak": "[áäčďéěíľňóôřšťúůýž]",
    "Hungarian": "[áéíóöőúüű]",
    "Croatian and Slovene": "[čćđšž]",
    "Romanian": "[ăâîşţ]",
}
_BALTIC = {"Estonian": "[äöüšž]|(?<!...)õ", "Latvian": "[āčēģīķļņšūž]", "Lithuanian": "[ąčęėįšųūž]"}
# The languages that each page is for. The first page wins a tie.
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1254": _TURKISH,
    "cp1250": _CENTRAL,
    "cp1257": _BALTIC,
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
    "iso8859_2": _CENTRAL,
    "cp852": _CENTRAL,
}
# These lose where another language fits as well.
_RARE = ("Icelandic", *_BALTIC)


def guess_code_page(data: bytes, siblings: Sequence[bytes], names: Collection[str]) -> str | None:
    """``siblings`` are an instance's other legacy files, and ``names`` its words that are sure."""
    own = _sample(data)
    pages = [page for page in (*_LATIN_PAGES, *_OTHER_PAGES) if _decoded(own, page) is not None]
    known = {page: len(accented_words(own.decode(page)).intersection(names)) for page in pages}
    if most := max(known.values(), default=0):
        pages = [page for page in pages if known[page] == most]
        return _best_spelled(own, pages) or pages[0]
    together = b" ".join([own, *map(_sample, siblings)])
    return _best_spelled(together, pages) or _best_spelled(own, pages) or _likeliest(own, pages)


def accented_words(text: str) -> set[str]:
    words = set() if text.isascii() else set(_WORD.findall(text[:_MOST_BYTES]))
    return {word for word in words if not word.isascii()}


def _sample(data: bytes) -> bytes:
    fields = dict.fromkeys(_FIELD.findall(data[:_MOST_BYTES]))
    accented = [field for field in fields if not field.isascii()]
    if not accented and (later := re.search(rb"[\x80-\xff][^,;\t\r\n]*", data)):
        return later[0][:_MOST_BYTES]
    return b" ".join(accented[:_MOST_FIELDS])


def _best_spelled(sample: bytes, pages: Sequence[str]) -> str | None:
    texts = {page: _decoded(sample, page) for page in pages if page in _LATIN_PAGES}
    oddities = {page: _oddities(text) for page, text in texts.items() if text is not None}
    allowed = sum(byte > 127 for byte in sample) / 10
    costs = {
        page: 3 * count + _misspellings(sample.decode(page), _LATIN_PAGES[page])
        for page, count in oddities.items()
        if count <= allowed
    }
    return min(costs, key=costs.__getitem__, default=None)


def _likeliest(sample: bytes, pages: Sequence[str]) -> str | None:
    from charset_normalizer import from_bytes

    match = from_bytes(sample, cp_isolation=list(pages)).best()
    return None if match is None else match.encoding


def _misspellings(text: str, spellings: dict[str, str]) -> float:
    """Words that none of the languages has, and at half the weight those outside the main one."""
    # Lower case would part the dot from a Turkish İ.
    words = ["İ".join(map(str.lower, word.split("İ"))) for word in accented_words(text)]
    misfits = {
        language: {word for word in words if not re.sub(letters, "", word).isascii()}
        for language, letters in spellings.items()
    }
    foreign = min(len(found) + 0.5 * (language in _RARE) for language, found in misfits.items())
    return len(set.intersection(*misfits.values())) + foreign / 2


def _oddities(text: str) -> int:
    """Counts what Latin words lack: symbols or capitals inside, and long runs of accents."""
    count = len(re.findall(r"[^\0-\x7f]{3}", re.sub("[ıİşŞğĞçÇüÜ]", "i", text)))
    for before, character, after in zip(f" {text}", text, f"{text[1:]} ", strict=False):
        if character.isascii() or character in "’–—°\xa0":
            continue
        if unicodedata.category(character) in ("Ll", "Lu"):
            count += character.isupper() and (before.islower() or (before + after).istitle())
        else:
            count += after.isalpha() if character not in "“„«‘" else before.isalpha()
            count += before.isalpha() and character not in "”“»²³®™…ºª"
    return count


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        return None
