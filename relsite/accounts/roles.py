"""Who may do what. Views ask for Django permissions; a user's role answers."""

from functools import cache

from django.db import models
from django.utils.translation import gettext_lazy as _

from fleet.kinds import KINDS


class Role(models.TextChoices):
    """Each role may do all that those before it may."""

    VIEWER = "viewer", _("viewer")
    CLERK = "clerk", _("clerk")
    ENGINEER = "engineer", _("engineer")
    ADMIN = "admin", _("administrator")


ENGINEERS_TASKS = (
    "fleet.exclude_failurecard",
    "fleet.undo_import",
    "fleet.merge_records",
    "saved.approve_savedresult",
    "saved.delete_savedresult",
)


@cache
def least_roles() -> dict[str, Role]:
    """Return the least role that has each permission. Each kind of record declares who may write it."""
    actions = ("add", "change", "delete")
    writing = {kind.permission(action): Role(kind.least_role) for kind in KINDS for action in actions}
    return writing | dict.fromkeys(ENGINEERS_TASKS, Role.ENGINEER) | {"saved.add_savedresult": Role.CLERK}


def allows(role: Role, permission: str) -> bool:
    """Every role reads the records; what the table does not name is the administrator's."""
    if permission.startswith("fleet.view_"):
        return True
    return Role.values.index(role) >= Role.values.index(least_roles().get(permission, Role.ADMIN))
