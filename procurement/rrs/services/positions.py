"""What each QSE took on in a published day: its awards, and the self-arranged MW that counted."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from django.db.models import Sum

from procurement.rrs.models import Award, Clearing, Day, Hour, SelfArranged
from procurement.rrs.rules.adjustment import Duty
from procurement.rrs.rules.bids import GEN, LOAD, counted_loads


@dataclass(frozen=True)
class Position:
    hour: Hour
    price: Decimal | None
    awarded: list[Duty]
    self_arranged: list[Duty]


def by_provider(duties: Iterable[Duty]) -> dict[str, Decimal]:
    totals: dict[str, Decimal] = defaultdict(Decimal)
    for duty in duties:
        totals[duty.provider] += duty.mw
    return dict(totals)


def published_clearing(day: Day) -> Clearing:
    return day.clearings.get(state=Clearing.State.PUBLISHED)


def counted_self_arranged(clearing: Clearing) -> dict[int, dict[str, tuple[Decimal, Decimal]]]:
    """By hour id and provider code: the self-arranged generation, and the load that counted."""
    sent: dict[int, dict[str, SelfArranged]] = defaultdict(dict)
    for row in SelfArranged.objects.standing(clearing.day):
        sent[row.hour_id][row.provider_code] = row
    counted = {}
    for result in clearing.results.all():
        rows = sent[result.hour_id]
        loads = {code: row.load_mw for code, row in rows.items()}
        loads = counted_loads(loads, result.load_limit_mw, clearing.lot_mw)
        counted[result.hour_id] = {code: (row.gen_mw, loads[code]) for code, row in rows.items()}
    return counted


def positions(day: Day) -> list[Position]:
    clearing = published_clearing(day)
    won = Award.objects.filter(result__clearing=clearing, awarded_mw__gt=0).order_by()
    awarded = defaultdict(list)
    for result_id, *duty in won.values_list("result", "bid__provider_code", "bid__kind").annotate(
        Sum("awarded_mw")
    ):
        awarded[result_id].append(Duty(*duty))
    counted = counted_self_arranged(clearing)
    return [
        Position(
            result.hour,
            result.price,
            awarded[result.pk],
            [
                Duty(code, kind, mw)
                for code, amounts in counted[result.hour_id].items()
                for kind, mw in zip((GEN, LOAD), amounts, strict=True)
            ],
        )
        for result in clearing.results.select_related("hour")
    ]
