"""Which wagons belong to a group or come from a maker, and which cards bear a fault code.

An owner and a home depot are groups too, to which a wagon has always belonged.
"""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Count, DateTimeField, Exists, ExpressionWrapper, OuterRef, Q, QuerySet, Value
from django.db.models.functions import Coalesce, NullIf, TruncDate
from django.utils.translation import gettext as _

from fleet.caching import until_any_write
from fleet.models import GroupMember, Wagon
from fleet.models.cards import CODE_FIELDS
from fleet.names import folded
from fleet.notation.codes import read_codes


@dataclass(frozen=True)
class Names:
    """Names on record. Spellings that differ in case or spacing are one name, shown by the commonest."""

    by_folded: dict[str, list[str]]

    @classmethod
    def of(cls, *counted: Iterable[tuple[str, int]]) -> "Names":
        counts = Counter[str]()
        for each in counted:
            counts.update(dict(each))
        found: dict[str, list[str]] = {}
        for name in sorted(counts, key=lambda each: (-counts[each], each)):
            if key := folded(name):
                found.setdefault(key, []).append(name)
        return cls(dict(sorted(found.items())))

    @property
    def shown(self) -> list[str]:
        return [spellings[0] for spellings in self.by_folded.values()]

    @property
    def choices(self) -> list[tuple[str, str]]:
        return [(name, name) for name in self.shown]

    def spellings(self, name: str) -> list[str]:
        return self.by_folded.get(folded(name), [])


def effective_maker() -> Coalesce:
    """A wagon's maker: its own, else its model's."""
    return Coalesce(NullIf("maker", Value("")), "model__maker")


def groups() -> Names:
    def read() -> Names:
        of_wagons = (_counted(Wagon.objects.all(), field) for field in ("owner", "home_depot"))
        return Names.of(_counted(GroupMember.objects.all(), "group"), *of_wagons)

    return until_any_write((__name__, "groups"), read)


def makers() -> Names:
    wagons = Wagon.objects.annotate(made_by=effective_maker())
    return until_any_write((__name__, "makers"), lambda: Names.of(_counted(wagons, "made_by")))


def find_group(name: str) -> str:
    """Return the group's name as it is on record, or raise ValidationError."""
    if found := groups().spellings(name):
        return found[0]
    raise ValidationError(_("No group, owner or home depot is named “%(name)s”.") % {"name": name})


def find_maker(name: str) -> str:
    """Return the maker's name as it is on record, or raise ValidationError."""
    if found := makers().spellings(name):
        return found[0]
    raise ValidationError(_("No wagon has the maker “%(name)s”.") % {"name": name})


def dated_members(group: str) -> QuerySet[GroupMember]:
    return GroupMember.objects.filter(group__in=groups().spellings(group))


def lifelong_members(group: str) -> QuerySet[Wagon]:
    spellings = groups().spellings(group)
    return Wagon.objects.filter(Q(owner__in=spellings) | Q(home_depot__in=spellings))


def in_group(group: str, wagon_path: str, first: Any, last: Any) -> Q:
    """Return the condition that a record's wagon was in the group on some day from `first` through `last`.

    Each is a date, an expression for the record's own day, or None for no limit.
    """
    spells = dated_members(group).filter(wagon=OuterRef(wagon_path))
    if first is not None:
        spells = spells.filter(Q(left_on=None) | Q(left_on__gte=first))
    if last is not None:
        spells = spells.filter(Q(joined_on=None) | Q(joined_on__lte=last))
    return Q(Exists(spells)) | Q(**{f"{wagon_path}__in": lifelong_members(group).values("id")})


def day_of(path: str, is_timed: bool) -> Any:
    """Return the expression for a record's own day that `in_group` takes."""
    return TruncDate(ExpressionWrapper(OuterRef(path), DateTimeField())) if is_timed else OuterRef(path)


def made_by(maker: str) -> QuerySet[Wagon]:
    return Wagon.objects.alias(made_by=effective_maker()).filter(made_by__in=makers().spellings(maker))


def one_code(text: str) -> str:
    """Return a typed fault code as cards store it, or raise ValidationError if the text has several."""
    code, *others = read_codes(text)
    if others:
        raise ValidationError(_("Give one fault code."))
    return code


def bearing_code(code: str, prefix: str = "") -> Q:
    """Return the condition that a card has this fault code in any place. `prefix` is the path to the card."""
    spellings = {code, code.upper(), code.lower()}
    return Q(*((f"{prefix}{field}__in", spellings) for field in CODE_FIELDS), _connector=Q.OR)


def _counted(records: QuerySet[Any], field: str) -> list[tuple[str, int]]:
    return list(records.order_by().values_list(field).annotate(Count("id")))
