"""A model's five main studies on counters, against the same fleet with lifetime runs."""

import tracemalloc
from functools import partial
from typing import Any

from analysis.registry import reliability
from benchmarks.site.figures import medians, megabytes, print_table, ratio_text, require, seconds, time_text
from benchmarks.site.fleets import LARGEST, Size, renew, sql, using, using_a_copy
from benchmarks.site.server import browser

GOAL = 1.5
DATED_BY = {"reading": "date + time '12:00'", "failurecard": "detected_at", "plannedrepair": "started_at"}
LAST_REPAIR_KM = """coalesce((
    SELECT max(run_km) FROM repair_runs WHERE wagon_id = record.wagon_id AND started_at < record.{}
), 0)"""


def report(sizes: list[Size]) -> None:
    headings = ["size", "lifetime runs", "counters", f"time (goal {GOAL}×)", "their arrays", f"memory (goal {GOAL}×)"]
    print_table("The largest model's five main studies on counters, uncached", headings, map(_row, sizes))


def _row(size: Size) -> list[str]:
    counters = f"{size.name}_counters"
    if not sql("SELECT 1 FROM pg_database WHERE datname = %s", counters):
        with using_a_copy(size.name, counters):
            _turn_runs_into_counters()
    names = (size.name, counters)
    (flow, peak), (own_flow, own_peak) = map(_flow_and_memory, names)
    require(abs(own_flow / flow - 1) < 0.01, f"the flow is {own_flow} on counters and {flow} on lifetime runs")
    took, own = medians(size.rounds, *(partial(_time, name) for name in names))
    memory = f"{megabytes(peak)} and {megabytes(own_peak)}"
    return [
        size.name,
        time_text(took),
        time_text(own),
        ratio_text(own / took, GOAL),
        memory,
        ratio_text(own_peak / peak, GOAL),
    ]


def _turn_runs_into_counters() -> None:
    sql(
        "CREATE TABLE repair_runs AS SELECT wagon_id, started_at, run_km FROM fleet_plannedrepair "
        "WHERE kind <> 'maintenance'"
    )
    sql("CREATE INDEX ON repair_runs (wagon_id)")
    for table, moment in DATED_BY.items():
        counter = f"greatest(run_km - {LAST_REPAIR_KM.format(moment)}, 0)"
        sql(
            f"SET session_replication_role = replica; UPDATE fleet_{table} AS record "
            f"SET run_since_repair_km = {counter}, run_km = NULL WHERE run_km IS NOT NULL"
        )
    sql("DROP TABLE repair_runs")
    renew()
    sql("VACUUM FULL")
    sql("VACUUM ANALYZE")


def _studies(client: Any) -> list[Any]:
    renew()
    answers = []
    for study in reliability.STUDIES:
        cycle = {"cycle": "planned"} if "cycle" in study.inputs().fields else {}
        answer = client.get(f"/api/v1/analysis/{study.name}/", {"model": LARGEST} | cycle)
        require(answer.status_code == 200, f"{study.name}: {answer.content[:200]!r}")
        answers.append(answer.json())
    return answers


def _time(database: str) -> float:
    with using(database):
        return seconds(partial(_studies, browser()))


def _flow_and_memory(database: str) -> tuple[float, int]:
    with using(database):
        client = browser()
        _studies(client)
        tracemalloc.start()
        indicators = _studies(client)[0]
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return indicators["flow_per_km"]["value"], peak
