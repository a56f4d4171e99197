"""Tables as LaTeX that needs only booktabs, and that pdflatex compiles whatever the names."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from llrp_bench.analysis.tables.model import OWN_PROOF, RECORD, Cell, Column, ReportTable, spans

# What fits a landscape page. A larger table comes in parts, which repeat the leading columns.
_MOST_ROWS = 38
_MOST_GROUPED_COLUMNS = 12
_LONGEST_TEXT = 100

_MARKS = {"": "", RECORD: r"\rlap{$^*$}", OWN_PROOF: r"\rlap{$^\dagger$}"}
_SYMBOLS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    # After a line break these would start its options.
    **{char: f"{{{char}}}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\`{}",
    "–": r"\textendash{}",
    "…": r"\dots{}",
    "²": r"\textsuperscript{2}",
    "ς": r"$\varsigma$",
    "λ": r"$\lambda$",
    "ο": "o",
    **{char: char for char in "ßøØæÆœŒłŁı—‘’“”×°±§µ"},
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327",
        "`'^~=u.\"rHvc",
        strict=True,
    )
)


def latex(table: ReportTable) -> str:
    """Bare ``tabular``s, to be put in a float with the author's own caption."""
    comment = f"% {table.title}. {table.caption}\n% Needs \\usepackage{{booktabs}}.\n"
    parts = [
        _tabular([table.columns[at] for at in block], [[row[at] for at in block] for row in rows])
        for block in _column_blocks(table.columns)
        for rows in _row_blocks(table.rows)
    ]
    return comment + "\n\\medskip\n\n".join(parts)


def document(tables: Iterable[ReportTable]) -> str:
    """A whole document of the tables' files, which lie beside it."""
    sections = "".join(
        f"\\subsection*{{{_escaped(table.title)}}}\n{_escaped(table.caption)}\n\n\\medskip\n"
        f"\\input{{{table.name}.tex}}\n\\clearpage\n"
        for table in tables
        if table.rows
    )
    return (
        "\\documentclass{article}\n\\usepackage[a4paper,landscape,margin=12mm]{geometry}\n"
        "\\usepackage{booktabs}\n\\pagestyle{empty}\n\\setlength{\\parindent}{0pt}\n"
        f"\\begin{{document}}\n\\footnotesize\n{sections}\\end{{document}}\n"
    )


def _column_blocks(columns: Sequence[Column]) -> Iterator[list[int]]:
    runs = groupby(range(len(columns)), lambda at: columns[at].group)
    leading, *groups = (list(members) for _, members in runs)
    block: list[int] = []
    for group in groups:
        if block and len(block) + len(group) > _MOST_GROUPED_COLUMNS:
            yield leading + block
            block = []
        block += group
    yield leading + block


def _row_blocks(rows: Sequence[list[Cell]]) -> Iterator[Sequence[list[Cell]]]:
    return (rows[start : start + _MOST_ROWS] for start in range(0, len(rows) or 1, _MOST_ROWS))


def _tabular(columns: Sequence[Column], rows: Sequence[Sequence[Cell]]) -> str:
    lines = [
        f"\\begin{{tabular}}{{{''.join('l' if each.is_text else 'r' for each in columns)}}}",
        r"\toprule",
        *_group_lines(columns),
        _line(_escaped(column.title) for column in columns),
        r"\midrule",
        *(_line(map(_marked, row)) for row in rows),
        r"\bottomrule",
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _group_lines(columns: Sequence[Column]) -> list[str]:
    headings, rules, end = [], [], 0
    for group, width in spans(columns):
        headings.append(f"\\multicolumn{{{width}}}{{c}}{{{_escaped(group)}}}")
        if group:
            rules.append(f"\\cmidrule(lr){{{end + 1}-{end + width}}}")
        end += width
    return [_line(headings), " ".join(rules)] if headings else []


def _line(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _marked(cell: Cell) -> str:
    text = _escaped(
        cell.text if len(cell.text) <= _LONGEST_TEXT else cell.text[:_LONGEST_TEXT] + "…"
    )
    text = f"\\textbf{{{text}}}" if cell.bold else text
    text = f"\\underline{{{text}}}" if cell.underlined else text
    return text + _MARKS[cell.mark]


def _escaped(text: str) -> str:
    # Two hyphens would become a dash.
    return "".join(map(_character, text)).replace("--", "-{}-").replace("--", "-{}-")


def _character(char: str) -> str:
    if char in _SYMBOLS or (char.isascii() and char.isprintable()):
        return _SYMBOLS.get(char, char)
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{base}}}"
    if "α" <= char <= "ω":
        return f"$\\{unicodedata.name(char).split()[-1].lower()}$"
    # pdflatex's standard fonts have no such letter, and would stop at it.
    return f"{{[}}U+{ord(char):04X}{{]}}"
