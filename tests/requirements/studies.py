"""Putting data, inputs and studies through the real pages and services."""

import csv
import io

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core import runs
from ercotas.core.models import Run
from ercotas.core.tabular import Source
from ercotas.marketdata.services import import_sources
from requirements.models import Method, Plan
from requirements.services import plans, studies
from requirements.services.methods import install_methods
from tests.requirements import june_2010


def url(name, *args, **query):
    return reverse(f"requirements:{name}", args=[getattr(each, "pk", each) for each in args], query=query)


def store(text):
    return import_sources(sources=[Source.from_text(text, "series.csv")], user=None)


def method(name="2010 method"):
    install_methods()  # A test that commits has emptied the tables.
    return Method.objects.get(name=name)


def study(user, month=june_2010.MONTH, as_of=june_2010.AS_OF, name="2010 method"):
    run = runs.execute(studies.start_study(user=user, month=month, as_of=as_of, method=method(name)).pk)
    assert run.state == "done", run.summary
    return Plan.objects.get(run=run)


def fill(user, plan, mw=500):
    """Override every hour of each service that has no figures."""
    for service in ("reg_up", "reg_down", "non_spin"):
        if not plan.mw(service):
            plans.override(user=user, plan=plan, service=service, hours=range(1, 25), mw=mw, reason="No data")
    return Plan.objects.get(pk=plan.pk)


def publish(user, plan, reason=""):
    return plans.publish(user=user, plan=fill(user, plan), reason=reason)


def run_from(client, address, data=None):
    """Press a button that starts a run, and carry the run out."""
    response = client.post(address, data or {})
    assert response.status_code == 302, response.text
    run = Run.objects.latest("pk")
    assert response.url == run.get_absolute_url()
    return runs.execute(run.pk)


def preview(client, slug, text, **fields):
    file = SimpleUploadedFile("input.csv", text.encode())
    return client.post(url(f"upload-{slug}"), {"files": file, **fields}, follow=True)


def confirm(client, page):
    return client.post(page.redirect_chain[-1][0], {"previewed": page.context["previewed"]})


def upload(client, slug, text, **fields):
    assert confirm(client, preview(client, slug, text, **fields)).status_code == 302


def table(client, address, name, **query):
    """The rows of one of a page's tables, as it exports them, by the names on the page."""
    response = client.get(address, {"export": f"{name}.csv", **query})
    return list(csv.DictReader(io.StringIO(response.content.decode("utf-8-sig").replace(" (MW)", ""))))
