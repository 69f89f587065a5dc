"""A field for what is dated by its month alone."""

from typing import Any, TypeVar

from django.db import models

Given = TypeVar("Given", contravariant=True)
Stored = TypeVar("Stored", covariant=True)


class MonthField(models.DateField[Given, Stored]):
    """A month, stored as its first day. Forms, the API and import read and write it as a month."""

    def deconstruct(self) -> tuple[str, str, Any, Any]:
        """To the database it is a plain date, so migrations need not know this class."""
        name, _path, args, kwargs = super().deconstruct()
        return name, "django.db.models.DateField", args, kwargs
