"""Which groups a comparison takes, and what they are called."""

from typing import Any

import numpy as np
from django.http import Http404
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from rest_framework.exceptions import ValidationError

from analysis.observation.groups import OTHERS, By, Grouped
from analysis.studies import notes
from analysis.studies.notes import Note, first_few
from fleet import membership
from fleet.names import folded

MOST_GROUPS = 60
MOST_NAMED = 10
SEASON_NAMES = {"winter": _("winter"), "spring": _("spring"), "summer": _("summer"), "autumn": _("autumn")}

notes.declare(
    warnings={
        "groups_cut": _("Only the %(shown)s most observed of %(count)s groups are compared. Name others under Groups."),
    }
)


class UnknownGroup(ValidationError):
    def __init__(self, message: str) -> None:
        super().__init__({"groups": [message]})


class UnknownModel(UnknownGroup, Http404):
    """A page shows it beside its field. Over the API it is a 404, as any unknown model is."""


def group_label(name: str, by: By) -> Any:
    if by == "group" and name == OTHERS:
        return _("all other wagons")
    return SEASON_NAMES[name] if by == "season" else name


def chosen_groups(found: Grouped, by: By, names: str | None) -> tuple[list[int], list[Note]]:
    """The places of the groups in a list of `names`; with none, of those most observed."""
    return (_named(names, found.names, by), []) if names else _most_observed(found, by)


def named_groups(text: str) -> list[str]:
    """Return the own groups, owners and home depots in a list. One is enough, since the other wagons are a group."""
    known = [*membership.groups().shown, OTHERS]
    return [known[place] for place in _named(text, known, "group", least=1)]


def _named(text: str, names: list[str], by: By, least: int = 2) -> list[int]:
    """The places of the groups in a list. A name may have commas of its own, so the longest that fits is taken."""

    def parts(name: str) -> tuple[str, ...]:
        return tuple(filter(None, map(folded, name.split(","))))

    known = {
        parts(spelling): place for place, name in enumerate(names) for spelling in (name, str(group_label(name, by)))
    }
    left, longest = parts(text), max(map(len, known), default=0)
    chosen: list[int] = []
    while left:
        length = next((length for length in range(longest, 0, -1) if left[:length] in known), 0)
        if not length:
            listed = first_few(sorted(str(group_label(name, by)) for name in names), MOST_NAMED)
            message = gettext("There is no group “%(name)s” here. The groups are: %(names)s.")
            error = UnknownModel if by == "model" else UnknownGroup
            raise error(message % {"name": left[0], "names": listed or "—"})
        chosen.append(known[left[:length]])
        left = left[length:]
    if len(set(chosen)) < len(chosen) or not least <= len(chosen) <= MOST_GROUPS:
        message = gettext("Name from 2 to %(most)s different groups.") % {"most": MOST_GROUPS}
        raise ValidationError({"groups": [message]})
    return chosen


def _most_observed(found: Grouped, by: By) -> tuple[list[int], list[Note]]:
    observed = np.argsort(-found.exposure, kind="stable")[: np.count_nonzero(found.exposure)].tolist()
    cut = [Note("groups_cut", {"shown": MOST_GROUPS, "count": len(observed)})] if len(observed) > MOST_GROUPS else []
    chosen = sorted(observed[:MOST_GROUPS], key=lambda place: place if by == "season" else folded(found.names[place]))
    return chosen, cut
