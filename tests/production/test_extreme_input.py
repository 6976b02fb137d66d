"""The demo's every page, form and upload, given names that look like code and values that overflow."""

import csv
import io
import json
import re
from urllib.parse import parse_qs, urlsplit

import pytest
from django.apps import apps
from django.core import mail
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection, models

from ercotas import demo
from ercotas.core import notices, runs
from ercotas.core.models import Notice, Run, User
from tests.input.samples import SAMPLES
from tests.production.site import Page, logged_in, route, undone, walk, worksheets

pytestmark = [pytest.mark.production, pytest.mark.django_db]

NAME = '=1+1"><img src=x><script>alert(1)</script>'
FREE_TEXT = re.compile(
    r"(^|(?<!^pgh)_)(name|reason|note|notes|label|title|subject|body|summary|description|source)$"
)
HUGE, LONG, NUL = "9" * 30, "X" * 300, "a\0b"
NUMBERS = ("999999999999", "99999999")
DAYS = ("9999-12-31", "0001-01-01", "2200-12-31")
WRONG_FILE = re.compile(
    "No header in|missing from the header|No known layout|The header has|is missing. It has"
)


@pytest.fixture(scope="module", autouse=True)
def loaded(django_db_setup, django_db_blocker):
    with django_db_blocker.unblock(), undone():
        demo.ensure_demo()
        yield


@pytest.fixture(scope="module")
def pages(loaded):
    return [(client, page) for client in map(logged_in, ("staff", "provider")) for page in walk(client)]


def distinct_forms(pages):
    found = {}
    for client, page in pages:
        for form in page.forms:
            if route(form.url) not in ("logout", "admin:logout"):
                found.setdefault((route(form.url), form.method), (client, form))
    return found.values()


def filled(form):
    usual = {"number": "1", "date": "2024-07-15", "month": "2024-07", "datetime-local": "2024-07-15T10:00"}
    return form.values | {
        name: usual.get(attrs["type"], "1")
        for name, attrs in form.inputs.items()
        if "required" in attrs and not form.values.get(name) and attrs["type"] != "file"
    }


def extremes(attrs):
    match attrs["type"]:
        case "date":
            return DAYS
        case "datetime-local":
            return [f"{day}T23:00" for day in DAYS]
        case "month":
            return [day[:7] for day in DAYS]
        case "number":
            return (HUGE, *NUMBERS, "9999")
        case "text" if "inputmode" in attrs:
            return NUMBERS
        case "text" | "textarea" | "search":
            return (LONG, NUL, DAYS[0][:7]) if "month" in attrs["name"] else (LONG, NUL)
        # Django caps the count of a formset itself, but takes a long time to draw that many forms.
        case "select" | "hidden" if not attrs["name"].endswith(("csrfmiddlewaretoken", "_FORMS")):
            return (HUGE, NUL)
    return ()


class Crashes(dict):
    """Each distinct crash, with the first input that caused it."""

    tries = 0

    def send(self, client, url, data, *, method="post", what=""):
        """The page that results, once any run has finished."""
        self.tries += 1
        response = getattr(client, method)(url, data)
        for run in Run.objects.filter(state="queued") if response.status_code == 302 else ():
            if (run := runs.execute(run.pk)).state == "crashed":
                self.setdefault(f"{route(url)}: run {run.pk} crashed", what)
        while response.status_code == 302:
            response = client.get(url := response.url)
        if response.status_code >= 500:
            self.setdefault(f"{route(url)}: {response.exc_info[1]!r:.150}", what)
        return Page(url, response)

    def setdefault(self, crash, what):
        if crash not in self:
            print(f"{crash} <- {what!r:.120}", flush=True)
        return super().setdefault(crash, what)

    def check(self, at_least):
        print(f"{self.tries} requests")
        assert not self, "\n".join(f"{crash} <- {what!r:.120}" for crash, what in self.items())
        assert self.tries >= at_least


def test_no_form_field_crashes_a_page_or_a_run(pages):
    crashes = Crashes()
    for client, form in distinct_forms(pages):
        # A grid repeats its few kinds of field, and their names differ only in figures and codes.
        alike = {re.sub(r"[\dA-Z_]+", "", name): name for name in reversed(form.inputs)}
        for name in alike.values():
            for value in extremes(form.inputs[name]):
                with undone():
                    data = filled(form) | {name: value}
                    crashes.send(client, form.url, data, method=form.method, what=(name, value))
    crashes.check(at_least=300)


def test_no_address_or_query_crashes_a_page(pages):
    crashes = Crashes()
    keys = [
        "page",
        "sort",
        "copy",
        "period",
        "provider",
        "year",
        "minutes",
        "service",
        "after",
        "start",
        "end",
    ]
    keys += ["month", "day", "on", "start_date", "name", "timezone", "plan", "method", "p", "o", "q"]
    for client, page in {route(page.url): (client, page) for client, page in pages}.values():
        address = urlsplit(page.url)
        linked = {key for link in page.links for key in parse_qs(urlsplit(link).query)}
        own = [key for key in linked if key.endswith(("sort", "page"))]
        for value in (HUGE, NUL, DAYS[0], "²"):
            with undone():
                query = dict.fromkeys(keys + own, value) | parse_qs(address.query)
                crashes.send(client, address.path, query, method="get", what=value)
        if (huge := re.sub(r"/\d+/", f"/{HUGE}/", address.path)) != address.path:
            with undone():
                crashes.send(client, huge, {}, method="get", what=huge)
    crashes.check(at_least=300)


