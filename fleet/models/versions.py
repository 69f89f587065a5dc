"""Stamps that database triggers renew in the transaction of every write, however it is made.

They are random, not counted, so none comes back after a rollback or a restore.
"""

from django.db import models


class DataVersion(models.Model):
    SHARED = 0  # the scope of settings and catalogues; a positive scope is a wagon model's id

    scope = models.BigIntegerField(primary_key=True)
    stamp = models.UUIDField()

    def __str__(self) -> str:
        return f"{self.scope}: {self.stamp}"


class WagonVersion(models.Model):
    """Of one wagon's cards, readings and stops. A wagon has none until one of those is written."""

    wagon_id = models.BigIntegerField(primary_key=True)  # not a key: a deleted wagon can be brought back
    stamp = models.FloatField()

    def __str__(self) -> str:
        return f"{self.wagon_id}: {self.stamp}"
