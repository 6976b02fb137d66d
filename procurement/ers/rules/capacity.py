"""The capacity requirement, from the Seasonal Assessments of Resource Adequacy (SARA)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta

from ercotas.core.errors import Refusal
from procurement.ers.rules.rulebooks import Season

# A season's preliminary and final are at most four months apart, and the next year's come eight later.
_SAME_YEAR = timedelta(days=180)


@dataclass(frozen=True)
class Assessment:
    season: Season
    final: bool
    release_date: date
    reserves_mw: int  # available for operating reserves, under extreme load and typical outages


def _season_figure(assessments: Sequence[Assessment], season: Season, term_start: date) -> Assessment:
    on_record = [each for each in assessments if each.season == season]
    if not on_record:
        raise Refusal(f"No {season} SARA is on record, and the term starting {term_start} needs one.")
    known = [each for each in on_record if each.release_date < term_start] or on_record
    latest = max(each.release_date for each in known)
    same_year = [each for each in known if latest - each.release_date < _SAME_YEAR]
    return max(same_year, key=lambda each: (each.final, each.release_date, -each.reserves_mw))


def governing_assessment(
    assessments: Sequence[Assessment], seasons: Sequence[Season], term_start: date
) -> Assessment:
    """The figure that a term uses: the lowest of its seasons' figures.

    A season's figure is the latest released before the term starts, and a final beats the same year's
    preliminary. If none was released by then, it is the latest on record.
    """
    if not seasons:
        raise Refusal(f"The term starting {term_start} names no SARA season.")
    figures = [_season_figure(assessments, season, term_start) for season in seasons]
    return min(figures, key=lambda each: each.reserves_mw)


def requirement_mw(
    reserves_mw: int, *, on_peak: bool, reserve_target_mw: int, min_requirement_mw: int
) -> int:
    return max(min_requirement_mw, reserve_target_mw - reserves_mw) if on_peak else 0
