"""The main menu, and the tabs of its sections. A study gets its tab from its group in the registry."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

from django import template
from django.urls import reverse
from django.utils.translation import gettext as _

from analysis.registry import Study, causes, claims, plans, records, reliability, reports

register = template.Library()


@dataclass(frozen=True)
class Link:
    title: str
    path: str
    covers: tuple[str, ...] = ()  # the beginnings of other paths that belong to it
    permission: str = ""
    query: str = ""
    views: tuple["Link", ...] = ()  # where a tab holds several pages; it opens on the first

    @property
    def url(self) -> str:
        return f"{self.path}?{self.query}" if self.query else self.path

    def match(self, path: str) -> int:
        """Return the length of the longest of its paths with which this one begins."""
        paths = (self.path, *self.covers, *(view.path for view in self.views))
        own = (each for each in paths if path == each or (each != "/" and path.startswith(each)))
        return max(map(len, own), default=0)


@dataclass(frozen=True)
class Section:
    title: str
    tabs: list[Link]  # the section opens on the first


@dataclass(frozen=True)
class Menu:
    sections: list[Section]
    section: Section | None
    tab: Link | None


@register.simple_tag(takes_context=True)
def main_menu(context: template.Context) -> Menu:
    """On a study's page, the links to other studies keep its selection."""
    request: Any = context["request"]
    sections = []
    for section in _sections(context.get("tab_queries") or {}):
        if tabs := [tab for tab in section.tabs if not tab.permission or request.user.has_perm(tab.permission)]:
            sections.append(replace(section, tabs=tabs))
    pairs = [(section, tab) for section in sections for tab in section.tabs]
    section, tab = max(pairs, key=lambda pair: pair[1].match(request.path))
    return Menu(sections, section, tab) if tab.match(request.path) else Menu(sections, None, None)


def _sections(queries: dict[str, str]) -> list[Section]:
    def tabs(studies: Iterable[Study]) -> list[Link]:
        return [Link(each.tab_title, reverse(each.name), query=queries.get(each.name, "")) for each in studies]

    def listed(route: str) -> str:
        return reverse("list", args=[route])

    def merged(views: dict[Study, str]) -> Link:
        links = tabs(views)
        titled = (replace(link, title=title) for link, title in zip(links, views.values(), strict=True))
        return replace(links[0], views=tuple(titled))

    figures = [each for each in reliability.STUDIES if each is not reliability.OVERHAUL]
    warranty, *effects = tabs(claims.STUDIES)
    may_add = "fleet.add_failurecard"
    return [
        Section(_("Today"), [Link(_("Today"), reverse("dashboard"))]),
        Section(_("Reliability"), tabs([*figures, *causes.STUDIES])),
        Section(
            _("Repairs"),
            [
                merged({plans.DUE: _("By the norms"), plans.OVERHAULS: _("Overhauls by the optimum")}),
                merged({plans.STRATEGY: _("Whole schedule"), reliability.OVERHAUL: reliability.OVERHAUL.tab_title}),
                *tabs(each for each in plans.STUDIES if each not in (plans.DUE, plans.OVERHAULS, plans.STRATEGY)),
            ],
        ),
        Section(
            _("Claims"),
            [
                warranty,
                Link(_("Claims"), listed("claims")),
                Link(_("Corrective actions"), listed("corrective-actions"), (listed("modifications"),)),
                *effects,
            ],
        ),
        Section(
            _("Reports"),
            [
                # These take over no dates, so that they open on last month.
                *(Link(each.tab_title, reverse(each.name)) for each in reports.STUDIES),
                Link(_("Other reports"), reverse("reports")),
                Link(_("Saved results"), reverse("saved-results")),
            ],
        ),
        Section(
            _("Records"),
            [
                Link(_("Lists"), listed("failure-cards"), ("/records/", "/wagons/")),
                Link(_("Import"), reverse("import"), permission=may_add),
                *tabs(records.STUDIES),
                Link(_("History"), reverse("changes"), (reverse("imports"),)),
            ],
        ),
        Section(_("New card"), [Link(_("New card"), reverse("add", args=["failure-cards"]), permission=may_add)]),
        Section(
            _("More"),
            [
                Link(_("Calculators"), reverse("calculators")),
                Link("API", reverse("api-docs")),
                Link(_("Notifications"), reverse("notifications")),
                Link(_("Settings"), reverse("settings"), permission="fleet.change_office"),
            ],
        ),
    ]
