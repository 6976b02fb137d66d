from datetime import date
from decimal import Decimal

import pytest
from django.contrib import admin
from django.urls import reverse

from ercotas.core.models import User
from procurement.ers.models import Allowance, BudgetYear, Rulebook
from procurement.ers.services import budget
from procurement.models import Provider, Resource
from tests.ers import market


def url(obj, action="change"):
    return reverse(f"admin:{obj._meta.app_label}_{obj._meta.model_name}_{action}", args=[obj.pk])


def form_data(client, obj):
    """What a browser would post if nothing were touched."""
    context = client.get(url(obj)).context
    forms = [context["adminform"].form]
    for inline in context["inline_admin_formsets"]:
        forms += [inline.formset.management_form, *inline.formset.forms]
    fields = (field for form in forms for field in form if not field.field.disabled)
    data = {f.html_name: f.value() for f in fields if f.value() is not None and f.value() is not False}
    return data | {"_version": context["version"]}


def edit(client, obj, changes):
    return client.post(url(obj), form_data(client, obj) | changes)


@pytest.fixture
def client(client, staff):
    client.force_login(staff)
    return client


@pytest.fixture
def year(staff):
    return market.make_year(staff, start_year=2026, allocated=False)


@pytest.fixture
def term(year):
    return year.terms.first()


@pytest.fixture
def announce(staff, year, term):
    def step():
        budget.allocate(user=staff, year=year)
        market.open_term(staff, term)

    return step


def test_staff_edit_auditors_read_and_providers_stay_out(client, staff, auditor, term):
    bidder = market.make_provider("ALDER", "A1")
    market.make_year(staff, "2013")
    Allowance.objects.create(period=term.periods.first(), provider=Provider.objects.get(), mw=1)
    records = [obj for model in admin.site._registry if (obj := model.objects.first())]
    assert {model.__name__ for model in admin.site._registry} == {
        *("User", "AccessAttempt", "Provider", "Resource", "Rulebook", "RulebookTerm"),
        *("BudgetYear", "Term", "Assessment", "Allowance"),
        *("Method", "EarlierRequirement", "Cps1Score", "ExhaustionRate", "WindFactor", "ReserveAmount"),
        *("InstalledWind", "LargestUnit", "Scenario", "SavedMapping", "Registration", "BidFloor"),
    }
    for obj in records:
        client.force_login(staff)
        assert client.get(url(obj).rsplit("/", 3)[0] + "/?q=a").status_code == 200
        assert edit(client, obj, {}).status_code == 302, obj
        client.force_login(auditor)
        assert 'name="_save"' not in client.get(url(obj)).text
        assert client.post(url(obj)).status_code == client.post(url(obj, "delete")).status_code == 403
    client.force_login(bidder)
    assert client.get(url(term), follow=True).status_code == 403


def test_a_provider_user_needs_a_provider_and_gets_it_in_the_same_form(client):
    provider = Provider.objects.create(code="ELM", name="Elm")
    data = {"username": "elm", "role": "provider", "password1": "a-long-secret", "password2": "a-long-secret"}
    assert "Choose the provider" in client.post(reverse("admin:core_user_add"), data).text
    client.post(reverse("admin:core_user_add"), data | {"provider": provider.pk})
    user = User.objects.get(membership__provider=provider)
    assert user.check_password("a-long-secret")
    new = {"password1": "another-secret", "password2": "another-secret", "usable_password": "true"}
    client.post(reverse("admin:auth_user_password_change", args=[user.pk]), new)
    edit(client, user, {"role": "auditor", "provider": ""})
    assert User.objects.get(role="auditor", membership=None).check_password("another-secret")


def test_nobody_demotes_or_deactivates_themselves_and_no_user_is_deleted(client, staff, auditor):
    edit(client, staff, {"role": "auditor", "is_active": "", "name": "Renamed"})
    staff.refresh_from_db()
    assert (staff.name, staff.can_manage) == ("Renamed", True)
    assert client.post(url(auditor, "delete"), {"post": "yes"}).status_code == 403


def test_staff_unlock_a_user(client, auditor):
    visitor, login = type(client)(), {"username": "auditor", "password": "pw"}
    for _ in range(5):
        visitor.post("/login/", login | {"password": "wrong"})
    assert visitor.post("/login/", login).status_code == 429
    page = reverse("admin:axes_accessattempt_changelist")
    attempt = client.get(page).context["cl"].result_list[0]
    client.post(page, {"action": "unlock", "_selected_action": attempt.pk})
    assert visitor.post("/login/", login).status_code == 302


