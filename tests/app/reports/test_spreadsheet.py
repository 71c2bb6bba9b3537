import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from app.reports import table_csv
from planning.core.kind import Table


def cells(*row, delimiter=","):
    text = table_csv(Table(["column"] * len(row), [row])).decode("utf-8-sig")
    return [cell for line in list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))[1:] for cell in line]


def test_has_a_byte_order_mark_and_windows_line_ends():
    assert table_csv(Table(["part", "count"], [["10µF", 2]])) == b"\xef\xbb\xbfpart,count\r\n10\xc2\xb5F,2\r\n"


def test_numbers_stay_numbers():
    assert cells(-3, -1.25, 5e-05, 0.1 + 0.2, -1e-9, 100.0) == ["-3", "-1.25", "0.00005", "0.3", "0", "100"]


def test_flags_and_blanks():
    assert cells(True, False, None) == ["true", "false", ""]


@pytest.mark.parametrize("text", ["=1+1", "+5V", "-12V", "@SUM(A1)", " =1", "\tx", "\rx", "＝1", "'=1"])
def test_text_that_could_be_a_formula_gets_an_apostrophe(text):
    assert cells(text) == ["'" + text]


@pytest.mark.parametrize("text", ["10k, 1%", 'a "b"', "two\nlines", "a=b", "a;b", "'tis", " 0402 ", "R-1"])
def test_other_text_is_kept(text):
    assert cells(text) == [text]


def test_column_names_are_guarded_too():
    assert table_csv(Table(["=x"], [])).decode("utf-8-sig") == "'=x\r\n"


@given(st.text(alphabet="=+-@;,\t\r\n\"' a", max_size=8), st.sampled_from(",;\t"))
def test_no_cell_starts_a_formula_whatever_the_list_separator(text, delimiter):
    assert not any(cell.lstrip(" ").startswith(tuple("=+-@")) for cell in cells("x", text, delimiter=delimiter))
