"""Turning away a request that is too large, unreadable or too frequent, before it costs anything."""

import threading
import time
from collections import Counter, OrderedDict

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
MOST_CREDENTIALS = 10_000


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

    def move_one(self, source: object, target: object, limit: int) -> None:
        """Count a request under another key, if that one is still within the limit."""
        with self.lock:
            if self.counts[hash(source)] and self.counts[hash(target)] < limit:
                self.counts[hash(source)] -= 1
                self.counts[hash(target)] += 1


class Identities:
    """The token or session that each request's credentials proved to be. The one unused longest is forgotten."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.known: OrderedDict[int, object] = OrderedDict()

    def of(self, credentials: int) -> object:
        return self.known.get(credentials)

    def learn(self, credentials: int, identity: object) -> None:
        with self.lock:
            self.known.pop(credentials, None)
            if identity:
                self.known[credentials] = identity
            if len(self.known) > MOST_CREDENTIALS:
                self.known.popitem(last=False)


def _verified(request: HttpRequest) -> object:
    """Return the token or session that let an answered request in, if any. This makes no query."""
    if token := getattr(request, "auth", None):
        return "token", token.pk
    user = getattr(request, "_cached_user", None)
    return ("session", request.session.session_key) if user and user.is_authenticated else None


def limit_requests(get_response: Handler) -> Handler:
    tally, identities = Tally(), Identities()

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
        # A client can make up any number of tokens and cookies, so it counts by address until they have let it in.
        session = request.COOKIES.get(settings.SESSION_COOKIE_NAME, "")
        credentials = hash((request.headers.get("Authorization", ""), session))
        address, identity = request.META.get("REMOTE_ADDR"), identities.of(credentials)
        client = (address, route) if route else identity or address
        if seconds := tally.seconds_to_wait(client, COSTLY[route] if route else settings.RATE_LIMIT):
            return errors.too_often(request, seconds)
        response = get_response(request)
        verified = _verified(request)
        identities.learn(credentials, verified)
        if verified and client == address:
            tally.move_one(address, verified, settings.RATE_LIMIT)
        return response

    return middleware
