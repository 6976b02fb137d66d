"""From kept inputs and series to a study's result, and from that and overrides to a plan's figures."""

import json
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

import pandas as pd

from ercotas.core.errors import Refusal
from requirements.models import Service
from requirements.rules.method import HOURS, Method
from requirements.rules.non_spin import non_spin
from requirements.rules.regulation import DIRECTIONS, InstalledWind, regulation
from requirements.rules.responsive_reserve import ReserveSetting, responsive_reserve
from requirements.services import series as stored
from requirements.services.inputs import Hours, Inputs

Result = dict[str, Any]
Figures = dict[str, list[int | None]]
PARTS = {"regulation": "Regulation", "non_spin": "Non-Spin", "reserve": "Responsive Reserve"}


def calculate(
    series: Mapping[str, pd.Series], inputs: Inputs, *, month: date, as_of: date, zone: ZoneInfo
) -> Result:
    """JSON for each of PARTS. One that cannot be worked out has only `refusal`, and stops no other."""
    method = Method.from_json(inputs["method"])
    common: dict[str, Any] = {
        "month": month,
        "as_of": as_of,
        "zone": zone,
        "method": method,
        "exclusions": stored.as_rules(inputs["exclusions"]),
    }
    result = {
        "regulation": _attempt(lambda: asdict(regulation(series, **common, **_regulation_inputs(inputs))))
    }
    reg_up, notes = reg_up_for_non_spin(result, inputs)
    largest = inputs["largest_unit_mw"]
    result["non_spin"] = _attempt(
        lambda: asdict(non_spin(series, **common, reg_up=reg_up, largest_unit_mw=largest))
    )
    if "notes" in result["non_spin"]:
        result["non_spin"]["notes"] += notes
    result["reserve"] = _attempt(
        lambda: {"hours": list(map(asdict, responsive_reserve(method, _settings(inputs))))}
    )
    return result


def reg_up_for_non_spin(result: Result, inputs: Inputs) -> tuple[dict[int, Any], list[str]]:
    """The study's own Regulation Up if there is one, and otherwise a note on what stands in for it."""
    if "up" in result["regulation"]:
        return _by_hour(result["regulation"]["up"]), []
    if len(inputs["own_regulation"]) == len(HOURS):
        return _column(inputs["own_regulation"], "reg_up"), [
            "Non-Spin subtracts the Regulation Up that was uploaded for this month."
        ]
    note = (
        "Regulation Up is missing, so Non-Spin subtracts none. To supply it, upload it for this month as "
        "an earlier requirement."
    )
    return dict.fromkeys(HOURS, 0), [note]


def terms(result: Result, service: str) -> list[dict[str, Any]]:
    """A service's working for HE 1 to 24, or nothing if it could not be worked out."""
    if service in (Service.REG_UP, Service.REG_DOWN):
        return result["regulation"].get(service.removeprefix("reg_"), [])
    return result["non_spin" if service == Service.NON_SPIN else "reserve"].get("hours", [])


def figures(
    result: Result, inputs: Inputs, overrides: Mapping[tuple[str, int], int] | None = None
) -> Figures:
    """The load limit follows an overridden requirement, unless it is overridden too."""
    overrides = overrides or {}
    found = {service: _by_hour(terms(result, service)) for service in Service.values}
    settings, method, settled = _settings(inputs), Method.from_json(inputs["method"]), {}
    for hour in HOURS:
        if (mw := overrides.get(("rrs", hour), found["rrs"].get(hour))) is not None:
            settled[hour] = replace(settings.get(hour, ReserveSetting()), rrs_mw=mw)
            _check_room(hour, settled[hour], method, overrides.get(("load_limit", hour)))
    limits = responsive_reserve(method, settled)
    found["load_limit"] = {hour: limits[hour - 1].load_limit_mw for hour in settled}
    return {
        service: [overrides.get((service, hour), by_hour.get(hour)) for hour in HOURS]
        for service, by_hour in found.items()
    }


def _check_room(hour: int, setting: ReserveSetting, method: Method, wanted: int | None) -> None:
    minimum = (
        method.generator_minimum_mw if setting.generator_minimum_mw is None else setting.generator_minimum_mw
    )
    if (room := (setting.rrs_mw or 0) - minimum) < 0:
        raise Refusal(
            f"In HE {hour}, Responsive Reserve cannot be under the {minimum:,} MW due from generators."
        )
    if wanted is not None and wanted > room:
        raise Refusal(
            f"In HE {hour}, the load limit can be at most {room:,} MW: the requirement less the minimum "
            "from generators."
        )


def _attempt(work: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    try:
        return json.loads(json.dumps(work()))  # As it will come back from the database.
    except Refusal as refusal:
        return {"refusal": str(refusal)}


def _regulation_inputs(inputs: Inputs) -> dict[str, Any]:
    def both(hours: Hours) -> dict[tuple[int, str], Any]:
        return {(int(hour), way): row[f"reg_{way}"] for hour, row in hours.items() for way in DIRECTIONS}

    return {
        "prior": both(inputs["prior"]),
        "wind_table": both(inputs["wind_table"]),
        "installed_wind": InstalledWind(*inputs["installed_wind"]) if inputs["installed_wind"] else None,
        "cps1": _column(inputs["cps1"], "cps1"),
        "exhaustion": _column(inputs["exhaustion"], "exhaustion"),
    }


def _settings(inputs: Inputs) -> dict[int, ReserveSetting]:
    return {int(hour): ReserveSetting(**row) for hour, row in inputs["reserve"].items()}


def _column(hours: Hours, name: str) -> dict[int, Any]:
    return {int(hour): row[name] for hour, row in hours.items()}


def _by_hour(rows: list[dict[str, Any]]) -> dict[int, int]:
    return {row["hour_ending"]: row["mw"] for row in rows}
