"""The meanings that users give to headings: for one import, or remembered for the office."""

from fleet.importing.report import IGNORE, Options
from fleet.importing.tables.headings import Vocabulary, key_of, own_names, usual_meaning
from fleet.importing.tables.layout import Layout
from fleet.kinds import KINDS, Kind
from fleet.models import RememberedHeading


def control_of(kind: Kind, key: str) -> str:
    """Sheets of one kind share a heading's control, so twelve months are remapped at once."""
    return f"column:{kind.name}:{key}"


def vocabulary_for(options: Options) -> Vocabulary:
    stored = RememberedHeading.objects.values_list("kind", "heading", "meaning")
    told = {
        (kind.name, heading.upper() if heading[:1] == "#" and heading[1:].isalpha() else key_of(heading)): meaning
        for kind in KINDS
        for heading, meaning in options.columns.items()
    }
    for control, meaning in options.answers.items():
        topic, *about = control.split(":", 2)
        if topic == "column" and len(about) == 2:
            told[about[0], about[1]] = meaning
    return Vocabulary({(kind, heading): meaning for kind, heading, meaning in stored}, told)


def remember(layout: Layout, options: Options) -> None:
    """Keep what the user chose on the preview. Relsite's own headings keep their meaning, or exports would not load."""
    kind = layout.kind
    for heading, key, given in zip(layout.table.headings, layout.table.keys, layout.given, strict=True):
        if not given or control_of(kind, key) not in options.answers or key[0] == "#" or key in own_names(kind):
            continue
        usual = usual_meaning(kind, heading)
        if given == IGNORE and not usual:
            RememberedHeading.objects.filter(kind=kind.name, heading=key).delete()
        else:
            RememberedHeading.objects.update_or_create(kind=kind.name, heading=key, defaults={"meaning": given})
