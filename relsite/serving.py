"""Serving the site through waitress."""

import errno
import gc
import socket
import sys
import threading
import webbrowser
from ipaddress import ip_address

from django.conf import settings
from django.core.management import CommandError, call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from waitress.server import create_server

from relsite import chores, heap, lanes, network
from relsite.accounts import first_administrator
from relsite.console import StartupError, never_blocking, say
from relsite.database.access import running_database
from relsite.database.reserve import keep_reserve
from relsite.upgrading import migrate

MOST_CONNECTIONS = 400  # a browser keeps up to six open; select() on Windows takes 512
# A request gives up Python's lock at each query. Beside an import, it would wait the usual 5 ms to get it back.
SWITCH_SECONDS = 0.0005
BUFFERED_BYTES = 16 * 2**20  # a longer answer goes through a temporary file, which a full disk would refuse


def serve(host: str, port: int, *, demo: bool, open_browser: bool = False) -> None:
    """Serve until interrupted. The port is taken first, so that a busy one fails before anything starts."""
    heap.share_one()
    keep_reserve()  # after a full disk, the database may need its room to start
    with listening(host, port) as listener, running_database() as embedded:
        migrate()
        if demo:
            try:
                call_command("demo")
            except CommandError as error:
                raise StartupError(str(error)) from error
        names = network.own_names(listener.getsockname()[0])
        settings.ALLOWED_HOSTS += names
        address = settings.PUBLIC_URL or f"http://{names[0]}:{listener.getsockname()[1]}"
        dispatcher = lanes.Dispatcher()
        server = create_server(
            get_wsgi_application(),
            sockets=[listener],
            _dispatcher=dispatcher,
            channel_request_lookahead=1,  # keeps reading the socket, and so notices a client that has left
            outbuf_overflow=BUFFERED_BYTES,
            ident="Relsite",
            connection_limit=MOST_CONNECTIONS,
            max_request_body_size=settings.MOST_UPLOAD_BYTES,
            **network.proxy_options(),
        )
        setup_path = reverse("setup")  # loads every view, so the first request does not wait for that
        say(_("Data folder: %(folder)s") % {"folder": settings.HOME})
        say(_("Relsite is running at %(address)s. Ctrl-C stops it.") % {"address": f"{address}/"})
        if not settings.HTTPS and not ip_address(listener.getsockname()[0]).is_loopback:
            say(_("Without HTTPS, passwords and records cross the network unencrypted."))
        link = f"{address}/"
        if first_administrator.is_needed():
            link = f"{address}{setup_path}?code={first_administrator.code()}"
            say(_("To make the first administrator, open %(link)s") % {"link": link})
        if open_browser:
            threading.Thread(target=webbrowser.open, args=[link], daemon=True).start()  # it may wait for the browser
        connection.close()
        stopped = _("Stopped.")
        translation.deactivate()
        gc.freeze()  # or every full collection, in the middle of some request, would walk all the loaded modules
        sys.setswitchinterval(SWITCH_SECONDS)
        with never_blocking(), chores.running(embedded, dispatcher.idle):
            server.run()
    say(stopped)


def listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    foreign = _("%(host)s is not an address of this machine. Choose another with --host.") % {"host": host}
    try:
        # Resolved apart, since bind() reports an unknown name with a code that differs between systems.
        socket.getaddrinfo(host or None, 0, family)
    except (OSError, UnicodeError) as error:
        raise StartupError(foreign) from error
    try:
        return socket.create_server((host, port), family=family)
    except OverflowError as error:
        raise StartupError(_("A port is a number from 0 to 65535.")) from error
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            message = _("Port %(port)s is busy. Stop what uses it, or choose another with --port.")
        elif error.errno == errno.EACCES:
            message = _("Cannot serve on port %(port)s (%(reason)s). Choose another with --port.")
        elif error.errno in (errno.EADDRNOTAVAIL, errno.EINVAL):
            raise StartupError(foreign) from error
        else:
            message = _("Cannot serve on %(host)s, port %(port)s (%(reason)s).")
        reason = (error.strerror or "").partition(" (while attempting")[0]
        raise StartupError(message % {"host": host, "port": port, "reason": reason}) from error
