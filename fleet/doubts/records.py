"""All the doubts about one record."""

from fleet.batch import Batch
from fleet.doubts import runs


def doubts_about(record: Batch) -> list[str]:
    """Return why this record, which keeps to the rules, may still be a slip."""
    found = (fault for caution in (*record.kind.cautions, runs.too_fast) for fault in caution(record))
    return list(dict.fromkeys(fault.message for fault in found))
