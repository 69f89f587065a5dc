"""Yearly price indices, by which studies bring costs to the prices of one year."""

from typing import Any

from fleet.declaration import Kind
from fleet.models import PriceIndex


class PriceIndices(Kind):
    name = "prices"
    route = "price-indices"
    model = PriceIndex
    columns = ("year", "index")
    key = ("year",)
    tab_order = 75
    phrases = {"year": ["year"]}

    def shown_text(self, record: Any, column: str) -> str:
        """A year is written without a separator of thousands."""
        return str(record.year) if column == "year" else super().shown_text(record, column)


PRICES = PriceIndices()
