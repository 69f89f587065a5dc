from datetime import date

import pytest
from django.core.exceptions import ValidationError

from fleet.notation.months import last_day_of, read_month


@pytest.mark.parametrize(
    "text",
    [
        "10.2020",
        "10/2020",
        "2020-10",
        "202010",
        "10.202",
        "жовтень 2020 р.",
        "Октябрь 2020",
        "Oct-20",
        "окт.20",
        "2020 October",
        "17.10.2020",
    ],
)
def test_a_month_is_read_however_it_is_written(text):
    assert read_month(text) == date(2020, 10, 1)


@pytest.mark.parametrize("text", ["13.2020", "10", "2020", "жовтень", "10.20", "ма 2020", "1.0001", ""])
def test_what_names_no_month_and_year_is_refused(text):
    with pytest.raises(ValidationError, match="is not a month"):
        read_month(text)


def test_a_month_ends_on_its_last_day():
    assert [last_day_of(date(2024, month, 1)).day for month in (1, 2, 4, 12)] == [31, 29, 30, 31]