def test_a_resources_page_does_not_show_whether_it_is_in_a_sealed_offer(client, staff, term, announce):
    bidder = market.make_provider("ALDER", "OFFERED", "IDLE")
    idle, offered = Resource.objects.all()
    announce()
    market.submit(bidder, term, "OFFERED,NWS-30,TP1,5,9")

    def seen(resource):
        page = client.get(url(resource)).context
        return (
            page["note"],
            list(page["adminform"].form.fields),
            client.get(url(resource, "delete")).status_code,
        )

    assert seen(offered) == seen(idle)
    market.close(staff, term)
    assert seen(offered)[1:] == (["name", "is_active"], 403)
    assert seen(idle)[1:] == (["provider", "name", "is_active"], 200)


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"periods-0-last_he": 10}, "TP1 and TP2 overlap in HE 10"),
        ({"periods-7-enabled": ""}, "No period covers"),
        ({"last_date": "2027-04-02"}, "overlap from"),
        ({"start_date": "0001-01-01"}, "within its year"),
        ({"periods-0-code": "tp2"}, "2 periods are called TP2"),
        ({"periods-0-code": "TP2", "periods-1-code": "TP1"}, "already"),
    ],
)
def test_an_unsound_term_is_refused_and_keeps_what_was_typed(client, term, changes, error):
    before = list(term.periods.values())
    page = edit(client, term, changes | {"name": "As typed"}).text
    assert error in page
    assert 'value="As typed"' in page
    assert list(term.periods.values()) == before
    term.refresh_from_db()
    assert term.name == "Dec–Mar 2026–27"


def test_hours_follow_periods_and_holidays(client, year, term):
    assert edit(client, term, {"periods-0-first_he": 7}).url == term.get_absolute_url()
    assert term.periods.get(code="TP1").hours == 83 * 3
    assert edit(client, year, {"holidays-0-DELETE": "on"}).url == year.get_absolute_url()
    assert term.periods.get(code="TP1").hours == 84 * 3


def test_an_announced_term_keeps_its_cap_holidays_and_rules(client, year, term, announce):
    announce()
    edit(client, year, {"fixed_price_cap": 60, "budget": 1, "min_mw": 9, "holidays-0-DELETE": "on"})
    year.refresh_from_db()
    assert [each.periods.first().cap_30 for each in year.terms.all()] == [80, 60, 60, 60]
    assert (year.budget, year.min_mw) == (75_000_000, Decimal("0.1"))
    assert year.holidays.first().date == date(2026, 12, 24)
    assert "its holidays are fixed" in edit(client, year, {"holidays-8-date": "2027-02-02"}).text
    assert "outside the budget year" in edit(client, year, {"holidays-8-date": "2040-02-02"}).text


def test_a_stale_form_overwrites_nothing(client, year, term, announce):
    term_form, year_form = form_data(client, term), form_data(client, year)
    announce()
    assert "has been announced" in client.post(url(term), term_form | {"name": "Late"}, follow=True).text
    assert "after you opened" in client.post(url(year), year_form | {"terms-0-name": "Late"}).text
    term.refresh_from_db()
    assert (term.name, term.state) == ("Dec–Mar 2026–27", "open")


def test_allowances_are_fixed_once_the_term_closes(client, staff, term, announce):
    provider = Provider.objects.create(code="ELM", name="Elm")
    announce()
    grant = {"period": term.periods.first().pk, "provider": provider.pk, "mw": 5}
    client.post(reverse("admin:ers_allowance_add"), grant)
    market.close(staff, term)
    client.post(url(Allowance.objects.get()), {"mw": 9})
    client.post(reverse("admin:ers_allowance_add"), grant | {"period": term.periods.last().pk})
    assert Allowance.objects.get().mw == 5


def test_only_a_year_that_was_never_allocated_can_be_deleted(client, staff, year):
    allocated = market.make_year(staff)
    for each in (year, allocated):
        client.post(url(each, "delete"), {"post": "yes"})
    assert BudgetYear.objects.get() == allocated


def test_a_rulebook_stays_sound(client):
    rulebook = Rulebook.objects.get(code="2013")
    assert "overlap from" in edit(client, rulebook, {"terms-0-months": 5}).text
    assert "BH1 and BH2 overlap" in edit(client, rulebook.terms.first(), {"periods-0-last_he": 14}).text
    assert rulebook.terms.first().months == 4


def test_a_provider_hears_when_staff_add_or_take_over_one_of_its_logins(client, staff):
    seller = market.make_provider("QSE")
    client.force_login(staff)
    passwords = {"password1": "a long enough phrase", "password2": "a long enough phrase"}
    login = {
        "username": "spy",
        "role": "provider",
        "provider": seller.membership.provider_id,
        "is_active": "on",
    }
    client.post(reverse("admin:core_user_add"), login | passwords)
    client.post(reverse("admin:auth_user_password_change", args=[seller.pk]), passwords)
    assert [notice.body.partition(",")[0] for notice in seller.notices.all()] == [
        "staff set a new password for qse",
        "staff added the login spy",
    ]
