"""The administrator's pages for users and tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.db import transaction
from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fleet.views.office import administrator_required
from relsite.accounts import lockout
from relsite.accounts.forms import TokenForm, UserForm
from relsite.accounts.models import Token, User
from relsite.accounts.roles import Role

SUBMISSIONS_REMEMBERED = 50


@administrator_required
def users(request: HttpRequest) -> HttpResponse:
    listed = User.objects.annotate(token_count=Count("tokens")).order_by("-is_active", "username")
    return render(request, "accounts/users.html", {"users": listed, "locked": lockout.locked_names()})


@administrator_required
@transaction.atomic
def user_form(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    user = get_object_or_404(User, pk=pk) if pk is not None else User()
    form = UserForm(request.POST or None, instance=user)
    if not form.is_valid():
        return render(request, "accounts/user.html", {"form": form})
    form.save()
    if form.cleaned_data["new_password"]:
        lockout.lift(user.username)
    messages.success(request, _("The user %(name)s is saved.") % {"name": user})
    if user == request.user:
        update_session_auth_hash(request, user)
    return redirect("dashboard" if user == request.user and user.role != Role.ADMIN else "users")


@administrator_required
@require_POST
def unlock(request: HttpRequest, pk: int) -> HttpResponse:
    user = get_object_or_404(User, pk=pk)
    lockout.lift(user.username)
    messages.success(request, _("%(name)s can log in again.") % {"name": user})
    return redirect("users")


@administrator_required
@never_cache
def tokens(request: HttpRequest) -> HttpResponse:
    """A new token is shown in this one answer. After a redirect it would have had to wait in a cookie or a session."""
    form, key = TokenForm(request.POST or None), None
    if form.is_valid():
        submission, answered = form.cleaned_data.pop("submission"), request.session.get("token_submissions", [])
        if submission and submission in answered:
            messages.warning(request, _("That token is already made, and was shown once. If it is lost, revoke it."))
            return redirect("tokens")
        request.session["token_submissions"] = [*answered, submission][-SUBMISSIONS_REMEMBERED:]
        form, key = TokenForm(), Token.issue(**form.cleaned_data)
    listed = Token.objects.select_related("user").order_by("-created_at")
    return render(request, "accounts/tokens.html", {"form": form, "key": key, "tokens": listed})


@administrator_required
@require_POST
def revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(Token, pk=pk).delete()
    messages.success(request, _("The token is revoked."))
    return redirect("tokens")
