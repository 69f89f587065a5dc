"""Turning away a request that is too large, unreadable or too frequent, before it costs anything."""

import threading
import time
from collections import Counter

from django.conf import settings
from django.http import HttpRequest, HttpResponseBase, HttpResponseNotAllowed

from relsite import errors
from relsite.health import Handler

PAGE_METHODS = ("GET", "HEAD", "POST")
# Requests a minute, from one client to one process. Every other route comes under settings.RATE_LIMIT.
COSTLY = {
    ("POST", "/login/"): 120,  # a password's hash is slow by design
    ("POST", "/password/"): 20,
    ("POST", "/settings/backups/"): 20,
    ("GET", "/api/v1/schema/"): 120,
}


class Tally:
    """Requests in the minute that is running. Each minute starts empty, so no flood of clients can fill the memory."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.counts: Counter[int] = Counter()
        self.ends = 0.0

    def seconds_to_wait(self, key: object, limit: int) -> int:
        with self.lock:
            now = time.monotonic()
            if now >= self.ends:
                self.counts, self.ends = Counter(), now + 60
            self.counts[hash(key)] += 1
            return int(self.ends - now) + 1 if self.counts[hash(key)] > limit else 0


def limit_requests(get_response: Handler) -> Handler:
    tally = Tally()

    def middleware(request: HttpRequest) -> HttpResponseBase:
        length = int(request.META.get("CONTENT_LENGTH") or 0)  # waitress has checked it, and sets it for chunks too
        if length > settings.DATA_UPLOAD_MAX_MEMORY_SIZE and request.content_type != "multipart/form-data":
            return errors.too_large(request)
        if "\0" in request.path or "%00" in request.META.get("QUERY_STRING", ""):  # PostgreSQL cannot hold it
            return errors.bad_request(request)
        if request.method not in PAGE_METHODS and not request.path.startswith("/api/"):
            return HttpResponseNotAllowed(PAGE_METHODS)
        method = "GET" if request.method == "HEAD" else request.method
        route = next((each for each in COSTLY if method == each[0] and request.path.startswith(each[1])), None)
        # Costly routes count by address alone, since a client can make up any number of tokens and cookies.
        credentials = request.headers.get("Authorization") or request.COOKIES.get(settings.SESSION_COOKIE_NAME)
        client = (request.META.get("REMOTE_ADDR"), route or credentials)
        if seconds := tally.seconds_to_wait(client, COSTLY[route] if route else settings.RATE_LIMIT):
            return errors.too_often(request, seconds)
        return get_response(request)

    return middleware
