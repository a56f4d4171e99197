from itertools import product

import pytest

from llrp_bench.formats.text.safe_text import csv_text, from_csv_text, terminal_text


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@a", "\t=1", "\r=1", " =1", "＝1"])
def test_a_formula_becomes_text(text):
    assert csv_text(text) == f"'{text}"


@pytest.mark.parametrize("text", ["", "007", "a=b", "Saint-Rémy", "'s-Hertogenbosch"])
def test_other_text_is_unchanged(text):
    assert csv_text(text) == from_csv_text(text) == terminal_text(text) == text


def test_the_escape_can_always_be_undone():
    texts = ["".join(letters) for letters in product(["", "'", "=", " ", "\t", "a"], repeat=4)]
    assert [from_csv_text(csv_text(text)) for text in texts] == texts


def test_control_characters_are_spelled_out():
    assert terminal_text("\x1b[2J\x9b\na\u202e") == r"\x1b[2J\x9b\na\u202e"
