"""A running server with one wagon, and an administrator who has both a token and a session."""

import http.client
import json
import re
from html import unescape
from urllib.parse import urlsplit

from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.outside import Visitor
from tests.records import as_file

PASSWORD = "a long pass phrase"
WAGON = "50000009"


class Office:
    def __init__(self, installation):
        self.installation = installation
        installation.serve()
        self.chief = Visitor(installation.address)
        code = re.search(r"code=(\w+)", installation.output)[1]
        self.chief.submit("/setup/", code=code, username="chief", password1=PASSWORD, password2=PASSWORD)
        self.token = re.search(r'class="key">(\w+)', self.chief.submit("/settings/tokens/", user=1).text)[1]
        self.load(f"number,model,built_on\n{WAGON},M,2020-01-01")

    def begin(self, path, body=None, content_type="application/json", method=None, headers=()):
        """Send a request, and return its connection without waiting for the answer."""
        line = http.client.HTTPConnection(urlsplit(self.installation.address).netloc, timeout=60)
        headers = {"Authorization": f"Token {self.token}", "Content-Type": content_type} | dict(headers)
        line.request(method or ("POST" if body else "GET"), path, body, headers)
        return line

    def send(self, method, path, data=None, **headers):
        """Return the status and the JSON of the answer."""
        answer = self.begin(path, data and json.dumps(data), method=method, headers=headers).getresponse()
        return answer.status, json.loads(answer.read() or "null")

    def begin_import(self, content, **options):
        body = encode_multipart(BOUNDARY, {"file": as_file(content), **options})
        return self.begin("/api/v1/imports/", body, MULTIPART_CONTENT)

    def begin_card(self, day):
        return self.begin("/api/v1/failure-cards/", json.dumps({"number": WAGON, "detected_at": day}))

    def load(self, content):
        assert self.begin_import(content).getresponse().status == 201

    def get(self, path):
        return self.installation.request(path, self.token)


def fields_of(page):
    """The names and values of a page's inputs, as a browser would send them."""
    inputs = (dict(re.findall(r'(\w+)="([^"]*)"', each)) for each in re.findall(r"<input[^>]*>", page.text))
    return {each["name"]: unescape(each["value"]) for each in inputs if "name" in each and "value" in each}
