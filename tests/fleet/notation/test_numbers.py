from decimal import Decimal

import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given
from hypothesis import strategies as st

from fleet.notation.numbers import editable_text, read_number


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("12,5", "12.5"),
        ("1 234,5", "1234.5"),
        ("1,234.50", "1234.5"),
        ("1.234.567", "1234567"),
        ("0,125", "0.125"),
        ("1e3", "1000"),
        ("−2", "-2"),
    ],
)
def test_numbers_are_read_as_people_write_them(text, number):
    assert read_number(text) == Decimal(number)


@pytest.mark.parametrize("text", ["1,234", "12.500", "NaN", "inf", "1,2,3", "12 5", ".", "-", "1_000", "5 km"])
def test_what_is_unclear_is_refused(text):
    with pytest.raises(ValidationError):
        read_number(text)


@given(st.floats(0, 1e10) | st.integers(0, 10**6).map(lambda count: count / 1000), st.sampled_from(["en", "uk"]))
def test_a_form_reads_back_what_it_shows(number, language):
    with translation.override(language):
        assert float(read_number(editable_text(number))) == number
