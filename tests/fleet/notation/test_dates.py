import pytest
from django.core.exceptions import ValidationError

from fleet.notation.dates import read_instant


@pytest.mark.parametrize(
    ("text", "order", "utc"),
    [
        ("03.04.2024", None, "2024-04-03T09:00"),
        ("3.1.99 7:05", None, "1999-01-03T05:05"),
        ("2024-01-03T10:00:00Z", None, "2024-01-03T10:00"),
        ("2024-01-03 10:00-05:00", None, "2024-01-03T15:00"),
        ("01/13/2024 12:30 AM", None, "2024-01-12T22:30"),
        ("03/04/2024", "mdy", "2024-03-04T10:00"),
    ],
)
def test_dates_are_read_on_the_offices_clock_and_at_noon_if_they_have_no_time(settings, text, order, utc):
    settings.TIME_ZONE = "Europe/Kyiv"
    assert read_instant(text, order).isoformat(timespec="minutes") == f"{utc}+00:00"


@pytest.mark.parametrize(
    "text", ["03/04/2024", "24-01-05", "31.02.2024", "01.01.2024 25:00", "0001-01-01", "1.2.3", "45000", "soon"]
)
def test_what_is_unclear_or_impossible_is_refused(text):
    with pytest.raises(ValidationError):
        read_instant(text)