def upload(crashes, client, form, text, what):
    """Send a file, and then confirm it if it is previewed."""
    files = {name: text for name, attrs in form.inputs.items() if attrs["type"] == "file"}
    if "hours" in files:
        files = {"bids": SAMPLES["rrs-bids"], "hours": SAMPLES["rrs-hours"]}
        files["hours" if "requirement_mw" in text else "bids"] = text
    data = filled(form) | {name: SimpleUploadedFile("a.csv", each.encode()) for name, each in files.items()}
    with undone():
        page = crashes.send(client, form.url, data, what=what)
        for each in page.forms:
            if each.method == "post" and route(each.url) != "logout" and "files" not in each.inputs:
                if not connection.needs_rollback:
                    crashes.send(client, each.url, filled(each), what=what)
                break
    return page.response.text


def with_each_cell_extreme(text):
    header, first, *rest = text.splitlines()
    cells = first.split(",")
    for at, cell in enumerate(cells):
        is_day = re.match(r"\d{4}-|\d\d/", cell)
        values = (
            (*DAYS, "1900-01-01")
            if is_day
            else ("999999999999999", *NUMBERS)
            if cell[:1].isdigit()
            else (LONG,)
        )
        for value in values:
            row = ",".join([*cells[:at], value, *cells[at + 1 :]])
            yield "\n".join([header, row, *rest]), (header.split(",")[at], value)


def test_no_cell_of_an_upload_crashes_a_page_or_a_run(pages):
    crashes, tried = Crashes(), set()
    forms = {page.url: (client, form) for client, page in pages for form in page.forms if _takes_files(form)}
    for client, form in forms.values():
        for name, text in SAMPLES.items():
            if (route(form.url), name) not in tried and not WRONG_FILE.search(
                upload(crashes, client, form, text, name)
            ):
                tried.add((route(form.url), name))
                for changed, what in with_each_cell_extreme(text):
                    upload(crashes, client, form, changed, (name, *what))
    print(sorted(tried))
    crashes.check(at_least=300)
    assert {"own-offers", "own-bids", "shares", "resources", "series"} <= {name for _, name in tried}


def _takes_files(form):
    return any(attrs["type"] == "file" for attrs in form.inputs.values())


def rename_everything():
    """Past the triggers, as most of these rows are frozen. The row's id keeps unique names unique."""
    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for model in apps.get_models():
            if not model.__module__.startswith(("ercotas", "procurement", "requirements")):
                continue
            for field in model._meta.concrete_fields:
                if isinstance(field, models.CharField | models.TextField) and FREE_TEXT.search(field.name):
                    if field.choices or field.validators[1:] or (field.max_length or 99) < len(NAME) + 5:
                        continue
                    numbered = models.functions.Concat(
                        models.Value(NAME), "pk", output_field=models.TextField()
                    )
                    models.QuerySet(model).exclude(**{field.name: ""}).update(**{field.name: numbered})
        cursor.execute("SET LOCAL session_replication_role = origin")


def test_names_that_look_like_code_stay_text_in_pages_charts_exports_and_mail():
    logged_in("provider").post("/api/tokens/add/", {"name": NAME})
    rename_everything()
    shown = {"page": set(), "chart": set(), "csv": set(), "xlsx": set()}
    faults = set()
    for client in map(logged_in, ("staff", "provider")):
        for page in walk(client, exports=True):
            for kind, text, unsafe in _readings(page.response):
                if "alert(1)" in text:
                    shown[kind].add(route(page.url))
                if unsafe or page.response.status_code >= 500:
                    faults.add((kind, page.url, page.response.status_code))
    print({kind: len(routes) for kind, routes in shown.items()})
    assert not faults
    assert all(shown.values()), shown

    Notice.objects.update(mail_state=Notice.Mail.NONE)
    notices.notify(users=User.objects.filter(username="staff"), subject=f"{NAME}\nBcc: x", body=NAME, url="/")
    notices.send_due_mail()
    message = mail.outbox[-1].message()
    assert (message.get_content_type(), message["Bcc"]) == ("text/plain", None)
    assert NAME in mail.outbox[-1].body


def _readings(response):
    """What a response holds, and whether a browser, Plotly or a spreadsheet would run any of it."""
    kind = response.get("Content-Type", "")
    if "spreadsheetml" in kind:
        text = worksheets(response.content)
        yield "xlsx", text, re.search("<f[ >]|<script|<hyperlink", text)
    elif "csv" in kind:
        rows = csv.reader(io.StringIO(response.text.lstrip("\ufeff")))
        yield "csv", response.text, any(cell.startswith("=") for row in rows for cell in row)
    elif "html" in kind:
        yield "page", response.text, re.search(r"<img src=x|<script>alert|=1\+1\">", response.text)
        for block in re.findall(r'<script[^>]*type="application/json">(.*?)</script>', response.text):
            figure = json.loads(block)
            drawn = json.dumps([figure["data"], figure["layout"]]) if "layout" in figure else ""
            yield "chart", drawn, re.search("<img|<script", drawn)
