"""A term's price caps, from uploaded prices or typed means, kept with their working."""

from collections.abc import Mapping
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction
from typing import Any

from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.market_time import day_start
from ercotas.core.models import User
from ercotas.core.money import round_half_up
from ercotas.marketdata import store
from procurement.ers.models import Period, Term, TypedMean
from procurement.ers.rules import periods, price_caps
from procurement.ers.services.locking import term_step
from procurement.ers.services.years import holiday_dates

Service = TypedMean.Service
MeanKey = tuple[str, str, int]  # period code, service, year


def history_spans(term: Term) -> list[tuple[date, date]]:
    return price_caps.earlier_terms(term.start_date, term.last_date, term.year.history_years)


def typed_means(term: Term) -> dict[MeanKey, Decimal]:
    rows = TypedMean.objects.filter(period__term=term).values_list("period__code", "service", "year", "mean")
    return {(code, service, year): mean for code, service, year, mean in rows}


def save_typed_means(*, user: User, term: Term, means: Mapping[MeanKey, Decimal | None]) -> None:
    """Set these means. None removes one, so that uploaded prices are used for it again."""
    with term_step(term, user, "Type yearly means", Term.State.SET_UP):
        by_code = {period.code: period for period in term.periods.all()}
        for (code, service, year), mean in means.items():
            key: dict[str, Any] = {"period": by_code[code], "service": service, "year": year}
            if mean is None:
                TypedMean.objects.filter(**key).delete()
            else:
                TypedMean.objects.update_or_create(**key, defaults={"mean": mean})


def refresh_caps(*, user: User, term: Term) -> None:
    """Work the caps out again. BadInput lists every year and period that lacks prices."""
    with term_step(term, user, "Work out price caps", Term.State.SET_UP):
        year = term.year
        if year.fixed_price_cap is not None:
            term.periods.update(cap_10=year.fixed_price_cap, cap_30=year.fixed_price_cap, cap_working={})
            return
        means = _yearly_means(term)
        days = periods.business_days(term.start_date, term.last_date, holiday_dates(year))
        program = price_caps.program_cost(year.program_cost_per_kw_year, year.program_hours_per_day, days)
        for period in term.bought_periods():
            _set_caps(period, means, program, year.program_hours_per_day * days)


def _yearly_means(term: Term) -> dict[MeanKey, price_caps.YearlyMean | Decimal]:
    means: dict[MeanKey, price_caps.YearlyMean | Decimal] = {}
    typed, problems = typed_means(term), []
    rules = [period.rule() for period in term.bought_periods()]
    # The weekend rule looks only at Non-Spin.
    optional = {(rule.code, Service.RRS) for rule in rules if rule.cap_rule == "weekend"}
    for start, last_day in history_spans(term):
        holidays = periods.holidays(start, last_day, mlk_day=term.year.mlk_day)
        hour_starts = periods.hour_starts(start, last_day, rules, holidays)
        for service in Service:
            prices = store.hourly_prices(
                service.value, day_start(start), day_start(last_day + timedelta(days=1))
            )
            for code, starts in hour_starts.items():
                key = (code, service.value, start.year)
                try:
                    means[key] = (
                        typed[key] if key in typed else _mean(prices, starts, service, code, start, last_day)
                    )
                except Refusal as gap:
                    if (code, service) not in optional:
                        problems.append(Problem(str(gap)))
    if problems:
        raise BadInput(dict.fromkeys(problems))
    return means


def _mean(
    prices: Mapping[datetime, Decimal],
    starts: list[datetime],
    service: Service,
    code: str,
    start: date,
    last_day: date,
) -> price_caps.YearlyMean:
    span = f"{start:%b %Y} to {last_day:%b %Y}"
    if not prices:
        raise Refusal(
            f"There are no {service.label} prices for {span}. Upload them, or type the yearly means."
        )
    return price_caps.yearly_mean(prices, starts, label=f"{service.label}, {code}, {span}")


def _set_caps(
    period: Period,
    means: Mapping[MeanKey, price_caps.YearlyMean | Decimal],
    program: Decimal,
    program_hours: int,
) -> None:
    exact: dict[str, list[Fraction]] = {service: [] for service in Service}
    shown: list[dict[str, Any]] = []
    for (code, service, year), found in means.items():
        if code == period.code:
            mean = Fraction(found) if isinstance(found, Decimal) else found.mean
            source = (
                "typed"
                if isinstance(found, Decimal)
                else f"{found.hours_found} of {found.hours_expected} hours"
            )
            exact[service].append(mean)
            shown.append(
                {"service": service, "year": year, "mean": str(round_half_up(mean, 4)), "source": source}
            )
    whole_history = len(exact[Service.RRS]) == len(exact[Service.NON_SPIN])
    caps = price_caps.price_caps(
        period.rule().cap_rule,
        rrs_means=exact[Service.RRS] if whole_history else [],
        non_spin_means=exact[Service.NON_SPIN],
        program=program,
    )
    period.cap_10, period.cap_30 = caps.cap_10, caps.cap_30
    period.cap_working = {
        **{name: None if value is None else str(value) for name, value in vars(caps).items()},
        "means": shown,
        "program_hours": program_hours,
        "data_version": store.latest_version(),
    }
    period.save(update_fields=["cap_10", "cap_30", "cap_working"])
