"""Lock-outs after repeated wrong passwords. django-axes counts them, in the database, so all processes agree."""

from typing import Any

from axes.models import AccessAttempt
from django.conf import settings
from django.db.models import Sum
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext as _

from relsite import errors


def locked_out(request: HttpRequest, response: HttpResponse | None = None, credentials: Any = None) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    advice = _("Try again in %(minutes)s minutes, or ask an administrator to lift the lock.")
    return errors.refusal(request, 429, _("Too many wrong passwords"), advice % {"minutes": seconds // 60}, seconds)


def locked_names() -> set[str]:
    recent = AccessAttempt.objects.filter(attempt_time__gte=timezone.now() - settings.AXES_COOLOFF_TIME)
    totals = recent.values("username", "ip_address").annotate(failures=Sum("failures_since_start"))
    return {str(each["username"]) for each in totals.filter(failures__gte=settings.AXES_FAILURE_LIMIT)}


def lift(name: str) -> None:
    AccessAttempt.objects.filter(username=name).delete()
