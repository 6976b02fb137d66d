"""Every page template, with the demo's data: axe-core in light and dark, and its width on a phone."""

import html
import os
import re
from collections import Counter, deque
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urljoin, urlsplit

import pytest
from django.template.loader import render_to_string
from django.test import Client
from django.urls import resolve, reverse

from ercotas import demo
from ercotas.core import runs
from ercotas.core.models import Run, User
from ercotas.core.views.accounts import FirstAdminForm
from procurement.ers.models import Renewal, Term
from procurement.rrs.models import Day, Deployment
from procurement.rrs.services import adjustments, uplifts
from tests.harness.processes import ROOT

pytestmark = pytest.mark.production

AXE = Path(os.environ.get("AXE_CORE", ROOT / ".venv/axe/node_modules/axe-core/axe.min.js"))
LINK = re.compile(r'<a [^>]*href="(/[^"#]*)"')
DOWNLOAD = re.compile(r"export=|/(bundle|workbook|xlsx|ercot|download)/|^/notices/\d|^/static/")
VISITS_TO_A_ROUTE = 3
DESKTOP, PHONE = {"width": 1360, "height": 860}, {"width": 390, "height": 844}
# Only colours differ in the dark.
COLOUR_RULES = {"runOnly": ["color-contrast", "link-in-text-block"]}
# Rows repeat their markup, and a chart is one labelled image. Both only cost time.
LIGHTEN = """() => {
    document.querySelectorAll("tbody > tr:nth-child(n+7)").forEach((row) => row.remove());
    document.querySelectorAll(".chart").forEach((chart) => Plotly.purge(chart));
    if (window.Plotly) Plotly.react = () => {};
}"""
SERIOUS_FINDINGS = """async (options) => {
    const { violations } = await axe.run({ ...options, resultTypes: ["violations"] });
    return violations.filter(({ impact }) => ["serious", "critical"].includes(impact)).map(
        ({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html} ${nodes[0].failureSummary}`);
}"""


class Page(NamedTuple):
    template: str
    url: str
    html: str


@pytest.fixture(scope="module")
def axe_source():
    if not AXE.is_file():
        pytest.skip("axe-core is not installed: `make test-production` fetches it, with npm")
    return AXE.read_text()


def shown(response):
    assert response.status_code == 200, response.request["PATH_INFO"]
    return Page(response.templates[0].name, response.wsgi_request.get_full_path(), response.text)


def client_of(username):
    client = Client()
    if username:
        client.force_login(User.objects.get(username=username))
    return client


def crawl(client, *starts):
    """The pages that links lead to, a few for each route."""
    waiting, seen, visits = deque(starts), set(starts), Counter()
    while waiting:
        url = waiting.popleft()
        route = resolve(urlsplit(url).path)
        # Admin pages share their templates, so one model is enough for each kind of page.
        kind = (
            route.url_name and route.url_name.rpartition("_")[2]
            if route.namespace == "admin"
            else route.route
        )
        if visits[kind] >= (VISITS_TO_A_ROUTE if route.kwargs else 1):
            continue
        visits[kind] += 1
        response = client.get(url)
        assert response.status_code in (200, 302), (
            f"a link leads to {url}, which gives {response.status_code}"
        )
        if response.status_code == 200 and response.templates:
            yield shown(response)
            links = dict.fromkeys(map(html.unescape, LINK.findall(response.text)))
            waiting += (link for link in links if link not in seen and not DOWNLOAD.search(link))
            seen.update(links)


def after_run(client, url, **data):
    client.post(url, data)
    return client.get(runs.execute(Run.objects.latest("pk").pk).result_url)


