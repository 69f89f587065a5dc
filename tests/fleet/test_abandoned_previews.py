import itertools

import pytest

from fleet import waiting
from tests.records import attempt


@pytest.mark.parametrize("steps_waited", range(5))
def test_a_preview_stops_at_the_next_step_once_its_client_has_left_but_an_import_goes_on(db, steps_waited):
    checks, content = itertools.count(), "number,model\nA,M"
    with waiting.serving(waiting.Client(has_left=lambda: next(checks) >= steps_waited)):
        with pytest.raises(waiting.AbandonedError):
            attempt(content, dry_run=True)
        assert attempt(content).created == 1
