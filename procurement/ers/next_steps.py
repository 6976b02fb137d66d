"""What comes next for a year or a term: its one button, and the home page's list."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from django.urls import reverse

from ercotas.core import clock, wording
from ercotas.core.models import Role, User
from ercotas.core.todos import Todo
from procurement.ers.models import BudgetYear, Settlement, Term
from procurement.ers.services import clearings, contracts, terms
from procurement.models import Provider
from procurement.services import windows
from procurement.services.providers import provider_of

State = Term.State
AREA = "Emergency Response Service"
SETTLED_WITHIN = timedelta(days=80)


def _todo(
    subject: object, button: str, detail: str, route: str, pk: int, due_at: datetime | None = None
) -> Todo:
    return Todo(AREA, str(subject), detail, reverse(f"ers:{route}", args=[pk]), button, due_at)


def for_year(year: BudgetYear) -> Todo | None:
    if year.closed_at:
        return None
    if not year.allocated_at:
        periods = [
            period for term in year.terms.prefetch_related("periods") for period in term.bought_periods()
        ]
        if any(period.price_cap is None for period in periods):
            return _todo(
                year, "Work out price caps", "Some periods have no price caps yet.", "year_caps", year.pk
            )
        if any(period.weight is None for period in periods):
            return _todo(
                year,
                "Enter SARA figures",
                "Some periods have no capacity requirement yet.",
                "weights",
                year.pk,
            )
        return _todo(
            year,
            "Allocate",
            "The worksheet is complete. Allocating sets the spend caps.",
            "allocate",
            year.pk,
        )
    states = list(year.terms.values_list("state", flat=True))
    finished = states[-1:] == [State.CARRIED] and set(states) <= {State.SET_UP, State.CARRIED}
    if finished and clock.today() > year.last_date:
        return _todo(
            year, "Close the year", "It has ended. What is not committed will expire.", "close_year", year.pk
        )
    return None


def for_term(term: Term) -> Todo | None:
    if term.is_published:
        return _after_award(term)
    if term.year.closed_at:
        return None
    if term.state == State.SET_UP:
        if not term.year.allocated_at:
            return for_year(term.year)
        starts = (
            f"The term {'starts' if term.start_date > clock.today() else 'started'} on "
            f"{wording.day(term.start_date)}."
        )
        return _todo(term, "Announce", starts, "announce", term.pk)
    if term.state in (State.ANNOUNCED, State.OPEN):
        return _for_window(term)
    if run := clearings.unfinished_runs(term).first():
        return Todo(AREA, str(term), "The clearing is under way.", run.get_absolute_url(), "See progress")
    if draft := term.clearings.drafts().first():
        return _todo(
            term, "Review the draft", "Providers see nothing until it is published.", "clearing", draft.pk
        )
    return _todo(
        term, "Run the clearing", "The window has closed, and the caps are frozen.", "clear", term.pk
    )


def _after_award(term: Term) -> Todo | None:
    if draft := term.clearings.drafts().first():
        return _todo(
            term, "Review the correction", "Nothing changes until it is published.", "clearing", draft.pk
        )
    if term.state == State.PUBLISHED and not term.year.closed_at:
        return _todo(
            term,
            "Carry forward",
            "The results are published. Pass on what was not committed.",
            "carry",
            term.pk,
        )
    latest = term.settlements.first()
    if latest and latest.state == Settlement.State.DRAFT:
        return _todo(
            term, "Review the settlement", "Nothing is paid until it is published.", "settlement", latest.pk
        )
    if latest:
        return None
    if clock.today() > term.last_date:
        due_at = contracts.ends_at(term) + SETTLED_WITHIN
        return _todo(term, "Settle", "The term has ended. Upload its factors.", "settle", term.pk, due_at)
    if exhausted := [service for service, own in contracts.contracts(term).items() if own[-1].exhausted_at]:
        return _todo(
            term,
            "Preview a renewal",
            f"Deployments have exhausted {' and '.join(exhausted)}.",
            "renew",
            term.pk,
        )
    return None


def _for_window(term: Term) -> Todo:
    window = terms.window_of(term)
    if term.state == State.ANNOUNCED:
        return _todo(
            term,
            "Open now",
            "The window opens by itself at its time.",
            "open",
            term.pk,
            due_at=window.opens_at,
        )
    if clock.now() >= window.closes_at:
        return _todo(term, "Close the window", "The deadline has passed.", "close", term.pk)
    submitted = wording.count(windows.who_has_submitted(window).count(), "provider")
    detail = f"Offers are in from {submitted}. The window closes by itself at the deadline."
    return _todo(term, "See who has submitted", detail, "term", term.pk, due_at=window.closes_at)


def for_provider(term: Term, provider: Provider) -> Todo | None:
    if term.is_published:
        results = term.clearings.in_force().get()
        return _todo(
            term,
            "See your results",
            "Each offer's outcome is there, with its reason.",
            "clearing",
            results.pk,
        )
    window = terms.window_of(term)
    if term.state == State.ANNOUNCED:
        return _todo(
            term, "See the parameters", f"Offers open on {wording.moment(window.opens_at)}.", "term", term.pk
        )
    if windows.why_not_open(window, clock.now()):
        return None
    last = windows.latest_submission(window, provider)
    if last and not last.withdrawn:
        detail = f"You have {wording.count(last.offer_count, 'offer')} in, under receipt {last.number}."
        return _todo(term, "Revise offers", detail, "offer_form", term.pk, due_at=window.closes_at)
    return _todo(
        term, "Enter offers", "You have no offers in yet.", "offer_form", term.pk, due_at=window.closes_at
    )


def todos(user: User) -> Iterator[Todo]:
    years = BudgetYear.objects.filter(closed_at=None)
    if user.role == Role.STAFF:
        yield from _staff_todos(list(years))
        settled = Settlement.objects.in_force().values("term")
        late = (
            Term.objects.filter(state__in=contracts.PUBLISHED)
            .exclude(year__closed_at=None)
            .exclude(pk__in=settled)
        )
        yield from filter(None, map(for_term, late.select_related("year")))
    elif user.role == Role.AUDITOR:
        for year in BudgetYear.objects.exclude(allocated_at=None)[:3]:
            detail = "From allocation, through every carry-forward, to expiry."
            yield _todo(year, "Follow the money", detail, "year_money", year.pk)
    elif provider := provider_of(user):
        announced = Term.objects.filter(year__in=years).exclude(window=None).select_related("window")
        latest = announced.filter(state__in=[State.PUBLISHED, State.CARRIED]).order_by(
            "-window__published_at"
        )[:1]
        for term in [*announced.filter(state__in=[State.ANNOUNCED, State.OPEN]), *latest]:
            if todo := for_provider(term, provider):
                yield todo
        yield from _latest_statement(provider)


def _latest_statement(provider: Provider) -> Iterator[Todo]:
    own = Settlement.objects.in_force().filter(lines__provider=provider)
    if settlement := own.select_related("term__year").order_by("-published_at").first():
        detail = "Your latest settled term: what each award was paid, and why."
        yield _todo(settlement.term, "See your statement", detail, "settlement", settlement.pk)


def _staff_todos(years: list[BudgetYear]) -> Iterator[Todo]:
    if not years:
        yield Todo(
            AREA, "Budget year", "Start from a rulebook.", reverse("ers:year_create"), "Create a budget year"
        )
    if not Provider.objects.exists():
        url = reverse("admin:procurement_provider_add")
        yield Todo(AREA, "Providers", "Add each provider, then a login for it.", url, "Add a provider")
    for year in years:
        if todo := for_year(year):
            yield todo
        rows = list(year.terms.select_related("window")) if year.allocated_at else []
        reached = max((index for index, term in enumerate(rows) if term.state != State.SET_UP), default=-1)
        next_is_due = reached < 0 or rows[reached].state == State.CARRIED
        for index, term in enumerate(rows):
            due = term.state != State.SET_UP or (index == reached + 1 and next_is_due)
            if due and (todo := for_term(term)):
                yield todo
