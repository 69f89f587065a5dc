"""A text column as numbers, so that records can be grouped by it with no Python object per row."""

from collections import Counter
from collections.abc import Sequence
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
    return several_labels(records, [text], ids)[0]


def several_labels(records: QuerySet[Any], texts: Sequence[Expression | F], ids: Floats) -> list[Labels]:
    """Read several texts of each record in one query, under one list of names. A record bears a name only once."""
    columns = {f"text_{index}": text for index, text in enumerate(texts)}
    found = list(records.order_by().values(**columns).annotate(ids=PackedIds("id")).values_list(*columns, "ids"))
    spellings = Counter[str]()
    for *spelt, packed in found:
        for name in spelt:
            spellings[name] += len(packed)
    names: list[str] = []
    places: dict[str, int] = {}
    for name in sorted(spellings, key=lambda each: (-spellings[each], each)):
        if (key := folded(name)) and key not in places:
            places[key] = len(names)
            names.append(name.strip())
    place_of = {name: places.get(folded(name), BLANK) for name in spellings}
    order, place = np.argsort(ids), np.full((len(texts), ids.size), BLANK)
    ordered = ids[order]
    for *spelt, packed in found:
        if own := list(dict.fromkeys(place_of[name] for name in spelt if place_of[name] != BLANK)):
            rows = order[np.searchsorted(ordered, np.frombuffer(packed, ">i8").astype(float))]
            place[: len(own), rows] = np.array(own)[:, None]
    return [Labels(names, each) for each in place]
