"""The `relsite` command, with one more route: an authenticated request that does nothing.

It computes nothing in the background unless BENCHMARK_WARMING is set, or no page could be timed cold.
"""

import os
import sys

from relsite import cli

cli.set_up_django()

from django.urls import path  # noqa: E402
from rest_framework.decorators import api_view  # noqa: E402
from rest_framework.response import Response  # noqa: E402

from analysis.api import urls  # noqa: E402
from relsite import warming  # noqa: E402

if not os.environ.get("BENCHMARK_WARMING"):
    warming.steps = lambda: iter(())  # type: ignore[attr-defined]
urls.urlpatterns.insert(0, path("nothing/", api_view()(lambda request: Response({}))))
sys.exit(cli.main())
