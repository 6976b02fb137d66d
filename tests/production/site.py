"""Walks the demo's pages as a user would: by their links and forms."""

import io
import re
import zipfile
from collections import Counter, deque
from contextlib import contextmanager
from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import parse_qs, urljoin, urlsplit

from django.db import transaction
from django.test import Client
from django.urls import Resolver404, resolve

from ercotas.core.models import User


@dataclass
class Form:
    url: str
    method: str
    values: dict = field(default_factory=dict)
    inputs: dict = field(default_factory=dict)  # each field's attributes


class Page(HTMLParser):
    def __init__(self, url, response):
        super().__init__()
        self.url, self.response, self.links, self.forms = url, response, [], []
        self._open = None
        if "html" in response.get("Content-Type", ""):
            self.feed(response.text)

    def handle_starttag(self, tag, attrs):
        attrs = dict(attrs)
        if tag == "a" and attrs.get("href", "#")[:1] in ("/", "?"):
            self.links.append(urljoin(self.url, attrs["href"]).partition("#")[0])
        elif tag == "form":
            self.forms.append(
                Form(urljoin(self.url, attrs.get("action")), attrs.get("method", "get").lower())
            )
        elif tag == "option" and self._open:
            values, name = self.forms[-1].values, self._open
            if "selected" in attrs or (not values[name] and "required" in self.forms[-1].inputs[name]):
                values[name] = attrs.get("value") or ""
        elif tag in ("input", "select", "textarea") and self.forms and (name := attrs.get("name")):
            kind = attrs.setdefault("type", "text" if tag == "input" else tag)
            self.forms[-1].inputs[name] = attrs
            self._open = name if tag != "input" else None
            if kind not in ("checkbox", "radio", "file", "submit") or {"checked", "required"} & set(attrs):
                self.forms[-1].values[name] = attrs.get("value") or ("on" if kind == "checkbox" else "")

    def handle_endtag(self, tag):
        if tag in ("select", "textarea"):
            self._open = None

    def handle_data(self, data):
        if self._open and self.lasttag == "textarea":
            self.forms[-1].values[self._open] += data.lstrip("\n")


def logged_in(username):
    client = Client(raise_request_exception=False)
    client.force_login(User.objects.get(username=username))
    return client


def route(url):
    try:
        return resolve(urlsplit(url).path).view_name
    except Resolver404:
        return None


def walk(client, *, each=2, exports=False):
    """The pages that links lead to from the home page, up to `each` of a kind."""
    waiting, seen, counts = deque(["/"]), {"/"}, Counter()
    while waiting:
        url = waiting.popleft()
        page = Page(url, client.get(url, follow=True))
        yield page
        for link in page.links:
            name, query = route(link), parse_qs(urlsplit(link).query)
            if not name or link in seen or ("export" in query and not exports):
                continue
            if any(re.search(r"sort$|page$|^[op]$|__|_changelist|_popup", key) for key in query):
                continue
            kind = (name, *query.get("export", ()), "name" in query)
            # A term or a day offers other steps in each of its states.
            if counts[kind] < (1 if "admin" in name or "export" in query else 8 if _is_hub(name) else each):
                counts[kind] += 1
                seen.add(link)
                waiting.append(link)


def _is_hub(name):
    return name in ("ers:term", "rrs:day")


def worksheets(content):
    with zipfile.ZipFile(io.BytesIO(content)) as book:
        return "".join(book.read(name).decode() for name in book.namelist() if name.startswith("xl/"))


@contextmanager
def undone():
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
