"""A text column as numbers, so that records can be grouped by it with no Python object per row."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from django.db.models import Aggregate, BinaryField, Expression, F, QuerySet

from analysis.stats.estimate import Floats, Indexes
from fleet.names import folded

BLANK = -1


class PackedIds(Aggregate):
    template = "string_agg(int8send(%(expressions)s), '')"
    output_field = BinaryField()


@dataclass(frozen=True)
class Labels:
    names: list[str]
    place: Indexes  # for each record, its name's place; BLANK if it has none


def labels(records: QuerySet[Any], text: Expression | F, ids: Floats) -> Labels:
    """The text of the records with these ids. Spellings that differ in case or spacing are one, under the commonest."""
    found = records.order_by().values(text=text).annotate(ids=PackedIds("id")).values_list("text", "ids")
    order, place = np.argsort(ids), np.full(ids.size, BLANK)
    ordered = ids[order]
    names: list[str] = []
    places: dict[str, int] = {}
    for name, packed in sorted(found, key=lambda each: (-len(each[1]), each[0])):
        if key := folded(name):
            if key not in places:
                places[key] = len(names)
                names.append(name.strip())
            place[order[np.searchsorted(ordered, np.frombuffer(packed, ">i8").astype(float))]] = places[key]
    return Labels(names, place)
