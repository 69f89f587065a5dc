"""The `relsite` command, with one more route: an authenticated request that does nothing."""

import sys

from relsite import cli

cli.set_up_django()

from django.urls import path  # noqa: E402
from rest_framework.decorators import api_view  # noqa: E402
from rest_framework.response import Response  # noqa: E402

from analysis.api import urls  # noqa: E402

urls.urlpatterns.insert(0, path("nothing/", api_view()(lambda request: Response({}))))
sys.exit(cli.main())
