"""One wagon's next due event, from its own records alone, so that a form need not wait for its whole model."""

import numpy as np

from analysis.observation.norms import DueState
from analysis.observation.observed import Observation
from analysis.observation.present import Present
from analysis.observation.reading import read_records, read_wagons
from analysis.observation.selection import Selection
from analysis.observation.service import Service
from analysis.stats.policies.due_events import next_events
from analysis.studies.repairs.due import DueEvent, described
from fleet import clock
from fleet.models import Wagon
from fleet.snapshots import snapshot


def next_due(wagon: Wagon) -> DueEvent | None:
    """Return it as of today; None if the wagon is not in service, or no limit can be dated."""
    today = clock.today()
    with snapshot():
        columns = read_records(read_wagons([wagon.model_id], id=wagon.pk), np.arange(1))
        selection = Selection(wagon.model.name, today, today, cycle="planned")
        observation = Observation(selection, [wagon.model], {}, Service(columns, today, today))
        present = Present.on(today, observation, wagon.model, observation.service.columns)
        if not present.wagons.size:
            return None
        state = DueState.of(present)
        events = next_events(state.standing, state.norms)
        return None if np.isnan(events.day[0]) else described(observation, events)[0]
