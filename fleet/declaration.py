"""What a kind of record declares, and the defaults that it gets. The kinds themselves are in `fleet.kinds`.

Forms, lists, the API, import, export and history are all made from these declarations. They ask a kind what to do, and
never which kind it is. docs/architecture.md has the recipe for adding one.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q, QuerySet
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet import clock, membership
from fleet.batch import Batch, Fault
from fleet.models import WagonModel
from fleet.names import folded
from fleet.notation.letters import in_any_case
from fleet.notation.values import value_text

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

Field = models.Field[Any, Any]
Rule = Callable[[Batch], Iterator[Fault]]
LISTED_BY_DEFAULT = 8
LONGEST_ID = 18


@dataclass(frozen=True)
class Section:
    """A group of fields on a form. Neighbouring sections with the same `fold` are folded away under that title."""

    columns: Sequence[str]
    title: StrOrPromise = ""
    fold: StrOrPromise = ""
    is_open: bool = False  # a fold also opens when one of its fields has a value or an error


@dataclass(frozen=True)
class Guard:
    """A further permission that a user needs to change one column."""

    permission: str
    refusal: StrOrPromise


@dataclass(frozen=True)
class Filter:
    """A way to narrow a list that is more than a column's exact value."""

    label: StrOrPromise
    condition: Callable[[str], Q]  # given what was typed or chosen; it may raise ValidationError
    choices: Callable[[], Iterable[tuple[str, Any]]] | None = None  # for a drop-down list on a page


@dataclass(frozen=True)
class Implied:
    """Records of another kind that storing a batch creates or changes, and the import's note about them."""

    batch: Batch
    note_code: str
    message: str


class Note(NamedTuple):
    """A remark in an import's report."""

    code: str
    message: str


@dataclass(frozen=True)
class Titles:
    """The ideas in the name of a sheet or a file, or in a table's title, that point to a kind."""

    ideas: set[str]
    rank: int = 0  # where several kinds fit, the lowest decides
    unless: set[str] = field(default_factory=set)  # with one of these too, the title says nothing


@dataclass(frozen=True)
class AddedByName:
    """Declares that a file of other records adds a record of this kind by naming it."""

    note_code: str
    note: StrOrPromise  # with %(names)s
    refusal: StrOrPromise = ""  # with %(name)s, for a user who may not add this kind; if blank, any user may
    in_one_alphabet: bool = False  # Latin and Cyrillic look-alikes in the name are corrected


@dataclass(frozen=True)
class Recognised:
    """What a kind knows of a file's rows beyond their keys, by their indexes in the batch."""

    ids: dict[int, int] = field(default_factory=dict)  # the stored record that the row stands for
    absorbed: set[int] = field(default_factory=set)  # rows whose records were merged into another


@dataclass(frozen=True)
class TimelineEvent:
    """A record as the wagon's page shows it."""

    sort: str  # chooses the event's colour and symbol
    title: str
    start: datetime
    finish: datetime | None = None
    hours: float | None = None
    is_open: bool = False


