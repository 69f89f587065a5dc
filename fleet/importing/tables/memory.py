"""The meanings that users give to headings and to values: for one import, or remembered for the office."""

from fleet.importing.files.sheet import tidy
from fleet.importing.report import IGNORE, LONGEST_MEANING, Options
from fleet.importing.tables.headings import Vocabulary, key_of, own_names, usual_meaning, value_key
from fleet.importing.tables.layout import Layout
from fleet.importing.tables.meanings import fields_of
from fleet.importing.values.choices import choices_of
from fleet.kinds import KINDS, Kind
from fleet.models import RememberedHeading


def control_of(kind: Kind, key: str) -> str:
    """Sheets of one kind share a heading's control, so twelve months are remapped at once."""
    return f"column:{kind.name}:{key}"


def value_control_of(kind: Kind, key: str, text: str) -> str:
    return f"value:{kind.name}:{value_key(key, text)}"


def vocabulary_for(options: Options) -> Vocabulary:
    stored = RememberedHeading.objects.values_list("kind", "heading", "meaning")
    given = {_key(heading): meaning for heading, meaning in options.columns.items()}
    for heading, meanings in options.values.items():
        given |= {value_key(_key(heading), text): meaning for text, meaning in meanings.items()}
    told = {(kind.name, key): meaning for kind in KINDS for key, meaning in given.items()}
    for control, meaning in options.answers.items():
        topic, *about = control.split(":", 2)
        if topic in ("column", "value") and len(about) == 2:
            told[about[0], about[1]] = tidy(meaning)[:LONGEST_MEANING]
    return Vocabulary({(kind, heading): meaning for kind, heading, meaning in stored}, told)


def _key(heading: str) -> str:
    return heading.upper() if heading[:1] == "#" and heading[1:].isalpha() else key_of(heading)


def remember(layout: Layout, options: Options) -> None:
    """Keep what the user chose on the preview. Relsite's own headings keep their meaning, or exports would not load."""
    kind = layout.kind
    for index, (heading, key) in enumerate(zip(layout.table.headings, layout.table.keys, strict=True)):
        if key[0] == "#":
            continue
        given, meaning = layout.given[index], layout.meanings[index]
        if given and control_of(kind, key) in options.answers and key not in own_names(kind):
            _keep(kind, key, None if given == IGNORE and not usual_meaning(kind, heading) else given)
        # An export writes a choice in words, so the office's own codes for choices do it no harm.
        if meaning and (key not in own_names(kind) or choices_of(fields_of(kind)[meaning.column])):
            for value, answer in layout.values[index].items():
                if value_control_of(kind, key, value) in options.answers:
                    _keep(kind, value_key(key, value), answer)


def _keep(kind: Kind, key: str, meaning: str | None) -> None:
    if meaning is None:
        RememberedHeading.objects.filter(kind=kind.name, heading=key).delete()
    else:
        RememberedHeading.objects.update_or_create(kind=kind.name, heading=key, defaults={"meaning": meaning})
