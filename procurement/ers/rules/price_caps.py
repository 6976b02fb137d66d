"""Price caps from day-ahead price history and the cost of the utilities' load management programs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from dateutil.relativedelta import relativedelta

from ercotas.core.errors import Refusal
from ercotas.core.market_time import MARKET_ZONE
from ercotas.core.money import Exact, dollars, round_down, round_half_up
from procurement.ers.rules.rulebooks import CapRule

MIN_COVERAGE = Fraction(95, 100)


@dataclass(frozen=True)
class YearlyMean:
    mean: Fraction
    hours_found: int
    hours_expected: int


@dataclass(frozen=True)
class PriceCaps:
    """A period's two caps, and the working behind each."""

    rrs_average: Decimal | None  # None only where the rule needs no RRS prices
    non_spin_average: Decimal
    program_cost: Decimal | None  # None where the rule does not use it
    cap_10: Decimal
    cap_30: Decimal
    basis_10: str
    basis_30: str


def earlier_terms(start: date, last_day: date, years: int) -> list[tuple[date, date]]:
    """The first and last day of the same term in each of the `years` before, oldest first."""
    # Moving the day after the term keeps 29 February in a term that ends with February.
    day = timedelta(days=1)
    shifts = [relativedelta(years=back) for back in range(years, 0, -1)]
    return [(start - shift, last_day + day - shift - day) for shift in shifts]


def _longest_gap(prices: Mapping[datetime, Decimal], starts: Sequence[datetime]) -> str:
    gaps: list[list[datetime]] = [[]]
    for start in starts:
        if start not in prices:
            gaps[-1].append(start)
        elif gaps[-1]:
            gaps.append([])
    gap = max(gaps, key=len)
    first, last = (moment.astimezone(MARKET_ZONE).date() for moment in (gap[0], gap[-1]))
    return f"on {first}" if first == last else f"from {first} to {last}"


def yearly_mean(prices: Mapping[datetime, Decimal], starts: Sequence[datetime], *, label: str) -> YearlyMean:
    """The plain mean over one period's hours in one term. `label` names them: "RRS, BH2, Jun–Sep 2012"."""
    if not starts:
        raise Refusal(f"{label}: the period has no hours to average.")
    found = [prices[start] for start in starts if start in prices]
    if len(found) < MIN_COVERAGE * len(starts):
        percent = round_down(Fraction(100 * len(found), len(starts)), 1)
        raise Refusal(
            f"{label}: there are prices for {len(found):,} of {len(starts):,} hours ({percent}%), "
            f"and {MIN_COVERAGE * 100}% are needed. The longest gap is {_longest_gap(prices, starts)}."
        )
    return YearlyMean(sum(map(Fraction, found), Fraction()) / len(found), len(found), len(starts))


def program_cost(cost_per_kw_year: Decimal, hours_per_day: int, business_days: int) -> Decimal:
    """The programs' yearly incentive as $/MW for each hour in which they run, cut down to the cent."""
    hours = hours_per_day * business_days
    if hours <= 0:
        raise Refusal("The load management programs have no hours, so they have no cost per hour.")
    return round_down(Fraction(cost_per_kw_year) * 1000 / hours)


def _average(means: Sequence[Exact], service: str) -> Decimal:
    if not means:
        raise Refusal(f"A price cap needs at least one year's mean {service} price.")
    return round_half_up(sum((Fraction(mean) for mean in means), Fraction()) / len(means))


def _cap(service: str, average: Decimal, program: Decimal | None) -> tuple[Decimal, str]:
    history = f"the {service} average of {dollars(average)}"
    if program is None:
        return average, history
    return max(average, program), f"the greater of {history} and the program cost of {dollars(program)}"


def price_caps(
    cap_rule: CapRule, *, rrs_means: Sequence[Exact], non_spin_means: Sequence[Exact], program: Decimal | None
) -> PriceCaps:
    """Caps from unrounded yearly means, typed or computed. The "history" rule ignores `program`."""
    if cap_rule == "history":
        program = None
    elif program is None:
        raise ValueError(f"the {cap_rule} rule needs the program cost")
    non_spin = _average(non_spin_means, "Non-Spin")
    cap_30, basis_30 = _cap("Non-Spin", non_spin, program)
    if cap_rule == "weekend":
        shown = _average(rrs_means, "RRS") if rrs_means else None
        return PriceCaps(shown, non_spin, program, cap_30, cap_30, basis_30, basis_30)
    rrs = _average(rrs_means, "RRS")
    cap_10, basis_10 = _cap("RRS", rrs, program)
    return PriceCaps(rrs, non_spin, program, cap_10, cap_30, basis_10, basis_30)
