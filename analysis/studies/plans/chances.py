"""Each wagon's chance of failing soon, as it could be told on one day."""

from dataclasses import dataclass

import numpy as np

from analysis.observation.present import Present
from analysis.stats.estimate import Floats
from analysis.stats.forecasts.fleet_law import FleetLaw


@dataclass(frozen=True)
class Chances:
    """Its arrays have a place for each of the present's wagons."""

    present: Present
    law: FleetLaw
    chance: Floats
    distance: Floats
    flow: Floats  # at the ages ahead, for a wagon like the model's mean
    own_factor: Floats
    season_factor: float
    recent_factor: float
    is_held_back: bool


def fleet_law(present: Present) -> FleetLaw | None:
    """Fitted to the stops, since several cards of one stop tell no more of a wagon's luck than one."""
    if not present.has_history:
        return None
    segments, unaged = present.failures(present.first_cards)
    return FleetLaw(segments, present.past.service.columns.wagons.id.size, unaged)


def chances(present: Present, days: int) -> Chances | None:
    law, outlook = fleet_law(present), present.outlook(days)
    if not law or not present.wagons.size or np.isnan(outlook.distance).any():
        return None
    due, factors, distance = law.ahead(outlook), law.factors(present.wagons), outlook.distance
    season = present.season(present.forecast_cards[present.first_cards], days).factor
    flow = np.divide(outlook.mean(due), distance, out=np.full(distance.size, law.mean_flow), where=distance > 0)
    recent = law.change_since(present.ages_a_year_ago).factor
    chance = outlook.mean(factors.chance_of_any(due * season * recent))
    is_held_back = law.rise_held_back(outlook, present.wagons) is not None
    return Chances(present, law, chance, distance, flow, factors.mean, season, recent, is_held_back)
