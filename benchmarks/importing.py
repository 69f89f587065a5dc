"""How long a large CSV of cards takes to import, beside a COPY of the same cards into the same table.

`python -m benchmarks.importing [CARDS]`, on simulated cards in a throwaway folder. Times are the processor's, in Python
and PostgreSQL together. Nearly every card has a time, a run and a cost of its own, which is the slowest case.
"""

import random
import sys
import tempfile
from datetime import datetime, timedelta
from functools import partial
from typing import IO, Any

from benchmarks.folder import main, processor_seconds

CARDS_A_WAGON = 10
HEADINGS = "№ картки;Номер вагона;Дата відмови;Пробіг, км;Код;Вузол;Час відновлення, год;Вартість, грн\n"
COLUMNS = "card_no, wagon_id, detected_at, run_km, fault_code, component_id, restoration_hours, cost"


def write_cards(wagons: list[Any], component: Any, office: IO[bytes], plain: IO[bytes]) -> None:
    """The same cards as an office writes them, and as COPY takes them."""
    pick = random.Random(1)
    office.write(HEADINGS.encode())
    for at in range(len(wagons) * CARDS_A_WAGON):
        turn, wagon = at // len(wagons), wagons[at % len(wagons)]
        moment = datetime(2015, 1, 1) + timedelta(days=300 * turn, minutes=pick.randrange(400_000))
        run, hours, cost = 90_000 * turn + pick.randrange(90_000), pick.randrange(400) / 4, pick.randrange(10**7) / 100
        numbers = f"{hours};{cost}".replace(".", ",")
        office.write(f"{at};{wagon.number};{moment:%d.%m.%Y %H:%M};{run};102;{component.name_uk};{numbers}\n".encode())
        plain.write(f"{at},{wagon.id},{moment},{run},102,{component.id},{hours},{cost}\n".encode())


def measure(count: int) -> None:
    from django.db import connection

    from fleet.importing.load import import_files
    from fleet.importing.report import Options
    from fleet.models import Component, FailureCard, Wagon, WagonModel
    from fleet.storing.lock import writing

    def copy() -> None:
        plain.seek(0)
        statement = f"COPY fleet_failurecard ({COLUMNS}, {', '.join(blanks)}) FROM STDIN (FORMAT csv)"
        with writing(), connection.cursor() as cursor, cursor.copy(statement) as stream:
            while lines := plain.readlines(2**20):
                stream.write(b"".join(lines).replace(b"\n", f",{','.join(blanks.values())}\n".encode()))

    def load(outcome: str, **options: Any) -> None:
        [report] = import_files([("cards.csv", office)], Options(**options))
        assert getattr(report, outcome) == len(wagons) * CARDS_A_WAGON, report.errors[:3]

    fields = [each for each in FailureCard._meta.concrete_fields if not (each.null or each.primary_key)]
    blanks = {each.attname: "f" if each.has_default() else '""' for each in fields if each.attname not in COLUMNS}
    model = WagonModel.objects.create(name="SIM", simulated=True)
    wagons = Wagon.objects.bulk_create(Wagon(number=f"SIM-{at}", model=model) for at in range(count // CARDS_A_WAGON))
    with tempfile.TemporaryFile() as office, tempfile.TemporaryFile() as plain:
        write_cards(wagons, Component.objects.earliest("id"), office, plain)
        print(f"{count:,} cards, {office.tell() / 2**20:.0f} MB")
        baseline = processor_seconds(copy)
        print(f"{'COPY':20} {baseline:7.1f} s", flush=True)
        with connection.cursor() as cursor:
            cursor.execute("TRUNCATE fleet_failurecard CASCADE")
        steps = {"preview": partial(load, "created", dry_run=True), "import": partial(load, "created")}
        for name, work in (steps | {"the same file again": partial(load, "unchanged")}).items():
            took = processor_seconds(work)
            print(f"{name:20} {took:7.1f} s {took / baseline:5.2f} ×", flush=True)


if __name__ == "__main__":
    main(partial(measure, int(sys.argv[1]) if sys.argv[1:] else 50_000))
