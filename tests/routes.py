"""Every route of the site, and who may use it. A new route needs a line here, or test_routes.py fails."""

import re

from django.urls import URLResolver, get_resolver

from analysis.registry import STUDIES
from analysis.registry.calculators import CALCULATORS
from analysis.saved.answering import answer
from analysis.saved.models import SavedResult
from analysis.saved.storing import store
from fleet.history import journal
from fleet.kinds import KINDS
from relsite.accounts.models import Token, User
from relsite.backups import folder

ROLES = ANYONE, VIEWER, CLERK, ENGINEER, ADMIN = "anyone", "viewer", "clerk", "engineer", "admin"
READ = {"GET": VIEWER}


def form(role):
    return {"GET": role, "POST": role}


# For each route, the methods that it is for, with the least role of each.
ACCESS = {
    "/healthz/": {"GET": ANYONE},
    "/language/": form(ANYONE),
    "/setup/": form(ANYONE),
    "/login/": form(ANYONE),
    "/logout/": {"POST": VIEWER},
    "/password/": form(VIEWER),
    "/": READ,
    "/wagons/<pk>/": READ,
    "/analysis/cards/": READ,
    "/calculators/": READ,
    **{f"/reports/{end}": READ for end in ("", "model/", "maker-cards/", "misuse-cards/", "cards/")},
    "/reports/wagon-months/": READ,
    **{f"/api/v1/reports/{end}": READ for end in ("model/", "model/workbook/", "wagon-months/")},
    **{f"/api/v1/reports/{name}-cards/": READ for name in ("maker", "misuse")},
    **{f"/saved-results/{end}": READ for end in ("", "<pk>/", "<pk>/cards/", "<pk>/today/")},
    "/saved-results/new/": form(CLERK),
    **{f"/saved-results/<pk>/{end}/": {"POST": ENGINEER} for end in ("approve", "delete")},
    "/card-hints/": READ,
    "/records/wagons/<pk>/merge/": form(ENGINEER),
    "/records/failure-cards/blank/": READ,
    "/records/failure-cards/stops/": READ | {"POST": ENGINEER},
    "/records/fault-codes/missing/": READ | {"POST": ENGINEER},
    "/records/failure-cards/<pk>/claim/": {"POST": CLERK},
    **{f"/records/claims/<pk>/{name}/": READ for name in ("act", "letter")},
    "/records/corrective-actions/<pk>/treated/": form(ENGINEER),
    **{f"/{start}/attachments/upload/": {"POST": CLERK} for start in ("records", "api/v1")},
    **{f"/{start}/attachments/<pk>/file/": READ for start in ("records", "api/v1")},
    "/records/attachments/<pk>/preview/": READ,
    "/search/": READ,
    "/changes/": READ,
    "/changes/<pk>/": READ,
    "/imports/": READ,
    "/imports/<pk>/undo/": form(ENGINEER),
    "/import/": form(CLERK),
    "/import/faults/": {"POST": CLERK},
    "/import/progress/": {"GET": CLERK},
    "/settings/": form(ADMIN),
    "/settings/remove-demo/": {"POST": ADMIN},
    "/settings/users/": {"GET": ADMIN},
    "/settings/users/new/": form(ADMIN),
    "/settings/users/<pk>/": form(ADMIN),
    "/settings/users/<pk>/unlock/": {"POST": ADMIN},
    "/settings/tokens/": form(ADMIN),
    "/settings/tokens/<pk>/revoke/": {"POST": ADMIN},
    "/settings/mail/": form(ADMIN),
    "/notifications/": form(VIEWER),
    "/settings/backups/": form(ADMIN),
    "/settings/backups/restore/": form(ADMIN),
    "/settings/backups/<name>/": {"GET": ADMIN},
    "/settings/backups/<name>/restore/": form(ADMIN),
    "/api/v1/schema/": READ,
    "/api/v1/docs/": READ,
    "/api/v1/imports/": {"POST": CLERK},
    "/api/v1/wagons/<pk>/merge/": {"POST": ENGINEER},
    "/api/v1/past-imports/": READ,
    "/api/v1/past-imports/<pk>/": READ,
    "/api/v1/past-imports/<pk>/undo/": {"POST": ENGINEER},
    "/api/v1/changes/": READ,
    "/api/v1/saved-results/": READ | {"POST": CLERK},
    "/api/v1/saved-results/<pk>/": READ | {"DELETE": ENGINEER},
    **{f"/api/v1/saved-results/<pk>/{end}/": READ for end in ("cards", "today")},
    "/api/v1/saved-results/<pk>/approve/": {"POST": ENGINEER},
    "/api/v1/<route>/": {},
}
for study in STUDIES:
    for start in ("", "/api/v1"):
        ACCESS |= {f"{start}/analysis/{study.name}/{end}": READ for end in ("", "workbook/")}
for calculator in CALCULATORS:
    ACCESS |= {f"/calculators/{calculator.name}/": form(VIEWER), f"/api/v1/calc/{calculator.name}/": {"POST": VIEWER}}
for kind in KINDS:
    writer, pages, api = (
        kind.least_role,
        f"/records/{kind.route}",
        f"/api/v1/{kind.route}",
    )
    ACCESS |= {
        f"/import/templates/{kind.route}/": {"GET": CLERK},
        **{f"{pages}/{end}": READ for end in ("", "export.csv", "export.xlsx", "deleted/", "<pk>/history/")},
        f"{pages}/new/": form(writer),
        f"{pages}/<pk>/": READ | {"POST": writer},
        f"{pages}/<pk>/delete/": form(writer),
        f"{pages}/<pk>/restore/": {"POST": writer},
        **{f"{api}/{end}": READ for end in ("export/", "deleted/", "<pk>/history/")},
        f"{api}/": READ | {"POST": writer},
        f"{api}/<pk>/": READ | dict.fromkeys(["PUT", "PATCH", "DELETE"], writer),
        f"{api}/<pk>/restore/": {"POST": writer},
    }


def routes(patterns=None, prefix="/"):
    """The routes that the site has, spelled as above."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        text = prefix + re.sub(r"\(\?P(<\w+>).*?\)", r"\1", str(each.pattern)).strip("^$")
        if isinstance(each, URLResolver):
            yield from routes(each.url_patterns, text)
        else:
            text = re.sub(r"<\w+:", "<", text)
            yield from {text.replace("<kind>", kind.route) for kind in KINDS}


def address(route):
    """The route with the id or the name of something that is stored."""
    if "<name>" in route:
        return route.replace("<name>", folder.listed()[-1].path.name)
    if "/saved-results/<pk>" in route:
        saved = SavedResult.objects.first() or store(answer("indicators", {}), "chief")
        return route.replace("<pk>", str(saved.pk))
    if "<pk>" in route:
        stored = {f"/{kind.route}/": kind.model.objects for kind in KINDS}
        stored |= {"/users/": User.objects, "/tokens/": Token.objects}
        records = next((records for part, records in stored.items() if part in route), None) or journal.imports()
        return route.replace("<pk>", str(records.order_by("pk").first().pk))
    return route.replace("<route>", "nowhere")
