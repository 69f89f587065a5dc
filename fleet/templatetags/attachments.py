from typing import Any

from django import template

from fleet.attachments import contents, transfer

register = template.Library()


@register.inclusion_tag("claims/attachments.html", takes_context=True)
def attachments(context: template.Context, record: Any) -> dict[str, Any]:
    """The panel of a stored record's files."""
    return {
        "files": record.attachments.order_by("id"),
        "column": record.attachments.field.name,
        "record": record,
        "perms": context["perms"],
        "most_bytes": contents.MOST_BYTES,
        "most_megabytes": contents.MOST_MEGABYTES,
        "too_large": transfer.too_large(),
    }
