"""Every page as every role, on the demo and then on the ten years that `decade` describes."""

import re
from statistics import median
from time import perf_counter
from typing import NamedTuple

from django.apps import apps
from django.contrib import admin
from django.db import connection
from django.db.models import Count
from django.urls import reverse

from ercotas import demo
from ercotas.core.models import User
from tests.bench import decade
from tests.test_routes import may_open, patterns

LIMIT_MS, REPEATS = 200, 3
ROLES = ("staff", "provider", "auditor")  # and the names of the demo's users
# What the id in an address names, by the part before it. Previews of uploads are left out.
ROWS = {
    "runs/": "core.Run",
    "notices/": "core.Notice",
    "receipts/": "procurement.Submission",
    "resources/": "procurement.Resource",
    "data/exclusions/": "marketdata.Exclusion",
    "ers/years/": "ers.BudgetYear",
    "ers/terms/": "ers.Term",
    "ers/clearings/": "ers.Clearing",
    "ers/what-ifs/": "ers.Clearing",
    "ers/deployments/": "ers.Deployment",
    "ers/renewals/": "ers.Renewal",
    "ers/settlements/": "ers.Settlement",
    "ers/results/": "ers.PeriodResult",
    "ers/postings/": "ers.Posting",
    "rrs/days/": "rrs.Day",
    "rrs/days/results/": "rrs.Clearing",
    "rrs/days/hours/": "rrs.HourResult",
    "rrs/statements/": "rrs.Statement",
    "rrs/statements/days/": "rrs.Day",
    "rrs/statements/defaults/": "rrs.Default",
    "rrs/statements/adjustments/": "rrs.Adjustment",
    "rrs/statements/shares/": "rrs.ShareSet",
    "rrs/watch/exposure/": "rrs.Exposure",
    "rrs/watch/deployments/": "rrs.Deployment",
    "requirements/plans/": "requirements.Plan",
    "requirements/backtests/": "core.Run",
    "ramps/studies/": "ramps.RampStudy",
    "ramps/curves/": "ramps.PowerCurve",
    "data/previews/": "core.Run",
}
# For these, the row with the most of something. For the others, the latest.
SIZES = {
    "procurement.Submission": lambda rows: rows.order_by("-offer_count"),
    "ers.PeriodResult": lambda rows: rows.order_by("-offer_count"),
    "rrs.Day": lambda rows: rows.annotate(size=Count("window__submissions")).order_by("-size"),
}
KINDS = ("state", "kind", "rulebook_code", "handler", "clearing__state")
DOWNLOADS = re.compile("workbook|bundle|download|ercot_layout")
QUERIES = {"marketdata:series": "?name=load&minutes=5"}


class Visit(NamedTuple):
    ms: float
    queries: int
    url: str


def ids(label, user):
    """The biggest row of each state or kind. A copy is never bigger than its original."""
    model = apps.get_model(label)
    rows = model.objects.filter(pk__lt=decade.COPY_IDS).order_by("-pk")
    if hasattr(rows, "visible_to"):
        rows = rows.visible_to(user)
    if hasattr(model, "provider") and user.role == "provider":
        rows = rows.filter(provider=user.membership.provider)
    rows = SIZES.get(label, lambda same: same)(rows)
    kind = next((kind for kind in KINDS if kind.split("__")[0] in {f.name for f in model._meta.fields}), None)
    if label == "procurement.Submission":
        return list(rows.values_list("pk", flat=True)[:1])
    found = {}
    for pk, *group in rows.values_list("pk", *filter(None, [kind])):
        found.setdefault(tuple(group), pk)
    return list(found.values())


def pages(user):
    """Each page's name, with the addresses at which to try it."""
    chosen = {prefix: ids(label, user) for prefix, label in ROWS.items()}
    for name, pattern in patterns():
        if not may_open(user, pattern.callback) or DOWNLOADS.search(name):
            continue
        keys = pattern.pattern.converters
        url = reverse(name, kwargs=dict.fromkeys(keys, 0)) + QUERIES.get(name, "")
        found = chosen.get(url[1:].partition("0/")[0], []) if keys else [0]
        yield name, [url.replace("/0/", f"/{pk}/") for pk in found]
        if name == "ers:clearing" and user.role == "provider":
            yield f"{name}, everyone's", [url.replace("/0/", f"/{pk}/?everyone") for pk in found]
    if user.is_staff:
        yield "admin:index", [reverse("admin:index")]
        for model in admin.site._registry:
            name = f"admin:{model._meta.app_label}_{model._meta.model_name}"
            rows = model._default_manager.order_by("pk").values_list("pk", flat=True)
            rows = {*rows[:1], *rows.reverse()[:1]}
            yield from ((f"{name}_{view}", [reverse(f"{name}_{view}")]) for view in ("changelist", "add"))
            yield f"{name}_change", [reverse(f"{name}_change", args=[pk]) for pk in rows]


def visit(client, url):
    """None unless the address gives a page: most steps are refused in most states."""
    queries = []

    def count(execute, sql, *rest):
        queries.append(sql)
        return execute(sql, *rest)

    with connection.execute_wrapper(count):
        start = perf_counter()
        response = client.get(url)
        ms = 1000 * (perf_counter() - start)
    is_page = response.status_code == 200 and "text/html" in response["Content-Type"]
    return Visit(ms, len(queries), url) if is_page else None


def survey(client, repeats):
    """By page and role: the median time at its slowest address, and the most queries at any."""
    found = {}
    for user in User.objects.filter(username__in=ROLES):
        client.force_login(user)
        for name, urls in pages(user):
            if visits := [each for url in urls if (each := visit(client, url))]:
                slowest = max(visits)
                times = [visit(client, slowest.url).ms for _ in range(repeats)] or [slowest.ms]
                most = max(each.queries for each in visits)
                found[name, user.role] = Visit(median(times), most, slowest.url)
    return found


def test_every_page_with_ten_years_of_data(transactional_db, client, report):
    demo.ensure_demo()
    small = survey(client, repeats=0)
    decade.build()
    big = survey(client, REPEATS)
    assert {(name, role) for name in ("ers:clearing", "rrs:clearing") for role in ROLES} <= big.keys()

    quick = sum(each.ms < LIMIT_MS for each in big.values())
    work = f"Of {len(big)} pages (each role counts once), ten years of data: under {LIMIT_MS} ms"
    report(work, 100 * quick / len(big), "%", at_least=95)
    report("  The median page", median(each.ms for each in big.values()), "ms")
    for (name, role), each in sorted(big.items(), key=lambda item: item[1], reverse=True)[:10]:
        report(f"  {name} as {role}", each.ms, "ms")
    both = sorted(small.keys() & big.keys())
    grown = {key: more for key in both if (more := big[key].queries - small[key].queries) > 0}
    report("Pages that make more queries than on the demo alone", len(grown), "pages", at_most=0)
    for (name, role), more in grown.items():
        report(f"  {name} as {role}, beyond {small[name, role].queries}", more, "more")
    unseen = {name for name, _ in patterns() if not DOWNLOADS.search(name)} - {name for name, _ in big}
    report(f"Routes that gave no page: {', '.join(sorted(unseen))}", len(unseen), "routes")
