"""The administrator's page for the mail server, and each user's page for what they are told."""

from django.conf import settings
from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.debug import sensitive_post_parameters

from fleet.views.office import administrator_required
from relsite.accounts.models import User
from relsite.mail import smtp
from relsite.mail.forms import MailServerForm, SubscriptionForm
from relsite.mail.models import MailServer, Subscription


@administrator_required
@sensitive_post_parameters("password")
def mail_settings(request: HttpRequest) -> HttpResponse:
    server = MailServer.current()
    initial = {} if server.host else {"site_address": settings.PUBLIC_URL or request.build_absolute_uri("/")}
    form = MailServerForm(request.POST or None, instance=server, initial=initial, label_suffix="")
    if not form.is_valid():
        subscriptions = Subscription.active().select_related("user").order_by("user__username")
        return render(request, "mail/settings.html", {"form": form, "subscriptions": subscriptions})
    form.save()
    Subscription.objects.exclude(failure="").update(failure="", attempts=0, retry_at=None)
    messages.success(request, _("The settings are saved."))
    if "test" in request.POST and server.host:
        _send_test(request, server)
    return redirect("mail-settings")


def _send_test(request: HttpRequest, server: MailServer) -> None:
    own = Subscription.objects.filter(user__username=request.user.get_username()).exclude(address="").first()
    address = own.address if own else server.sender
    try:
        smtp.send(server, address, smtp.Letter(_("Relsite: a test message"), _("The mail settings work.")))
    except smtp.NotSentError as error:
        messages.error(request, _("E-mail cannot be sent: %(reason)s") % {"reason": error})
    else:
        messages.success(request, _("The server accepted a test message for %(address)s.") % {"address": address})


def notifications(request: HttpRequest) -> HttpResponse:
    user = User.objects.get(username=request.user.get_username())
    stored = Subscription.objects.filter(user=user).first()
    subscription = stored or Subscription(user=user, language=get_language() or settings.LANGUAGE_CODE)
    form = SubscriptionForm(request.POST or None, instance=subscription, label_suffix="")
    if not form.is_valid():
        return render(request, "mail/notifications.html", {"form": form, "has_server": bool(MailServer.current().host)})
    # Only the form's fields are written, since a message may be on its way.
    fresh = {"failure": "", "attempts": 0, "retry_at": None}
    Subscription.objects.update_or_create(user=user, defaults=form.cleaned_data | fresh)
    messages.success(request, _("The settings are saved."))
    return redirect("notifications")
