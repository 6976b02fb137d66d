from datetime import UTC, datetime

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from ercotas.core import runs
from ercotas.core.models import Run
from ercotas.core.tabular import Source
from ercotas.marketdata import services, store
from ercotas.marketdata.models import DataImport, Exclusion, SavedMapping
from ercotas.marketdata.series import without

pytestmark = pytest.mark.django_db(transaction=True)


def table(*rows):
    return "\n".join(["Delivery Date,Hour Ending,RRS", *(f"07/01/2024,{row}" for row in rows)])


def save(*rows):
    return services.import_sources(sources=[Source.from_text(table(*rows))], user=None)


@pytest.fixture
def post(client, staff):
    """Post as staff, and carry out the run that the page leads to."""
    client.force_login(staff)

    def send(name, /, *args, **data):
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


def test_an_unknown_layout_is_mapped_once_and_then_read_by_its_saved_mapping(client, post):
    text = "Weather report\nDay,HE,North,South,Knots\n07/0{0}/2024,1,1,2,9\n07/0{0}/2024,2,3,4,8\n"
    unmapped = post("upload", text=text.format(1))
    assert "Knots" in client.get(unmapped.result_url).text
    columns = {"column-2": "wind_west", "column-3": "Wind West", "column-4": "wind_speed_amarillo"}
    check = post(
        "map", unmapped.pk, time="Day", hour="HE", stamps="end", zone="America/Denver", name="West", **columns
    )
    post("confirm", check.pk)
    post("confirm", post("upload", text=text.format(2)).pk)

    stored = store.read(
        "wind_west", datetime(2024, 7, 1, tzinfo=UTC), datetime(2024, 7, 3, tzinfo=UTC)
    ).dropna()
    assert {f"{at:%d %H}": mw for at, mw in stored.items()} == {
        "01 06": 3,
        "01 07": 7,
        "02 06": 3,
        "02 07": 7,
    }
    assert store.zone_of("wind_west").key == "America/Denver"
    change = reverse("admin:marketdata_savedmapping_change", args=[SavedMapping.objects.get().pk])
    assert "wind_west=North+South" in client.get(change).text


def test_each_span_keeps_its_zone_and_the_preview_warns_of_a_mix(client, post):
    bpa = "Date/Time,TOTAL BPA CONTROL AREA LOAD (MW; SCADA 45583)\n07/01/11 00:00,5\n"
    post("confirm", post("upload", text=bpa).pk)
    check = post("upload", text="Hour Ending,ERCOT\n07/01/2024 01:00,100\n")
    assert "would mix data from America/Chicago and America/Los_Angeles" in client.get(check.result_url).text
    post("confirm", check.pk)
    then = datetime(2011, 1, 1, tzinfo=UTC), datetime(2012, 1, 1, tzinfo=UTC)
    assert (store.zone_of("load", *then).key, store.zone_of("load").key) == (
        "America/Los_Angeles",
        "America/Chicago",
    )


def test_a_spike_is_excluded_from_its_series_page_and_the_lifted_exclusion_stays_on_record(client, staff):
    rows = [f"2024-07-01T{hour:02}:00-05:00,{9 if hour == 12 else 1000 + hour}" for hour in range(24)]
    for lines in rows, ["2024-07-01T03:00-05:00,1004.5"]:
        services.import_sources(
            sources=[Source.from_text("\n".join(["interval_start,load", *lines]))], user=None
        )
    client.force_login(staff)
    url = reverse("marketdata:series", query={"name": "load"})
    shown = client.get(url).context
    assert [(one.before, one.after, one.version) for one in shown["corrections"].data] == [(1003, 1004.5, 2)]
    (spike,) = shown["suspects"].data
    form = client.get(spike["action"]).context["form"]
    typed = {key: form[key].value() for key in ("start", "end")}
    assert client.post(spike["action"], typed).context["form"].errors.keys() == {"reason"}
    client.post(spike["action"], typed | {"reason": "Telemetry fault"})

    day = datetime(2024, 7, 1, 5, tzinfo=UTC), datetime(2024, 7, 2, 5, tzinfo=UTC)
    kept = without(store.read("load", *day), store.exclusions(["load"], *day))
    assert (kept.count(), kept.min()) == (23, 1000)
    assert "2024-07-01T12:00:00-05:00,9.0" in client.get(f"{url}&export=values.csv").text

    client.post(Exclusion.objects.get().lift_url, {"reason": "It was real"})
    assert store.exclusions(["load"], *day) == []
    assert all(reason in client.get(url).text for reason in ("Telemetry fault", "It was real"))
    assert "No values are stored" in client.get(f"{url}&start=2030-01-01").text
