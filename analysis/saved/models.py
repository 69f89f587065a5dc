import json
from typing import Any

from django.db import models
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

# A stored card is a list of these values. A later release may only add to the end.
CARD_COLUMNS = (
    "id",
    "number",
    "detected_at",
    "fault_code",
    "run_km",
    "restoration_hours",
    "cost",
    "run_since_repair_km",
    "month_only",
)


class JSONTextField(models.TextField[Any, Any]):
    """JSON kept as text, since jsonb would reorder its keys and respell its numbers."""

    def from_db_value(self, value: str, *_context: Any) -> Any:
        return json.loads(value)

    def get_prep_value(self, value: Any) -> str:
        return json.dumps(value, separators=(",", ":"))


class SavedResult(models.Model):
    """It refers to no other table and to no result class, so no later change of either can alter it."""

    title = models.CharField(_("title"), max_length=200)
    conclusion = models.TextField(_("conclusion"), max_length=10_000, blank=True)
    study = models.CharField(max_length=60)  # a study's name, or "calc/" and a calculator's
    inputs = JSONTextField()
    page_query = JSONTextField()  # what opens its page with these inputs; null if the page cannot hold them
    result = JSONTextField()
    cards = JSONTextField()
    names = JSONTextField()  # the study's title, by language
    pages = JSONTextField()  # the answer as HTML, by language
    release = models.CharField(max_length=40)
    author = models.TextField()
    saved_at = models.DateTimeField(default=timezone.now)
    approved_by = models.TextField(blank=True)
    approved_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.title

    @property
    def name(self) -> str:
        return self.names.get(get_language(), self.names["en"])

    @property
    def page(self) -> str:
        return self.pages.get(get_language(), self.pages["en"])

    def approve(self, engineer: str) -> bool:
        """Record the approval. Return False if it already has one."""
        unapproved = SavedResult.objects.filter(pk=self.pk, approved_at=None)
        return bool(unapproved.update(approved_by=engineer, approved_at=timezone.now()))

    def discard(self) -> bool:
        """Delete it. Return False if it is approved, and so stays."""
        return bool(SavedResult.objects.filter(pk=self.pk, approved_at=None).only("pk").delete()[0])
