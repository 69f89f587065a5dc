"""Importing wheel measurements beside a COPY into the same table, and how their study grows with tenfold data.

`python -m benchmarks.wheels [MEASUREMENTS]`, on simulated wheels in a throwaway folder. Times are the processor's, in
Python and PostgreSQL together.
"""

import sys
import tempfile
from datetime import date
from functools import partial
from typing import IO, Any

import numpy as np

from benchmarks.folder import main, processor_seconds
from benchmarks.site.figures import medians, print_table, ratio_text, require, time_text

PER_WAGON, WAGONS_AT_ONCE = 20, 1000
FIRST, LAST = date(2024, 1, 1), date(2024, 12, 31)
MM_PER_10000_KM = 0.25
IMPORT_GOAL, GROWTH_GOAL = 5, 12
WHEELS = [f"{dimension}_{axle}{side}" for axle in range(1, 5) for dimension in ("flange", "rim") for side in "lr"]


def write_measurements(wagons: list[Any], office: IO[bytes], plain: IO[bytes]) -> None:
    """Write the same measurements as an office has them, and as COPY takes them. Some wheelsets are changed."""
    random = np.random.default_rng(1)
    office.write(";".join(["Номер вагона", "Дата", "Пробіг після ремонту, км", *WHEELS]).encode() + b"\n")
    for first in range(0, len(wagons), WAGONS_AT_ONCE):
        some = wagons[first : first + WAGONS_AT_ONCE]
        days = 18 * np.arange(PER_WAGON) + random.integers(18, size=(len(some), PER_WAGON))
        km = (random.uniform(0, 60_000, (len(some), 1)) + random.uniform(150, 280, (len(some), 1)) * days).round()
        shape, run = (len(some), 1, 4, 2), (km - km[:, :1])[:, :, None, None]
        changed = run > random.uniform(0, 750_000, (len(some), 1, 4, 1))
        rate = MM_PER_10000_KM / 10_000 * random.lognormal(-0.045, 0.3, shape)
        flange = random.uniform(27.5, 31.5, shape) - rate * run + 3 * changed
        thickness = np.stack([flange, random.uniform(45, 70, shape) - 1e-5 * run - 10 * changed], axis=3)
        thickness = (thickness + np.array([[0.3], [0.9]]) * random.normal(size=thickness.shape)).round(1)
        dates = (np.datetime64(FIRST) + days).ravel().tolist()
        rows = zip(dates, km.astype(int).ravel().tolist(), thickness.reshape(-1, len(WHEELS)).tolist(), strict=True)
        for index, (day, counter, values) in enumerate(rows):
            wagon, cells = some[index // PER_WAGON], ";".join(map(str, [counter, *values]))
            office.write(f"{wagon.number};{day:%d.%m.%Y};{cells.replace('.', ',')}\n".encode())
            plain.write(f"{wagon.id};{day};{cells}\n".encode())


def measure(count: int) -> None:
    from django.db import connection

    from analysis.observation.observed import Observation
    from analysis.observation.selection import Selection
    from analysis.studies.wheels.wear import wheel_wear
    from fleet.importing.load import import_files
    from fleet.importing.report import Options
    from fleet.models import Office, Wagon, WagonModel, WheelMeasurement
    from fleet.snapshots import snapshot
    from fleet.storing.lock import writing

    def copy() -> None:
        plain.seek(0)
        columns = ", ".join(["wagon_id", "date", "run_since_repair_km", *WHEELS])
        statement = f"COPY {table} ({columns}) FROM STDIN (FORMAT csv, DELIMITER ';')"
        with writing(), connection.cursor() as cursor, cursor.copy(statement) as stream:
            while block := plain.read(2**20):
                stream.write(block)

    def load() -> None:
        [report] = import_files([("wheels.csv", office)], Options())
        require(report.created == count, f"{report.created} of {count} were stored: {report.errors[:3]}")

    def study(chosen: list[WagonModel]) -> None:
        with snapshot():
            rate = wheel_wear(Observation.load(Selection(None, FIRST, LAST), chosen)).flange_mm_per_10000_km
        require(rate and rate.value and abs(rate.value / MM_PER_10000_KM - 1) < 0.05, f"the rate of wear is {rate}")

    def cold(chosen: list[WagonModel]) -> float:
        Office.current().save()  # which outdates the arrays that are kept
        return processor_seconds(partial(study, chosen))

    table, size = WheelMeasurement._meta.db_table, count // PER_WAGON
    models = [
        WagonModel.objects.create(name=name, simulated=True, depot_norm_km=160_000) for name in ("SIM-1", "SIM-9")
    ]
    made = (Wagon(number=f"SIM-{at}", model=models[at >= size // 10], built_on=date(2015, 1, 1)) for at in range(size))
    with tempfile.TemporaryFile() as office, tempfile.TemporaryFile() as plain:
        write_measurements(Wagon.objects.bulk_create(made), office, plain)
        baseline = processor_seconds(copy)
        with connection.cursor() as cursor:
            cursor.execute(f"TRUNCATE {table}")
        took = processor_seconds(load)
    row = [f"{count:,}", time_text(took), time_text(baseline), ratio_text(took / baseline, IMPORT_GOAL)]
    print_table("Import", ["measurements", "import", "COPY", f"ratio (goal {IMPORT_GOAL}×)"], [row])
    small, large = medians(2, partial(cold, models[:1]), partial(cold, models))
    headings = [f"{count // 10:,} measurements", f"{count:,} measurements", f"growth (goal {GROWTH_GOAL}×)"]
    print_table("The study", headings, [[time_text(small), time_text(large), ratio_text(large / small, GROWTH_GOAL)]])


if __name__ == "__main__":
    main(partial(measure, int(sys.argv[1]) if sys.argv[1:] else 1_000_000))
