"""What is published about a clearing: figures by service and period, which name no offer."""

from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO
from procurement.ers.models import Award, Clearing, PeriodResult
from procurement.ers.rules.offers import RAMP_MINUTES

_SELF_PROVIDED = Q(outcome=Award.Outcome.SELF_PROVIDED)
_PROCURED = Q(awarded_mw__gt=0) & ~_SELF_PROVIDED


@dataclass(frozen=True)
class ReportRow:
    """Self-provision is no part of the procured MW, the resources or the projected cost."""

    service: str
    period: str
    hours: int
    clearing_price: Decimal | None
    procured_mw: Decimal = ZERO
    resources: int = 0
    projected_cost: Decimal = ZERO
    self_provided_mw: Decimal = ZERO
    self_provided_cost: Decimal = ZERO

    @property
    def cost(self) -> Decimal:
        return self.projected_cost + self.self_provided_cost


def report_rows(clearing: Clearing) -> list[ReportRow]:
    """A row for each service in each period that is open to it. Their costs add up to the clearing's."""
    if clearing.published_at is None:
        raise Refusal("Only published results have a report.")
    sums = (
        Award.objects.filter(result__clearing=clearing)
        .order_by()
        .values("result", "offer__service")
        .annotate(
            procured_mw=Sum("awarded_mw", filter=_PROCURED, default=ZERO),
            resources=Count("pk", filter=_PROCURED),
            projected_cost=Sum("cost", filter=_PROCURED, default=ZERO),
            self_provided_mw=Sum("awarded_mw", filter=_SELF_PROVIDED, default=ZERO),
            self_provided_cost=Sum("cost", filter=_SELF_PROVIDED, default=ZERO),
        )
    )
    figures: dict[object, dict[str, Any]] = {
        (row.pop("result"), row.pop("offer__service")): row for row in map(dict, sums)
    }
    results = list(clearing.results.select_related("period"))
    return [
        ReportRow(
            service,
            result.period.code,
            result.hours,
            result.price_10 if ramp_minutes == 10 else result.price_30,
            **figures.get((result.pk, service), {}),
        )
        for service, ramp_minutes in RAMP_MINUTES.items()
        for result in results
        if result.weather_sensitive or not service.startswith("WS")
    ]


def is_disclosed(clearing: Clearing) -> bool:
    """For wording only: the offers themselves come through `visible_to`."""
    disclosed_at = clearing.window.disclosed_at
    return disclosed_at is not None and disclosed_at <= clock.now()


def results_over_time() -> QuerySet[PeriodResult]:
    """Each period of the results in force, oldest term first."""
    return (
        PeriodResult.objects.filter(clearing__in=Clearing.objects.in_force())
        .select_related("clearing__term__year", "period")
        .order_by("clearing__term__start_date", "clearing", "period")
    )
