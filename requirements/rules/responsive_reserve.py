"""Responsive Reserve for each hour, and how much of it loads may give."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ercotas.core.errors import BadInput, Problem
from requirements.rules.arithmetic import exact, whole_mw
from requirements.rules.method import HOURS, Method


@dataclass(frozen=True)
class ReserveSetting:
    """What staff set for one hour. None keeps the method's value."""

    rrs_mw: int | None = None
    load_limit_percent: float | None = None
    load_limit_mw: int | None = None
    generator_minimum_mw: int | None = None

    def applied_to(self, method: Method) -> Method:
        changes: dict[str, Any] = {name: value for name, value in vars(self).items() if value is not None}
        if self.load_limit_percent is not None:
            if self.load_limit_mw is not None:
                message = "Give the load limit as a percentage or in MW, not both."
                raise BadInput([Problem(message, column="load_limit_mw")])
            changes["load_limit_mw"] = None
        return replace(method, **changes)


@dataclass(frozen=True)
class ReserveTerms:
    """`load_limit_percent` is None where the limit was set in MW."""

    hour_ending: int
    mw: int
    load_limit_percent: float | None
    generator_minimum_mw: int
    load_limit_mw: int
    limit_decided_by: str  # percent, mw or generator_minimum


def responsive_reserve(
    method: Method, settings: Mapping[int, ReserveSetting] | None = None
) -> tuple[ReserveTerms, ...]:
    """HE 1 to HE 24. `settings` is by hour ending."""
    hours: list[ReserveTerms] = []
    problems: list[Problem] = []
    for hour in HOURS:
        try:
            hours.append(_terms(hour, (settings or {}).get(hour, ReserveSetting()).applied_to(method)))
        except BadInput as bad:
            problems += [replace(each, message=f"HE {hour}: {each.message}") for each in bad.problems]
    if problems:
        raise BadInput(problems)
    return tuple(hours)


def _terms(hour: int, method: Method) -> ReserveTerms:
    if method.load_limit_mw is None:
        percent = float(method.load_limit_percent)
        limit, decided_by = whole_mw(exact(method.rrs_mw) * exact(percent) / 100), "percent"
    else:
        percent, limit, decided_by = None, int(method.load_limit_mw), "mw"
    mw, minimum = int(method.rrs_mw), int(method.generator_minimum_mw)
    if limit > mw - minimum:
        limit, decided_by = mw - minimum, "generator_minimum" if minimum else decided_by
    return ReserveTerms(hour, mw, percent, minimum, limit, decided_by)
