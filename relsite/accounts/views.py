from typing import Any

from django.contrib import messages
from django.contrib.auth import login, views
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _

from relsite.accounts import first_administrator
from relsite.accounts.forms import FirstAdministratorForm, LoginForm, PasswordChangeForm
from relsite.accounts.models import User
from relsite.accounts.roles import Role
from relsite.returning import is_own_page


@login_not_required
def setup(request: HttpRequest) -> HttpResponse:
    if not first_administrator.is_needed():
        return redirect("login")
    form = FirstAdministratorForm(
        request.POST or None, instance=User(role=Role.ADMIN), initial={"code": request.GET.get("code")}
    )
    if form.is_valid():
        login(request, form.save(), "django.contrib.auth.backends.ModelBackend")
        return redirect("dashboard")
    return render(request, "accounts/setup.html", {"form": form})


class LoginView(views.LoginView):
    template_name = "accounts/login.html"
    form_class = LoginForm

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        return redirect("setup") if first_administrator.is_needed() else super().get(request, *args, **kwargs)

    def get_redirect_url(self, *args: Any) -> str:
        address = self.request.POST.get("next", self.request.GET.get("next", ""))
        return address if is_own_page(address) else super().get_redirect_url(*args)


class PasswordChangeView(views.PasswordChangeView):
    template_name = "accounts/password.html"
    form_class = PasswordChangeForm
    success_url = reverse_lazy("dashboard")

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, _("Your password is changed."))
        return super().form_valid(form)
