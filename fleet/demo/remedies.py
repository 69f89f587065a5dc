"""A corrective action that works, and a few warranty claims, for the simulated fleet."""

from datetime import date, timedelta
from decimal import Decimal

import numpy as np

from fleet import clock, kinds, warranty
from fleet.batch import Batch
from fleet.models import ActionStatus, Claim, ClaimStatus, CorrectiveAction, FailureCard, Modification, Wagon
from fleet.storing.records import save_record

MODEL, NAME, CODES = "SIM-T2", "SIM 102, 107", ("102", "107")
RATIO, TREATED_SHARE = 0.3, 0.5  # of these faults that remain; of the model's wagons
FIRST_DAYS_AGO, ROLLOUT_DAYS = 1100, 120
WARRANTY_MONTHS = 36
CLAIMS = ((ClaimStatus.PAID, 120), (ClaimStatus.SENT, 35), (ClaimStatus.DRAFT, 10))  # with the cards' least age in days


class Remedy:
    """It has its own random numbers, so the rest of the fleet is the same with it and without it."""

    def __init__(self, last_day: date, seed: int) -> None:
        self.first_day, self.random = last_day - timedelta(days=FIRST_DAYS_AGO), np.random.default_rng(seed)
        self.days: dict[int, date] = {}
        due_on = self.first_day + timedelta(days=ROLLOUT_DAYS)
        self.action, _created = CorrectiveAction.objects.get_or_create(
            name=NAME, simulated=True, fault_codes=", ".join(CODES), due_on=due_on, status=ActionStatus.DONE
        )

    def treat(self, wagons: list[Wagon]) -> None:
        new = []
        for wagon in wagons:
            day = self.first_day + timedelta(days=int(self.random.integers(ROLLOUT_DAYS)))
            in_service = (wagon.built_on or day) < day < (wagon.retired_on or date.max)
            if wagon.model.name == MODEL and in_service and self.random.random() < TREATED_SHARE:
                self.days[wagon.pk] = day
                new.append(Modification(wagon=wagon, action=self.action, done_on=day))
        Modification.objects.bulk_create(new)

    def thinned(self, batch: Batch) -> Batch:
        """Return the batch without the cards that the action prevented."""
        if batch.kind is not kinds.CARDS:
            return batch

        def is_prevented(wagon: int, moment: date, code: str) -> bool:
            applies = code in CODES and clock.day_of(moment) > self.days.get(wagon, date.max)
            return applies and self.random.random() > RATIO

        rows = enumerate(batch.rows("wagon", "detected_at", "fault_code"))
        return batch.take([index for index, row in rows if not is_prevented(*row)])


def add_claims(last_day: date) -> None:
    cards = FailureCard.objects.filter(warranty.is_chargeable(), wagon__model__simulated=True, cost__gt=0)
    for number, (status, days) in enumerate(CLAIMS, 1):
        earlier = cards.filter(detected_at__lt=clock.start_of(last_day - timedelta(days=days)), claims=None)
        covered = (card for card in earlier.order_by("-detected_at")[:20] if warranty.cover_of(card))
        if card := next(covered, None):
            day = clock.day_of(card.detected_at)
            values = {"card": card, "status": status, "act_no": f"SIM-{number}", "act_on": day + timedelta(days=2)}
            values |= {"repair_cost": card.cost, "haulage_cost": Decimal(1800)}
            if status != ClaimStatus.DRAFT:
                values["sent_on"] = day + timedelta(days=12)
            if status == ClaimStatus.PAID:
                values |= {"paid": card.cost, "paid_on": day + timedelta(days=40)}
            save_record(Claim(), values, "")
