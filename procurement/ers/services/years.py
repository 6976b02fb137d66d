"""Setting up a budget year: its calendar, hours and weights."""

from collections.abc import Callable, Iterable, Mapping
from datetime import date, timedelta
from decimal import Decimal
from itertools import pairwise
from typing import cast

from ercotas.core import audit, locks, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import megawatts
from procurement.ers.models import Assessment, BudgetYear, Holiday, Period, Rulebook, RulebookTerm, Term
from procurement.ers.models.rulebooks import PeriodParameters, TermParameters, YearParameters, parameters
from procurement.ers.rules import capacity, periods
from procurement.ers.rules.rulebooks import Season, term_dates
from procurement.ers.services.locking import term_step, year_step


def _span(start: date, last_day: date) -> str:
    return str(start.year) if start.year == last_day.year else f"{start.year}–{last_day:%y}"


def create_year(
    *,
    user: User,
    rulebook: Rulebook,
    start_year: int,
    name: str = "",
    budget: Decimal | None = None,
    optional_periods: bool = False,
) -> BudgetYear:
    """Copy a rulebook into a year. `optional_periods` turns on those that are off, such as WEH."""
    start = date(start_year, rulebook.first_month, 1)
    last_day = start.replace(year=start_year + 1) - timedelta(days=1)
    name = name or f"{_span(start, last_day)} ({rulebook.code} rules)"
    with audit.acting(user, "Create budget year"):
        locks.lock_until_commit("new budget year")
        if twin := BudgetYear.objects.filter(rulebook_code=rulebook.code, start_date=start).first():
            raise Refusal(f"{twin} already covers these dates under this rulebook.")
        if BudgetYear.objects.filter(name=name).exists():
            raise Refusal(
                f"There is already a budget year called {name}. Open that one, or give another name."
            )
        copied = parameters(YearParameters, rulebook) | ({} if budget is None else {"budget": budget})
        year = BudgetYear.objects.create(
            name=name, rulebook_code=rulebook.code, start_date=start, last_date=last_day, **copied
        )
        holidays = periods.holidays(start, last_day, mlk_day=year.mlk_day)
        Holiday.objects.bulk_create(Holiday(year=year, date=day, name=name) for day, name in holidays.items())
        for pattern in rulebook.terms.all():
            _create_term(year, pattern, holidays, optional_periods)
        check_terms(start, last_day, year.terms.all())
    return year


def _create_term(year: BudgetYear, pattern: RulebookTerm, holidays: Mapping[date, str], all_on: bool) -> None:
    start, last_day = term_dates(year.start_date, pattern.first_month, pattern.months)
    term = year.terms.create(
        name=f"{pattern.name} {_span(start, last_day)}",
        start_date=start,
        last_date=last_day,
        **parameters(TermParameters, pattern),
    )
    cap = year.fixed_price_cap
    rows = [
        Period(term=term, cap_10=cap, cap_30=cap, **parameters(PeriodParameters, period))
        for period in pattern.periods.all()
    ]
    for row in rows:
        row.enabled = row.enabled or all_on
    hours = periods.period_hours(start, last_day, [row.rule() for row in rows], holidays)
    for row in rows:
        row.computed_hours = hours.get(row.code, 0)
    Period.objects.bulk_create(rows)


def check_terms(start: date, last_day: date, terms: Iterable[Term]) -> None:
    """Refuse terms that overlap, or that fall outside their year."""
    ordered = sorted(terms, key=lambda term: term.start_date)
    for term in ordered:
        if not start <= term.start_date <= term.last_date <= last_day:
            within = f"{wording.day(start)} to {wording.day(last_day)}"
            raise Refusal(f"{term} must start before it ends, and lie within its year: {within}.")
    for earlier, later in pairwise(ordered):
        if later.start_date <= earlier.last_date:
            raise Refusal(f"{earlier} and {later} overlap from {wording.day(later.start_date)}.")


def holiday_dates(year: BudgetYear) -> set[date]:
    return set(year.holidays.values_list("date", flat=True))


def recompute_hours(*, user: User, term: Term) -> None:
    """Call after any change to a term's dates, periods or holidays."""
    with term_step(term, user, "Recompute hours", Term.State.SET_UP):
        rows = list(term.periods.all())
        rules = [row.rule() for row in rows]
        hours = periods.period_hours(term.start_date, term.last_date, rules, holiday_dates(term.year))
        for row in rows:
            row.computed_hours = hours.get(row.code, 0)
        Period.objects.bulk_update(rows, ["computed_hours"])


def apply_assessments(*, user: User, term: Term) -> None:
    """Set each period's capacity requirement from the SARA figures on record."""
    with term_step(term, user, "Work out capacity requirements", Term.State.SET_UP):
        on_record = {figure.rule(): figure for figure in Assessment.objects.all()}
        seasons = cast(list[Season], term.seasons)
        used = capacity.governing_assessment(list(on_record), seasons, term.start_date)
        for period in term.periods.all():
            period.capacity_mw = capacity.requirement_mw(
                used.reserves_mw,
                on_peak=period.on_peak,
                reserve_target_mw=term.year.reserve_target_mw,
                min_requirement_mw=term.year.min_requirement_mw,
            )
            period.save(update_fields=["capacity_mw"])
        term.capacity_basis = f"{on_record[used]}: reserves of {megawatts(used.reserves_mw)}"
        term.save(update_fields=["capacity_basis"])


def terms_in_set_up(year: BudgetYear) -> list[Term]:
    return list(year.terms.filter(state=Term.State.SET_UP).prefetch_related("periods"))


def for_each_term_in_set_up(
    step: Callable[..., None], *, user: User, year: BudgetYear
) -> dict[Term, Refusal]:
    """Take a step for each term that can take it, and return why the others could not."""
    refusals = {}
    for term in terms_in_set_up(year):
        try:
            step(user=user, term=term)
        except Refusal as refusal:
            refusals[term] = refusal
    return refusals


def record_assessment(*, user: User, season: str, final: bool, release_date: date, reserves_mw: int) -> None:
    """A second figure for the same season and release corrects the first."""
    with audit.acting(user, "Record SARA figure"):
        figure = {"final": final, "reserves_mw": reserves_mw}
        Assessment.objects.update_or_create(season=season, release_date=release_date, defaults=figure)


def set_risk_factors(*, user: User, year: BudgetYear, factors: Mapping[int, int]) -> None:
    """`factors` is keyed by period id. Spend caps follow at the next allocation."""
    with year_step(year, user, "Set risk factors"):
        for period in Period.objects.filter(term__year=year, pk__in=factors).select_related("term"):
            if period.term.state != Term.State.SET_UP:
                raise Refusal(f"{period.term} has been announced, so its risk factors are fixed.")
            period.risk_factor = factors[period.pk]
            period.save(update_fields=["risk_factor"])
