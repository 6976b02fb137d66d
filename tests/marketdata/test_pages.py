import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core import runs
from ercotas.core.models import Run
from ercotas.core.tabular import Source
from ercotas.marketdata import services, store
from ercotas.marketdata.models import DataImport

pytestmark = pytest.mark.django_db(transaction=True)


def table(*rows):
    return "\n".join(["Delivery Date,Hour Ending,RRS", *(f"07/01/2024,{row}" for row in rows)])


def save(*rows):
    return services.import_sources(sources=[Source.from_text(table(*rows))], user=None)


@pytest.fixture
def post(client, staff):
    """Post as staff, and carry out the run that the page leads to."""
    client.force_login(staff)

    def send(name, *args, **data):
        response = client.post(reverse(f"marketdata:{name}", args=args), data, follow=True)
        return runs.execute(response.context["run"].pk)

    return send


def test_files_and_pasted_text_are_previewed_and_saved_only_once_confirmed(client, post, staff):
    save("1,5", "2,6")
    files = [SimpleUploadedFile(f"{n}.csv", table(row).encode()) for n, row in enumerate(["1,5", "2,6.125"])]
    check = post("upload", files=files, text=table("5,9"))
    assert store.latest_version() == 1

    def exported(name):
        return client.get(check.result_url, {"export": f"{name}.csv"}).text.splitlines()[1].split(",")

    assert exported("series")[-4:] == ["1", "1", "1", "1"]
    assert [float(cell) for cell in exported("corrections")[3:5]] == [6, 6.125]
    assert exported("gaps")[-1] == "2"
    assert "Saving corrects 1 stored value." in client.get(check.result_url).text

    saving = post("confirm", check.pk)
    assert saving.summary == "Saved 1 new value and 1 correction."
    assert DataImport.objects.get(version=2).created_by == staff
    assert "0.csv, 1.csv, pasted text" in client.get(reverse("marketdata:index")).text
    assert client.get(check.result_url).url == saving.result_url

    assert post("confirm", check.pk) == saving
    assert store.latest_version() == 2


def test_a_bad_file_names_its_rows_and_cannot_be_confirmed(client, post):
    check = post("upload", text=table("1,x", "2,1", "27,1"))
    page = client.get(check.get_absolute_url()).text
    assert "row 2, column RRS" in page
    assert "row 4, column Hour Ending" in page
    assert table("1,x", "2,1", "27,1") in client.get(check.back_url).text
    assert client.post(reverse("marketdata:confirm", args=[check.pk])).status_code == 404
    assert store.latest_version() == 0


@pytest.mark.parametrize(("between", "state"), [("1,7", Run.State.REFUSED), ("2,7", Run.State.DONE)])
def test_a_preview_is_stale_only_if_its_own_intervals_have_changed(post, between, state):
    check = post("upload", text=table("1,5"))
    save(between)
    assert post("confirm", check.pk).state == state


def test_auditors_read_everything_and_change_nothing(client, post, auditor):
    saved = save("1,5")
    check = post("upload", text=table("2,5"))
    client.force_login(auditor)
    for url in (reverse("marketdata:index"), check.result_url, saved.get_absolute_url()):
        page = client.get(url).text
        assert "Responsive Reserve price" in page
        assert "Save these values" not in page
    assert client.get(reverse("marketdata:upload")).status_code == 403
    assert client.post(reverse("marketdata:confirm", args=[check.pk])).status_code == 403
