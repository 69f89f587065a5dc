"""How often comparisons and alerts find something in simulated fleets where nothing is planted.

python -m benchmarks.false_alarms [FLEETS]
"""

import sys
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from django.db import connection, transaction

from benchmarks.folder import main

LAST_DAY = date(2025, 12, 31)
SCENARIOS = {  # the exponent of wear, and the variance of the wagons' own factors
    "like wagons, no wear": (1.0, 0.0),
    "like wagons, wear": (2.6, 0.0),
    "unlike wagons, no wear": (1.0, 1.0),
    "unlike wagons, wear": (2.6, 1.0),
}
WAGONS, FLEETS_AT_ONCE = 100, 5


@dataclass
class Tally:
    alarms: Counter[str] = field(default_factory=Counter)
    tries: Counter[str] = field(default_factory=Counter)

    def add(self, question: str, alarms: int, tries: int = 1) -> None:
        self.alarms[question] += alarms
        self.tries[question] += tries


def count_alarms(tally: Tally, b: float, frailty: float, fleets: int, wagons: int, seed: int) -> None:
    """Each fleet has two models with one law: wagons of all ages, and a batch that is three to four years old."""
    from analysis.registry import STUDIES
    from analysis.studies.asking import ask
    from fleet.demo import storage, truth

    def asked(name: str, **given: str) -> Any:
        [study] = (each for each in STUDIES if each.name == name)
        inputs = study.inputs(data=given)
        inputs.is_valid(raise_exception=True)
        return ask(study.compute, inputs.validated_data)

    law = truth.TrueModel("", "", 1, b, 130_000 * b, 200_000, 800_000)
    pairs = [
        (replace(law, name=f"all {at}"), replace(law, name=f"new {at}", ages_years=(3, 4))) for at in range(fleets)
    ]
    models = [model for pair in pairs for model in pair]
    storage.load(wagons, models, last_day=LAST_DAY, seed=seed, planted=truth.Planted(frailty_variance=frailty))
    for mixed, new in pairs:
        both = asked("compare", groups=f"{mixed.name},{new.name}")
        tally.add("two models of unlike ages", both.verdict == "differ")
        tally.add("the same by the plain ratio", both.p_value < both.false_alarm_rate)
        for by in ("maker", "enterprise", "build_year", "season"):
            tally.add(f"by {by.replace('_', ' ')}", asked("compare", model=mixed.name, by=by).verdict == "differ")
        for model, question in ((mixed, "alerts, all ages"), (new, "alerts, a new batch")):
            months = asked("alerts", model=model.name).months
            signalled = {each.month for each in months if each.signalled}
            tally.add(question, len(signalled), len({each.month for each in months}))


def measure() -> None:
    fleets = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    tallies = {name: Tally() for name in SCENARIOS}
    for place, (name, scenario) in enumerate(SCENARIOS.items()):
        for first in range(0, fleets, FLEETS_AT_ONCE):
            with transaction.atomic():
                some = min(FLEETS_AT_ONCE, fleets - first)
                count_alarms(tallies[name], *scenario, some, WAGONS, seed=len(SCENARIOS) * first + place)
                transaction.set_rollback(True)
            with connection.cursor() as cursor:
                cursor.execute("VACUUM")  # or each fleet would be read through all those before it
    print("| false alarms |", *(f"{name} |" for name in SCENARIOS))
    print("|---" * (len(SCENARIOS) + 1) + "|")
    for question in next(iter(tallies.values())).tries:
        rates = (each.alarms[question] / each.tries[question] for each in tallies.values())
        print(f"| {question} |", *(f"{100 * rate:.1f} % |" for rate in rates))


if __name__ == "__main__":
    main(measure)
