"""Prints the tables of README.md in this folder. Every fleet is seeded, so the figures repeat."""

import os
import tempfile
from collections.abc import Iterable

from relsite.cli import set_up_django

SPARES_FLEETS, FLEETS = 100, 40


def percent(share: float | None, form: str = ".0f") -> str:
    return "—" if share is None else f"{100 * share:{form}} %"


def table(headings: str, rows: Iterable[Iterable[str]]) -> None:
    print(f"\n| {headings} |\n{'|---' * (headings.count('|') + 1)}|")
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def report() -> None:
    from benchmarks.plans.fleets import Truth
    from benchmarks.plans.measures import measure_overhauls, measure_spares, measure_watch_list

    unlike = Truth(frailty_variance=0.5)
    shared = {
        "like wagons": Truth(),
        "unlike wagons": unlike,
        "130 unlike wagons": Truth(wagons=130, frailty_variance=0.5),
        "two years of records": Truth(years=2, frailty_variance=0.5),
        "bathtub": Truth(early_failures=2),
    }

    def spares_row(name: str, truth: Truth) -> list[str]:
        found = measure_spares(truth, SPARES_FLEETS)
        shares = (found.total_within_goal, found.last_year_within_goal, found.component_within_goal)
        return [
            name,
            f"{found.parts:,.0f}",
            percent(found.bias, "+.1f"),
            *map(percent, (*shares, found.stock_sufficed)),
        ]

    def watch_row(name: str, truth: Truth, days: int = 90) -> list[str]:
        found = measure_watch_list(truth, FLEETS, days)
        shares = (found.caught, found.caught_by_age, found.called_better)
        return [name, percent(found.bias, "+.1f"), f"{100 * found.widest_gap:.1f}", *map(percent, shares)]

    def overhaul_row(name: str, truth: Truth) -> list[str]:
        found = measure_overhauls(truth, FLEETS)
        excesses = (percent(each, ".2f") for each in (found.mean_excess, found.worst_excess))
        return [name, percent(found.proven), percent(found.within_goal), *excesses, percent(found.due_bias, "+.1f")]

    changed = {"flow up by half since a year ago": Truth(change=1.5)}
    for_spares = (
        shared
        | changed
        | {
            "1 to 4 parts a card": Truth(most_parts=4, frailty_variance=0.5),
            "young fleet": Truth(ages=(2, 4)),
            "130 wagons of one age, B = 5": Truth(wagons=130, ages=(2.9, 3), b=5, daily_spread=0),
            "young fleet, a part that wears": Truth(ages=(2, 4), part_life_km=250_000),
            "a part that wears, two years of records": Truth(years=2, part_life_km=250_000),
        }
    )
    table(
        "fleet | parts used | bias | total within 10 % | last year's total within 10 % | a component within 10 % | "
        "95 % stock sufficed",
        (spares_row(*each) for each in for_spares.items()),
    )
    for_watch = shared | changed | {"only age matters": Truth(daily_spread=0), "seasons": Truth(winter=0.5)}
    table(
        'fleet | bias | widest gap, points | top tenth caught | oldest tenth caught | page says "better"',
        [*(watch_row(*each) for each in for_watch.items()), watch_row("unlike wagons, 30 days", unlike, 30)],
    )
    for_overhauls = shared | {
        "slight bathtub": Truth(early_failures=0.5),
        "bathtub, B = 2.6": Truth(b=2.6, early_failures=4),
        "130 unlike wagons, a year of records": Truth(wagons=130, years=1, frailty_variance=0.5),
        "B = 2.6": Truth(b=2.6),
        "B = 1.7, 130 unlike wagons": Truth(wagons=130, b=1.7, frailty_variance=0.5),
        "B = 1.3": Truth(b=1.3),
    }
    table(
        "fleet | optimum proven | within 2 % | mean excess | worst excess | bias of wagons due",
        (overhaul_row(*each) for each in for_overhauls.items()),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ |= {"RELSITE_HOME": home, "RELSITE_TIME_ZONE": "UTC"}
        set_up_django()
        report()
