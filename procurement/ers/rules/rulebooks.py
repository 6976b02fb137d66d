"""The two rulebooks that ship, as plain data. The engine takes their figures, never their names."""

from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal
from typing import Literal

from dateutil.relativedelta import relativedelta

Days = Literal["business", "weekend", "other"]
CapRule = Literal["history", "program", "weekend"]
Season = Literal["spring", "summer", "fall", "winter"]
Weighting = Literal["capacity", "risk"]
Pricing = Literal["by_ramp", "single"]
Carry = Literal["next", "spread"]


@dataclass(frozen=True)
class PeriodRule:
    """A time period. "weekend" includes holidays; "other" takes the hours that no other period has."""

    code: str
    days: Days
    first_he: int = 1
    last_he: int = 24
    enabled: bool = True
    on_peak: bool = True
    weather_sensitive: bool = False
    cap_rule: CapRule = "history"
    risk_factor: int = 1


@dataclass(frozen=True)
class TermRule:
    name: str
    first_month: int
    months: int
    seasons: tuple[Season, ...]
    deployment_hours: int
    periods: tuple[PeriodRule, ...]


@dataclass(frozen=True)
class Rulebook:
    code: str
    name: str
    first_month: int
    budget: Decimal
    renewal_reserve: Decimal
    fixed_price_cap: Decimal | None  # None: from price history
    weighting: Weighting
    pricing: Pricing
    carry: Carry
    mlk_day: bool
    terms: tuple[TermRule, ...]
    min_mw: Decimal = Decimal("0.1")
    min_ws_mw: Decimal = Decimal("0.5")
    history_years: int = 3
    program_cost_per_kw_year: Decimal = Decimal(40)
    program_hours_per_day: int = 6
    reserve_target_mw: int = 2300
    min_requirement_mw: int = 500


def term_dates(year_start: date, first_month: int, months: int) -> tuple[date, date]:
    """The first and last day of a term in the budget year that begins on `year_start`."""
    start = year_start + relativedelta(months=(first_month - year_start.month) % 12, day=1)
    return start, start + relativedelta(months=months) - timedelta(days=1)


def term_on(rulebook: Rulebook, day: date) -> tuple[TermRule, date, date]:
    """The term that holds `day`, with its first and last day."""
    year_start = date(day.year - (day.month < rulebook.first_month), rulebook.first_month, 1)
    dated = ((term, *term_dates(year_start, term.first_month, term.months)) for term in rulebook.terms)
    return next((term, start, last_day) for term, start, last_day in dated if start <= day <= last_day)


_BH1 = PeriodRule("BH1", "business", 9, 13)
_BH2 = PeriodRule("BH2", "business", 14, 16)
_BH3 = PeriodRule("BH3", "business", 17, 20)
_WEH = PeriodRule("WEH", "weekend", 14, 19, enabled=False, weather_sensitive=True, cap_rule="weekend")
_NBH = PeriodRule("NBH", "other")
_SUMMER = (
    replace(_BH1, on_peak=False),
    replace(_BH2, weather_sensitive=True, cap_rule="program"),
    replace(_BH3, weather_sensitive=True, cap_rule="program"),
    _WEH,
    replace(_NBH, on_peak=False),
)
_AUTUMN = (_BH1, replace(_BH2, on_peak=False), replace(_BH3, on_peak=False), _NBH)

_TIME_PERIODS = (
    PeriodRule("TP1", "business", 6, 9),
    PeriodRule("TP2", "business", 10, 13),
    PeriodRule("TP3", "business", 14, 16),
    PeriodRule("TP4", "business", 17, 19),
    PeriodRule("TP5", "business", 20, 22),
    PeriodRule("TP6", "weekend", 6, 9),
    PeriodRule("TP7", "weekend", 16, 21),
    PeriodRule("TP8", "other"),
)


def _time_periods(risk_factors: tuple[int, ...], *weather_sensitive: str) -> tuple[PeriodRule, ...]:
    """Staff set both for each term. Our starting values roughly follow ERCOT's results for 2025–26."""
    return tuple(
        replace(period, risk_factor=risk, weather_sensitive=period.code in weather_sensitive)
        for period, risk in zip(_TIME_PERIODS, risk_factors, strict=True)
    )


_PROPOSAL = Rulebook(
    code="2013",
    name="ERCOT's proposal of May 2013",
    first_month=2,
    budget=Decimal("50000000.00"),
    renewal_reserve=Decimal("0.00"),
    fixed_price_cap=None,
    weighting="capacity",
    pricing="by_ramp",
    carry="next",
    mlk_day=False,
    terms=(
        TermRule("Feb–May", 2, 4, ("winter", "spring"), 12, (_BH1, _BH2, _BH3, _NBH)),
        TermRule("Jun–Sep", 6, 4, ("summer",), 12, _SUMMER),
        TermRule("Oct–Jan", 10, 4, ("fall", "winter"), 12, _AUTUMN),
    ),
)
_PROTOCOLS = Rulebook(
    code="current",
    name="Nodal Protocols of December 2025",
    first_month=12,
    budget=Decimal("75000000.00"),
    renewal_reserve=Decimal("25000000.00"),
    fixed_price_cap=Decimal("80.00"),
    weighting="risk",
    pricing="single",
    carry="spread",
    mlk_day=True,
    terms=(
        TermRule(
            "Dec–Mar", 12, 4, (), 24, _time_periods((100, 20, 20, 65, 65, 30, 1, 8), "TP1", "TP4", "TP6")
        ),
        TermRule("Apr–May", 4, 2, (), 12, _time_periods((15, 1, 1, 10, 15, 1, 1, 1), "TP1", "TP4")),
        TermRule("Jun–Sep", 6, 4, (), 12, _time_periods((10, 10, 55, 85, 95, 1, 70, 1), "TP4", "TP5", "TP7")),
        TermRule("Oct–Nov", 10, 2, (), 12, _time_periods((10, 1, 1, 10, 10, 7, 7, 1))),
    ),
)
RULEBOOKS = {rulebook.code: rulebook for rulebook in (_PROPOSAL, _PROTOCOLS)}