def previews():
    """The pages that only a form leads to."""
    staff, provider = client_of("staff"), client_of("provider")

    def send(client, route, *args, **data):
        return client.post(reverse(route, args=args), data, follow=True)

    yield send(provider, "api:token_add", name="Desk")
    yield send(provider, "procurement:resource_import", text="code,name\nALDER_NEW,New")
    yield send(staff, "ramps:curve_upload", text=(ROOT / "examples/power-curve.csv").read_text())
    yield send(staff, "rrs:share_upload", effective_date="2099-01-01", text="provider,share\nALDER,1")
    yield send(staff, "rrs:registration_upload", text="resource,effective_date,mw\nALDER_MILL,2099-01-01,1")
    deployment = Deployment.objects.exclude(telemetry=None).first()
    yield send(
        staff, "rrs:telemetry_upload", deployment.pk, text=deployment.telemetry.source().content.decode()
    )
    for header in ("interval_start,load", "when,demand"):
        text = f"{header}\n2001-07-01T01:00,1\n2001-07-01T02:00,2"
        yield after_run(staff, reverse("marketdata:upload"), text=text)

    day, user = Day.objects.filter(adjustments__isnull=False).first(), User.objects.get(username="staff")
    default = day.adjustments.get().defaults.first()
    debtor = day.statements.get(provider__code=min((owed := uplifts.balances(day)), key=owed.get)).provider
    yield send(staff, "rrs:uplift", day.pk, provider=debtor.pk, amount="1", reason="Unpaid")
    adjustments.record_default(
        user=user,
        day=day,
        provider=default.provider,
        hours=[day.hours.first()],
        kind="load",
        mw=1,
        reason="Out",
    )
    runs.execute(adjustments.start_adjustment(user=user, day=day).pk)
    yield staff.get(reverse("rrs:publish_adjustment", args=[day.adjustments.latest("pk").pk]))

    User.objects.create_user("stranger", role="provider")
    yield client_of("stranger").get(reverse("procurement:resources"))


def out_of_the_way():
    """Pages that few of the demo's terms link to, or none."""
    staff, renewal = client_of("staff"), Renewal.objects.first()
    term = renewal.term
    for route, row in (
        ("year_caps", term.year),
        ("weights", term.year),
        ("term_caps", term),
        ("settle", term),
        ("renew", term),
        ("renewal", renewal),
    ):
        yield staff.get(reverse(f"ers:{route}", args=[row.pk]))
    open_term = Term.objects.get(state=Term.State.OPEN)
    sent = open_term.window.submissions.first()
    yield client_of(sent.created_by.username).get(reverse("ers:offer_withdraw", args=[open_term.pk]))
    yield client_of(None).get(reverse("password_reset_confirm", args=["MQ", "expired"]))


def every_page():
    yield from crawl(client_of(None), reverse("login"))
    for username in ("staff", "provider"):
        yield from crawl(client_of(username), "/")
    yield from map(shown, [*out_of_the_way(), *previews()])
    for name, url in (("403.html", reverse("runs")), ("404.html", "/nowhere/")):
        yield Page(name, url, client_of("provider").get(url).text)
    for name in ("413.html", "500.html", "registration/locked.html"):
        yield Page(name, "/", render_to_string(name))
    first = {"title": "Create the first admin", "allowed": True, "form": FirstAdminForm()}
    yield Page("registration/first_admin.html", "/", render_to_string("registration/first_admin.html", first))


def faults_of(tab, base_url, page):
    """The browser gets the page as it was first rendered, since some exist only as the answer to a form."""
    url = urljoin(base_url, page.url)
    tab.route(
        lambda asked: asked == url,
        lambda route: route.fulfill(body=page.html, content_type="text/html"),
        times=1,
    )
    tab.set_viewport_size(PHONE)
    tab.emulate_media(color_scheme="light", reduced_motion="reduce")
    tab.goto(url)
    tab.wait_for_function("document.querySelector('.chart:empty, #swagger-ui:not(:has(.opblock))') === null")
    if tab.evaluate("document.documentElement.scrollWidth > innerWidth"):
        yield "scrolls sideways at 390 px"
    tab.evaluate(LIGHTEN)
    tab.set_viewport_size(DESKTOP)
    tab.add_style_tag(content="* { transition: none !important }")
    yield from (f"light: {finding}" for finding in tab.evaluate(SERIOUS_FINDINGS, {}))
    tab.emulate_media(color_scheme="dark")
    yield from (f"dark: {finding}" for finding in tab.evaluate(SERIOUS_FINDINGS, COLOUR_RULES))


def page_templates():
    """Those that are whole pages, and not just the base of others."""
    folder = ROOT / "templates"
    texts = {str(path.relative_to(folder)): path.read_text() for path in folder.rglob("*.html")}
    return {name for name, text in texts.items() if "{% extends" in text and "base" not in name}


def test_no_page_has_a_serious_finding_or_scrolls_sideways(axe_source, browse, live_server):
    demo.ensure_demo()
    pages = {}
    for page in every_page():
        pages.setdefault(page.template, page)
    tab = browse(User.objects.get(username="staff"))  # admin pages load a script that needs a login
    tab.add_init_script(axe_source)
    faults = [
        f"{name} at {page.url}: {fault}"
        for name, page in pages.items()
        for fault in faults_of(tab, live_server.url, page)
    ]
    faults += [f"{name} was not reached" for name in sorted(page_templates() - set(pages))]
    print(f"{len(pages)} page templates checked")
    assert not faults, "\n".join(faults)