class Kind:
    """A kind of record. A subclass must give the first five attributes, and is instantiated once."""

    name: str  # in imports
    route: str  # in the API and the pages' addresses
    model: type[Any]
    columns: tuple[str, ...]  # the stored columns, as files, forms and the API name them
    key: tuple[str, ...]  # the fields by which an import knows a stored record

    # Columns
    inputs: Mapping[str, Field] = {}  # columns that are taken but not stored as they are
    paths: Mapping[str, str] = {}  # for an input that can be read back and exported: its ORM path
    alternatives: Mapping[str, tuple[str, ...]] = {}  # for a required column: those that may stand in for it
    inherited: tuple[str, ...] = ()  # columns shown from the model's `effective_<column>`, which fills their blanks
    read_only: tuple[str, ...] = ()  # boolean fields that only the API gives
    hints: Mapping[str, StrOrPromise] = {}  # help on the form, in place of the field's own
    labels: Mapping[str, StrOrPromise] = {}  # likewise for labels

    # Further columns of an export, which import passes over: the label for an `inherited` column's shown value.
    exported_in_force: Mapping[str, StrOrPromise] = {}

    # Time
    dated_by: str | None = None  # the field that says when it happened; it cannot lie in the future
    month_field: str | None = None  # where this is set, `dated_by` was worked out from it
    month_hides_day: bool = False  # such a record may belong to any day of its month

    # Rules and roles
    rules: Sequence[Rule] = ()  # beyond those that `fleet.rules.faults_of` applies to every kind
    cautions: Sequence[Rule] = ()  # what these find is allowed, but a form asks before it saves
    least_role: str = "engineer"  # who may add, change and delete
    guards: Mapping[str, Guard] = {}
    excluded_by: str | None = None  # a text field; a record that fills it gives nothing to any figure
    names_ignore_case: bool = True  # texts in the key are the same in any case and spacing
    other_names: tuple[str, ...] = ()  # fields that name a record as well as `named_by` does

    # Import
    key_repeats: bool = False  # two records may have the same key
    identifier: str | None = None  # an optional unique field, which matches a row before the key does
    # Headings are known by a column's name and by its label in each language. These add to them.
    phrases: Mapping[str, Sequence[str]] = {}  # by column; see `fleet.kinds.phrases`
    titles: Titles | None = None  # without it, a sheet is taken for this kind's if its name begins with `title`
    needs_telling_column: bool = False  # a wagon, a bare date and a run are not enough to take a table for this kind
    needs_one_of: tuple[str, ...] = ()  # optional columns, of which a file must have at least one
    telling_columns: frozenset[str] = frozenset()  # a table with none of these is not taken for this kind unasked
    added_by_name: AddedByName | None = None
    adds_wagons: bool = False  # a row that names its wagon's model adds the wagon if it is unknown

    # Pages
    tab_order: int = 50  # the lists past the first few are folded away
    tools: Mapping[str, StrOrPromise] = {}  # links on the list page, by the name of their route
    entered_in_series: bool = True  # its form offers to save and start the next
    form_template: str = "fleet/form.html"
    list_template: str = "fleet/list.html"
    filtered_by: tuple[str, ...] = ()  # columns by whose exact value a list can be narrowed
    filters: Mapping[str, Filter] = {}  # further ones, by their names in addresses
    related: tuple[str, ...] = ()  # further relations that showing a record needs
    period_label: StrOrPromise = gettext_lazy("From")
    offered_in_lists: bool = True  # a form that refers to this kind offers its records in a drop-down list

    _by_model: ClassVar[dict[type[Any], Kind]] = {}

    def __init__(self) -> None:
        Kind._by_model[self.model] = self

    def __repr__(self) -> str:
        return f"<Kind {self.name}>"

    def __reduce__(self) -> tuple[Any, ...]:
        """Unpickling gives the receiving process's own instance."""
        return Kind.of, (self.model,)

    @staticmethod
    def of(model: Any) -> Kind:
        """Return the kind of a model or of one of its records."""
        return Kind._by_model[model._meta.model]

    @staticmethod
    def declared() -> list[Kind]:
        """Return every kind. `fleet.kinds.KINDS` has them in the order in which they can be stored."""
        return list(Kind._by_model.values())

    # Names and columns

    @property
    def title(self) -> str:
        return str(capfirst(self.model._meta.verbose_name_plural))

    @property
    def noun(self) -> str:
        return str(self.model._meta.verbose_name)

    @cached_property
    def renamed(self) -> Mapping[str, str]:
        """The field of each column whose name differs. A record's own wagon is given as `number`."""
        return {"number": "wagon"} if self.has_wagon else {}

    @cached_property
    def fields(self) -> dict[str, Field]:
        stored = {column: self.model._meta.get_field(self.renamed.get(column, column)) for column in self.columns}
        return stored | dict(self.inputs)

    @property
    def required(self) -> list[str]:
        return [column for column, each in self.fields.items() if not (each.blank or each.has_default())]

    @property
    def always_required(self) -> list[str]:
        return [column for column in self.required if column not in self.alternatives]

    @property
    def required_labels(self) -> list[str]:
        return [str(self.fields[column].verbose_name) for column in self.required]

    def column_of(self, field_name: str) -> str:
        return next((column for column, each in self.fields.items() if each.name == field_name), field_name)

    def permission(self, action: str) -> str:
        return f"{self.model._meta.app_label}.{action}_{self.model._meta.model_name}"

    # Relations

    @cached_property
    def relations(self) -> list[Any]:
        """The model's foreign keys. Each must lead to a declared kind."""
        return [each for each in self.model._meta.concrete_fields if each.is_relation]

    @cached_property
    def has_wagon(self) -> bool:
        """Whether the table itself has the foreign key `wagon`."""
        return any(each.name == "wagon" for each in self.relations)

    @cached_property
    def wagon_path(self) -> str | None:
        """The ORM path from a record to its wagon, such as `card__wagon`; None if it has no wagon."""
        if self.has_wagon:
            return "wagon"
        owner = next((each for each in self.relations if not each.null and Kind.of(each.related_model).has_wagon), None)
        return f"{owner.name}__wagon" if owner else None

    @cached_property
    def model_path(self) -> str | None:
        """The ORM path from a record to its wagon model."""
        return f"{self.wagon_path}__model" if self.wagon_path else None

    @cached_property
    def belongs_to(self) -> str | None:
        """The relation to the record's owner. A restored owner brings back what was deleted together with it."""
        return self.wagon_path.partition("__")[0] if self.wagon_path else None

    def wagon_id_of(self, record: Any) -> int | None:
        if not self.wagon_path:
            return None
        return int(followed(record, f"{self.wagon_path}_id"))

    @cached_property
    def named_by(self) -> str:
        """The field by which other records refer to one of these: its key if that is one text, or else its id."""
        is_text = len(self.key) == 1 and isinstance(self.model._meta.get_field(self.key[0]), models.CharField)
        return self.key[0] if is_text else "id"

    def ids_of(self, texts: Iterable[str]) -> dict[str, int]:
        """Return the ids of the records that these texts name. Texts that name none are left out."""
        if self.named_by == "id":
            asked = {text: int(text) for text in texts if text.isascii() and text.isdigit() and len(text) <= LONGEST_ID}
            stored = set(self.model.objects.filter(id__in=set(asked.values())).values_list("id", flat=True))
            return {text: pk for text, pk in asked.items() if pk in stored}
        known = {folded(name): pk for name, pk in self.model.objects.values_list(self.named_by, "id")}
        return {text: known[folded(text)] for text in texts if folded(text) in known}

    def not_found(self, text: str) -> str:
        return _("“%(text)s” is not on record (%(kind)s).") % {"text": text, "kind": self.title.lower()}

    def find(self, text: str) -> Any:
        """Return the record that a user named, or raise ValidationError."""
        if record := self.model.objects.filter(pk=self.ids_of([text]).get(text)).first():
            return record
        raise ValidationError(self.not_found(text))

    def name_of(self, record: Any) -> str | int:
        """Return what names a record in the API and in files. It is the same in every language."""
        return getattr(record, self.named_by)

    def typed_name(self, record: Any) -> str:
        """Return what names a record on a form."""
        return str(self.name_of(record))

    def translated_names(self) -> dict[str, str]:
        """Return the names that differ in the user's language, for exports."""
        return {}

    # Reading

    @cached_property
    def listed(self) -> tuple[str, ...]:
        """The columns of the list page. The first links to the record."""
        linked = next(column for column in self.columns if column != self.wagon_column)
        return (linked, *(column for column in self.columns[:LISTED_BY_DEFAULT] if column != linked))

    @cached_property
    def wagon_column(self) -> str | None:
        """The column that holds the wagon's number, which lists link to the wagon's page."""
        if self.has_wagon:
            return self.column_of("wagon")
        return next((column for column, path in self.paths.items() if path == f"{self.wagon_path}__number"), None)

    @cached_property
    def model_column(self) -> str | None:
        """The input that holds the name of the wagon's model."""
        return next((column for column, path in self.paths.items() if path == f"{self.model_path}__name"), None)

    @cached_property
    def searched(self) -> tuple[str, ...]:
        """The ORM paths that the list's search looks in."""
        stored = (self.fields[column] for column in self.columns)
        texts = [each.name for each in stored if isinstance(each, models.CharField) and not each.choices]
        named = [(each.name, Kind.of(each.related_model).named_by) for each in self.relations]
        paths = [*texts, *(f"{name}__{by}" for name, by in named if by != "id")]
        return tuple(dict.fromkeys([*paths, *([f"{self.wagon_path}__number"] if self.wagon_path else [])]))

    @property
    def ordering(self) -> tuple[str, ...]:
        if self.dated_by:
            return f"-{self.dated_by}", "-id"
        return self.key if len(self.key) == 1 and not self.key_repeats else (*self.key, "id")

    @property
    def exported(self) -> list[str]:
        return [*self.columns, *self.paths]

    def is_readable(self, column: str) -> bool:
        return column not in self.inputs or column in self.paths

    def records(self) -> QuerySet[Any]:
        """Return every record, with all that showing it needs."""
        related = [*(each.name for each in self.relations), *self.related]
        related += [path.rpartition("__")[0] for path in self.paths.values() if "__" in path]
        if self.wagon_path:
            related.append(f"{self.wagon_path}__model")
        records: QuerySet[Any] = self.model.objects.order_by(*self.ordering)
        return records.select_related(*related) if related else records

    def shown_value(self, record: Any, column: str) -> Any:
        """Return a column's value as lists and the API show it."""
        if column in self.paths:
            return followed(record, self.paths[column])
        return getattr(record, f"effective_{column}" if column in self.inherited else self.renamed.get(column, column))

    def shown_text(self, record: Any, column: str) -> str:
        """Return a list's cell. A flag that is off stays blank, so that the few that are on stand out."""
        value = self.shown_value(record, column)
        return "" if value is False else value_text(self.fields[column], value)

    def given_value(self, record: Any, column: str) -> Any:
        """Return a stored column as its form shows it, without what was worked out from other columns."""
        return getattr(record, self.fields[column].name)

    def source(self, column: str) -> Any:
        """Return the ORM expression of `given_value`, for exports. A related record is given by its name."""
        each: Any = self.fields[column]
        if each.is_relation:
            return F(f"{each.name}__{Kind.of(each.related_model).named_by}")
        return F(self.paths.get(column, each.name))

    def sort_key(self, column: str) -> Any:
        return self.source(column)

    def containing(self, field_name: str, text: str) -> Q:
        """Return the condition that a text field contains `text`, in either case."""
        if text.lower() == text.upper():
            return Q(**{f"{field_name}__contains": text})
        return Q(**{f"{field_name}__regex": in_any_case(text)})

    @property
    def has_period(self) -> bool:
        """Whether lists take `from` and `to`."""
        return bool(self.dated_by)

    @cached_property
    def is_timed(self) -> bool:
        """Whether `dated_by` holds a time of day as well."""
        return bool(self.dated_by) and isinstance(self.model._meta.get_field(self.dated_by), models.DateTimeField)

    def in_period(self, records: QuerySet[Any], first: date | None, last: date | None) -> QuerySet[Any]:
        if first:
            records = records.filter(**{f"{self.dated_by}__gte": clock.start_of(first) if self.is_timed else first})
        if last:
            records = records.filter(**{f"{self.dated_by}__lte": clock.last_moment_of(last) if self.is_timed else last})
        return records

    def in_group(self, name: str, first: date | None, last: date | None) -> Q:
        """Return the condition that a record's wagon was in the group on its day, or else in the list's period."""
        day = membership.day_of(self.dated_by, self.is_timed) if self.dated_by else None
        return membership.in_group(name, str(self.wagon_path), day or first, day or last)

    def in_force(self, column: str) -> Any:
        """Return the ORM expression of a column of `exported_in_force`, with its blanks filled."""
        return self.source(column)

    def event(self, record: Any) -> TimelineEvent | None:
        """Return the record's event on its wagon's page, or None to leave it off."""
        moment = getattr(record, self.dated_by) if self.dated_by else None
        if moment is None:
            return None
        return TimelineEvent(self.name, event_title(self.noun), moment if self.is_timed else clock.instant_of(moment))

    def list_context(self, records: QuerySet[Any]) -> dict[str, Any]:
        """Return what `list_template` needs beyond the page, given all the records that the filters leave."""
        return {}

    def of_demo(self) -> Q:
        """Return the condition that a record is removed together with the simulated fleet."""
        simulated = WagonModel.objects.filter(simulated=True).values("id")
        return Q(**{f"{self.model_path}__in": simulated}) if self.model_path else Q(pk__in=[])

    # Forms

    @property
    def form_columns(self) -> list[str]:
        return [column for column in self.fields if column not in self.paths]

    def sections(self, record: Any, typed: Mapping[str, Any]) -> list[Section]:
        """Return the form's layout. The last section also takes the columns that no section names."""
        return [Section(())]

    def form_defaults(self, author: str) -> dict[str, Any]:
        """Return what a new record gets where its form is left blank."""
        return {}

    def form_context(self, record: Any) -> dict[str, Any]:
        """Return what `form_template` needs beyond the form."""
        return {}

    def carried_over(self, record: Any) -> dict[str, str]:
        """Return what "Save and next" keeps for the next record: its month or its day."""
        if self.month_field and (month := getattr(record, self.month_field)):
            return {self.month_field: clock.month_text(month)}
        if self.dated_by and (moment := getattr(record, self.dated_by)):
            return {self.dated_by: clock.day_text(moment)}
        return {}

    # Storing

    def edited(self, record: Any, values: dict[str, Any]) -> dict[str, Any]:
        """Return all that changes, by column, when a form or the API gives `record` these values."""
        return values

    def complete(self, batch: Batch) -> list[Fault]:
        """Fill in the values that follow from others, and return the faults of records where that cannot be done.

        This comes before matching and before the rules. In an import a blank cell is None.
        """
        return []

    def fold(self, given: Batch) -> set[int]:
        """Join the rows of a file that are parts of one record into the first, and return the indexes of the others."""
        return set()

    def placeholders(self, batch: Batch) -> dict[int, int]:
        """Return, by index, the ids of stored records that only stood in for these records."""
        return {}

    def superseded(self, batch: Batch) -> dict[int, int]:
        """Return, by index, the ids of the stored records that these new ones update, though their keys may differ."""
        return self.placeholders(batch)

    def recognise(self, given: Batch) -> Recognised:
        """Identify a file's rows by more than their keys. This may rewrite `given`."""
        return Recognised(self.superseded(given))

    def match_key(self, values: list[Any]) -> tuple[Any, ...]:
        """Return the values of `key` in the form in which rows and stored records are compared."""
        spelled = folded if self.names_ignore_case else str
        return tuple(spelled(value) or None if isinstance(value, str) else value for value in values)

    def telling_fields(self, key: tuple[Any, ...]) -> Sequence[str]:
        """Return the fields in which a row must agree with a stored record of this `match_key` to be taken for it."""
        return ()

    def identifier_clash(self, given: Batch, index: int, stored: Mapping[str, Any]) -> str | None:
        """Say why a row cannot be the stored record that has its `identifier`, if it cannot."""
        return None

    def updated(self, stored: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, Any]:
        """Return a stored record's values, by field, once a row has updated it. A blank keeps the stored value."""
        return {name: value if given.get(name) is None else given[name] for name, value in stored.items()}

    def confirm(self, given: Batch, adds_nothing: bool) -> Note | None:
        """Take note that a whole list of these records was given. This may add a column to `given`."""
        return None

    def doubts(self, new: Batch) -> list[Note]:
        """Return an import's warnings about new records that keep to the rules."""
        return []

    def implying(self, given: Batch) -> set[int]:
        """Return the indexes of the rows for which `implied` has work, even if their own records do not change."""
        return set()

    def implied(self, stored: Batch) -> list[Implied]:
        """Return what else must be stored now that this batch is."""
        return []

    def inputs_naming(self, implied: Any) -> dict[str, Any]:
        """Return the inputs that would make this implied record again, if it is to follow a record to another wagon."""
        return {}

    def deletion_warning(self, record: Any) -> str | None:
        """Say what else changes if this record is deleted."""
        return None

    def deletion_refusal(self, record: Any) -> str | None:
        """Say why a record cannot be deleted, beyond other records referring to it."""
        return None


def named_fields(**fields: Field) -> dict[str, Field]:
    """Name fields that belong to no model, for `Kind.inputs`."""
    for name, each in fields.items():
        each.set_attributes_from_name(name)
    return fields


def followed(record: Any, path: str) -> Any:
    """Return the value at the end of an ORM path, or None if a step is missing."""
    for name in path.split("__"):
        record = getattr(record, name) if record is not None else None
    return record


def event_title(name: object, *details: object) -> str:
    return " · ".join([str(capfirst(str(name))), *(str(detail) for detail in details if detail)])
