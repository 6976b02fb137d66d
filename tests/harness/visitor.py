"""A person at a running site, over plain HTTP. Any answer of 400 or more raises."""

import re
import secrets
from http.cookiejar import CookieJar
from typing import NamedTuple
from urllib.parse import urlsplit
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test.client import encode_multipart


class Page(NamedTuple):
    path: str
    text: str

    def link(self, pattern):
        found = re.search(rf'="({pattern})"', self.text)
        assert found, f"{self.path} has no link like {pattern}:\n{self.text}"
        return found[1]


class Visitor:
    def __init__(self, address):
        self.address, self.cookies = address, CookieJar()
        self.opener = build_opener(ProxyHandler({}), HTTPCookieProcessor(self.cookies))

    def get(self, path):
        return self._open(Request(self.address + path))

    def post(self, path, fields=()):
        """A value that is bytes goes as a CSV file."""
        sent = {
            name: SimpleUploadedFile("upload.csv", value) if isinstance(value, bytes) else value
            for name, value in dict(fields).items()
        }
        boundary = secrets.token_hex()
        headers = {
            "Content-Type": f"multipart/form-data; boundary={boundary}",
            "X-CSRFToken": next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken"),
        }
        return self._open(Request(self.address + path, encode_multipart(boundary, sent), headers))

    def log_in(self, username, password):
        self.get("/login/")
        assert self.post("/login/", {"username": username, "password": password}).path == "/"
        return self

    def _open(self, request):
        with self.opener.open(request, timeout=120) as response:
            return Page(urlsplit(response.url).path, response.read().decode())
