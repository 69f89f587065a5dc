"""Who may do what. Views ask for Django permissions; a user's role answers."""

from django.db import models
from django.utils.translation import gettext_lazy as _


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer", _("viewer")
    CLERK = "clerk", _("clerk")
    ENGINEER = "engineer", _("engineer")
    ADMIN = "admin", _("administrator")


def _writing(*records: str) -> list[str]:
    return [f"fleet.{action}_{record}" for record in records for action in ("add", "change", "delete")]


LEAST_ROLE = {
    **dict.fromkeys(_writing("wagon", "reading", "failurecard", "plannedrepair", "idleperiod"), Role.CLERK),
    **dict.fromkeys(_writing("wagonmodel", "component", "faultcode"), Role.ENGINEER),
    **dict.fromkeys(["fleet.exclude_failurecard", "fleet.undo_import"], Role.ENGINEER),
}


def allows(role: Role, permission: str) -> bool:
    """Every role reads the records; what the table does not name is the administrator's."""
    if permission.startswith("fleet.view_"):
        return True
    return Role.values.index(role) >= Role.values.index(LEAST_ROLE.get(permission, Role.ADMIN))
