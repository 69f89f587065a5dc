from django.contrib import messages
from django.contrib.auth.decorators import permission_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _

from fleet.forms.treated_wagons import TreatedWagonsForm
from fleet.kinds import ACTIONS, MODIFICATIONS
from fleet.models import CorrectiveAction


@permission_required(MODIFICATIONS.permission("add"), raise_exception=True)
def treated_wagons_page(request: HttpRequest, pk: int) -> HttpResponse:
    action = get_object_or_404(CorrectiveAction, pk=pk)
    form = TreatedWagonsForm(request.POST if request.method == "POST" else None, label_suffix="")
    if (count := form.save(action, request.user.get_username())) is not None:
        messages.success(request, _("Wagons saved: %(count)s.") % {"count": count})
        return redirect("record", ACTIONS, pk)
    return render(request, "claims/treated_wagons.html", {"action": action, "form": form})
