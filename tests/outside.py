"""What an office may put around Relsite, on loopback: a PostgreSQL of its own, and an HTTPS proxy."""

import http.client
import itertools
import re
import shutil
import ssl
import subprocess
import threading
from contextlib import contextmanager
from http.cookies import SimpleCookie
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import urlencode, urlsplit

import psycopg
import pytest

from relsite.database.embedded import PROGRAMS, EmbeddedDatabase
from tests.running import free_port

PASSWORD = "hush-of-the-database"


class OutsideDatabase(EmbeddedDatabase):
    """PostgreSQL 18, later than the embedded one, with odd settings. Relsite's user is no superuser there."""

    programs = PROGRAMS.parent.with_name("pginstall18") / "bin"

    def __init__(self, home):
        super().__init__(home)
        self.port, self.names = free_port(), (f"office{count}" for count in itertools.count())

    def _choose_port(self):
        return self.port

    def stop(self):
        self._stop()

    def new_url(self):
        name = next(self.names)
        address = {"host": "127.0.0.1", "port": self.port, "user": "relsite", "password": self.password}
        with psycopg.connect(**address, autocommit=True) as server:
            assert server.info.server_version // 10000 == 18
            server.execute(f"CREATE ROLE {name} LOGIN PASSWORD '{PASSWORD}'")
            server.execute(f"CREATE DATABASE {name} OWNER {name}")
            server.execute(f"ALTER DATABASE {name} SET DateStyle = 'ISO, DMY'")
            server.execute(f"ALTER DATABASE {name} SET timezone = 'Asia/Tokyo'")
        return f"postgresql://{name}:{PASSWORD}@127.0.0.1:{self.port}/{name}"


class Forwarding(BaseHTTPRequestHandler):
    """Does what the nginx lines in the manual do: each request goes to the next process."""

    def do_GET(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        hops = [*self.headers.get_all("X-Forwarded-For", []), self.client_address[0]]
        headers = dict(self.headers) | {"X-Forwarded-For": ", ".join(hops), "X-Forwarded-Proto": "https"}
        upstream = http.client.HTTPConnection(urlsplit(next(self.server.upstreams)).netloc, timeout=60)
        upstream.request(self.command, self.path, body, headers)
        answer = upstream.getresponse()
        self.send_response_only(answer.status)
        for name, value in answer.getheaders():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(answer.read())
        upstream.close()

    do_POST = do_GET


def tls_server(folder):
    """Return the TLS context of a server on loopback, and the file of its self-signed certificate."""
    if not shutil.which("openssl"):
        pytest.skip("openssl is not on PATH")
    key, certificate = folder / "key.pem", folder / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -days 2 -subj /CN=office -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(["openssl", *request.split(), "-keyout", key, "-out", certificate], check=True, capture_output=True)
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(certificate, key)
    return context, certificate


@contextmanager
def https_proxy(folder):
    """Set `upstreams` on what it gives; `trust` is the TLS context of a client that knows its certificate."""
    context, certificate = tls_server(folder)
    with ThreadingHTTPServer(("127.0.0.1", 0), Forwarding) as proxy:
        proxy.socket = context.wrap_socket(proxy.socket, server_side=True)
        proxy.address = f"https://127.0.0.1:{proxy.server_port}"
        proxy.trust = ssl.create_default_context(cafile=certificate)
        threading.Thread(target=proxy.serve_forever, daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.shutdown()


class Visitor:
    """Someone with cookies, at a loopback address of their own."""

    def __init__(self, address, source="127.0.0.1", trust=None):
        self.address, self.source, self.trust, self.cookies = address, source, trust, SimpleCookie()

    def open(self, path, form=None, headers=None):
        place, options = urlsplit(self.address).netloc, {"source_address": (self.source, 0), "timeout": 60}
        if self.trust:
            line = http.client.HTTPSConnection(place, context=self.trust, **options)
        else:
            line = http.client.HTTPConnection(place, **options)
        sent = {"Cookie": "; ".join(f"{name}={each.value}" for name, each in self.cookies.items())}
        if form:
            sent |= {"Origin": self.address, "Content-Type": "application/x-www-form-urlencoded"}
        line.request("POST" if form else "GET", path, form and urlencode(form), sent | (headers or {}))
        answer = line.getresponse()
        answer.text = answer.read().decode()
        line.close()
        for cookie in answer.headers.get_all("Set-Cookie", []):
            self.cookies.load(cookie)
        return answer

    def submit(self, path, headers=None, **typed):
        hidden = dict(re.findall(r'<input type="hidden" name="(\w+)" value="([^"]*)"', self.open(path).text))
        return self.open(path, hidden | typed, headers)
