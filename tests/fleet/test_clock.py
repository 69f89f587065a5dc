from datetime import UTC, datetime

import numpy as np
import pytest

from fleet import clock


# Kyiv changes its clocks, São Paulo did so at midnight, and Apia skipped 30.12.2011.
@pytest.mark.parametrize("zone", ["UTC", "Europe/Kyiv", "America/Sao_Paulo", "Pacific/Apia", "Pacific/Kiritimati"])
def test_days_in_arrays_are_the_calendars_on_both_sides_of_every_hour(settings, zone):
    settings.TIME_ZONE = zone
    hours = datetime(2011, 1, 1, tzinfo=UTC).timestamp() + clock.HOUR * np.arange(366 * 24)
    moments = np.append(hours, hours - 0.001)
    expected = [clock.day_number(clock.day_of(datetime.fromtimestamp(each, UTC))) for each in moments.tolist()]
    assert clock.days(moments).tolist() == expected
