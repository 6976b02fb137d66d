"""The allocation worksheet: how a year's money is cut into spend caps."""

from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction

from django.db.models import Sum

from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO, round_half_up
from procurement.ers.models import Account, BudgetYear, Entry, Period, Posting
from procurement.ers.rules.allocation import inflection_mw
from procurement.ers.services import budget, ledger


@dataclass(frozen=True)
class Line:
    period: Period
    product: Decimal | None
    share: Decimal | None
    allocated: Decimal | None
    spend_cap: Decimal | None

    @property
    def carried_in(self) -> Decimal | None:
        return None if self.spend_cap is None or self.allocated is None else self.spend_cap - self.allocated

    @property
    def inflection_mw(self) -> Decimal | None:
        cap = self.period.price_cap
        return (
            None
            if self.spend_cap is None or cap is None
            else inflection_mw(self.spend_cap, self.period.hours, cap)
        )


def worksheet(year: BudgetYear) -> list[Line]:
    """A line for each period that is on. Before allocation the spend caps are those that it would give."""
    periods = [period for term in year.terms.prefetch_related("periods") for period in term.bought_periods()]
    rows = [period.plan_row() for period in periods]
    total = sum((row.product for row in rows if row), Fraction()) if all(rows) else 0
    if year.allocated_at:
        now, net = ledger.balances(year), _allocated(year)
        amounts = {each.pk: (net.get(each.pk, ZERO), ledger.spend_cap(each, now)) for each in periods}
    else:
        shares = budget.plan_allocation(year) if total else []
        amounts = {share.period.pk: (share.amount, share.amount) for share in shares}
    return [
        Line(
            period,
            round_half_up(row.product) if row else None,
            round_half_up(row.product / total, 10) if row and total else None,
            *amounts.get(period.pk, (None, None)),
        )
        for period, row in zip(periods, rows, strict=True)
    ]


def _allocated(year: BudgetYear) -> dict[int, Decimal]:
    """What each period was allocated, net of reallocations."""
    entries = Entry.objects.filter(
        posting__year=year, posting__kind__in=[Posting.Kind.ALLOCATE, Posting.Kind.REALLOCATE]
    )
    net: dict[int, Decimal] = {}
    for side, sign in (("to_account", 1), ("from_account", -1)):
        moved = entries.filter(**{f"{side}__kind": Account.Kind.AVAILABLE}).order_by()
        for period_id, amount in moved.values_list(f"{side}__period").annotate(Sum("amount")):
            net[period_id] = net.get(period_id, ZERO) + sign * amount
    return net


def changed_since_allocation(year: BudgetYear) -> list[str]:
    """The unclosed periods whose weight, hours or price cap changed after the last allocation."""
    last = year.postings.filter(kind__in=[Posting.Kind.ALLOCATE, Posting.Kind.REALLOCATE]).last()
    if last is None or year.closed_at:
        return []
    then = {
        (row["term"], row["period"]): (row["hours"], Decimal(row["price_cap"]), row["weight"])
        for row in last.working
    }
    changed = [
        str(period)
        for term in budget.unclosed_terms(year)
        for period in term.periods.all()
        if then.get((term.name, period.code))
        != ((period.hours, period.price_cap, period.weight) if period.enabled else None)
    ]
    return changed if changed and _would_move_money(year) else []


def _would_move_money(year: BudgetYear) -> bool:
    now = ledger.balances(year)
    try:
        return any(
            share.amount != now[ledger.available(share.period)] for share in budget.plan_allocation(year)
        )
    except Refusal:
        return True
