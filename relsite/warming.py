"""Running the pages' background work whenever the records or the date have changed."""

import logging
import re
import threading
import time
from contextlib import suppress

from django.conf import settings
from django.http import Http404
from django.template.loader import get_template
from django.templatetags.static import static

from analysis.observation import kept
from analysis.views.warming import Step, steps
from fleet import caching, clock
from relsite.database import gate

GIVE_WAY_SECONDS = 2  # a server that is never idle still takes a step this often
LONGEST_REST_SECONDS = 30
log = logging.getLogger(__name__)


class Warmer:
    def __init__(self, idle: threading.Event, stopping: threading.Event) -> None:
        self.idle, self.stopping = idle, stopping
        self.warmed_for: object = None

    def warm_if_changed(self) -> None:
        with gate.shared():
            state = caching.whole_version(), clock.today()
        if state == self.warmed_for:
            return
        started, remaining = time.thread_time(), steps()
        self._take(caching.tidy)
        self._take(kept.drop_stale)
        while not self.stopping.is_set():
            with gate.shared():
                step = next(remaining, None)
            if not step:
                break
            self._take(step)
        if self.warmed_for is None:
            self._take(_compile_templates)
        else:
            # While records keep coming in, this leaves at least half of the time to others.
            self.stopping.wait(min(time.thread_time() - started, LONGEST_REST_SECONDS))
        self.warmed_for = state

    def _take(self, step: Step) -> None:
        """A step that fails is not tried again until the next change, unless the database was away."""
        self.idle.wait(GIVE_WAY_SECONDS)
        with gate.shared():
            try:
                with suppress(Http404):  # its model has just been deleted
                    step()
            except Exception as error:
                if gate.is_outage(error) or self.stopping.is_set():
                    raise gate.UnavailableError from error
                log.exception("A result could not be computed in the background")


def _compile_templates() -> None:
    """Also compute the addresses of their static files, each of which holds a digest of the file."""
    folder = settings.ASSETS / "templates"
    for path in folder.rglob("*.html"):
        get_template(path.relative_to(folder).as_posix())
        for name in re.findall(r"{% static ['\"](.*?)['\"]", path.read_text(encoding="utf-8")):
            static(name)
