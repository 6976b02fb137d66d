"""Renewing an exhausted service for the rest of its term, as far as there is money."""

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import date, timedelta
from decimal import Decimal

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import MARKET_ZONE, day_start
from ercotas.core.models import User
from ercotas.core.money import ZERO, dollars, round_half_up
from procurement.ers.models import Posting, Renewal, RenewalLine, Term
from procurement.ers.rules.contracts import affordable_count
from procurement.ers.services import contracts, funding
from procurement.ers.services.contracts import Contract, Holding
from procurement.ers.services.ledger import Kind, Place
from procurement.ers.services.locking import term_step
from procurement.models import Provider
from procurement.services.providers import tell_providers


@dataclass(frozen=True)
class Plan:
    """What confirming would buy."""

    number: int
    bought: list[Holding]
    left_out: list[Holding]
    funds: list[funding.Fund]

    @property
    def cost(self) -> Decimal:
        return _cost(self.bought)

    @property
    def shortfall(self) -> Decimal:
        return max(self.cost + _cost(self.left_out) - sum(fund.total for fund in self.funds), ZERO)

    @property
    def paid_by(self) -> dict[str, Decimal]:
        labels = (fund.label for fund in self.funds)
        return dict(zip(labels, funding.shares(self.cost, self.funds), strict=True))


def _cost(holdings: list[Holding]) -> Decimal:
    return sum((holding.cost for holding in holdings), ZERO)


def first_day(contract: Contract) -> date:
    """A renewal starts at the midnight after exhaustion, or later."""
    if contract.exhausted_at is None:
        left = round_half_up(contract.hours_left).normalize()
        raise Refusal(f"{contract.service} has {left:f} hours of deployment left, so it needs no renewal.")
    return (contract.exhausted_at - timedelta(microseconds=1)).astimezone(MARKET_ZONE).date() + timedelta(
        days=1
    )


def _candidates(term: Term, contract: Contract, start_date: date) -> list[list[Holding]]:
    """Each exhausted resource that opted in, in its original order, with what it would hold."""
    willing = set(term.opt_ins.values_list("resource", flat=True))
    if contract.renewal:
        willing &= set(contract.renewal.lines.filter(bought=True).values_list("resource", flat=True))
    starts_at = day_start(start_date)
    left = {
        pk: sum(start >= starts_at for start in starts) for pk, starts in contracts.hour_starts(term).items()
    }
    by_resource: dict[int, list[Holding]] = defaultdict(list)
    for held in contracts.holdings(contracts.results_of(term), contract.service):
        if held.resource_id in willing and (hours := min(held.hours, left[held.period_id])):
            by_resource[held.resource_id].append(
                replace(held, hours=hours, cost=round_half_up(held.price * hours * held.mw))
            )
    return [sorted(own, key=lambda held: held.period_id) for own in by_resource.values()]


def plan_renewal(*, term: Term, service: str, start_date: date, use_unclosed: bool = False) -> Plan:
    contract = contracts.contracts(term)[service][-1]
    if term.settlements.in_force().exists():
        raise Refusal(f"{term} has been settled.")
    earliest = first_day(contract)
    if not earliest <= start_date <= term.last_date:
        raise Refusal(
            f"A renewal can start from {wording.day(earliest)}, and the term ends on "
            f"{wording.day(term.last_date)}."
        )
    candidates = _candidates(term, contract, start_date)
    if not candidates:
        raise Refusal(f"No exhausted {service} resource with hours left in the term has opted in to renewal.")
    funds = funding.funds(term, reserve_up_to=term.year.renewal_reserve, unclosed=use_unclosed)
    count = affordable_count([_cost(own) for own in candidates], sum((fund.total for fund in funds), ZERO))
    bought, left_out = (
        [held for own in part for held in own] for part in (candidates[:count], candidates[count:])
    )
    return Plan(contract.number + 1, bought, left_out, funds)


def renew(
    *,
    user: User,
    term: Term,
    service: str,
    start_date: date,
    use_unclosed: bool = False,
    previewed_cost: Decimal | None = None,
) -> Renewal:
    """The first award stays committed, so this needs new money. `previewed_cost` is what staff were shown."""
    with term_step(term, user, "Renew", *contracts.PUBLISHED):
        plan = plan_renewal(term=term, service=service, start_date=start_date, use_unclosed=use_unclosed)
        if not plan.bought:
            money = sum(fund.total for fund in plan.funds)
            raise Refusal(
                "Not even the first resource can be renewed. Renewing all would cost "
                f"{dollars(_cost(plan.left_out))}, "
                f"and there is {dollars(money)}: {dollars(plan.shortfall)} short."
            )
        if previewed_cost not in (None, plan.cost):
            raise Refusal(
                f"The renewal now comes to {dollars(plan.cost)}. Check the preview, and confirm again."
            )
        renewal = _record(user, term, service, start_date, plan)
        costs: dict[Place, Decimal] = defaultdict(lambda: ZERO)
        for held in plan.bought:
            costs[Place(Kind.COMMITTED, held.period_id)] += held.cost
        reason = f"{service} was exhausted, and is renewed from {wording.day(start_date)}."
        if plan.left_out:
            reason += f" Money was {dollars(plan.shortfall)} short of renewing every resource."
        funding.spend(
            user=user,
            term=term,
            kind=Posting.Kind.RENEW,
            costs=costs,
            sources=plan.funds,
            reason=reason,
            renewal=renewal,
        )
        tell_providers(
            subject=f"Renewal: ERS {term}, {service}",
            body=(
                f"{service} is renewed from {wording.day(start_date)}. See which of your resources were "
                "bought."
            ),
            url=renewal.get_absolute_url(),
            only=Provider.objects.filter(pk__in={held.provider_id for held in plan.bought + plan.left_out}),
        )
    return renewal


def _record(user: User, term: Term, service: str, start_date: date, plan: Plan) -> Renewal:
    renewal = Renewal.objects.create(
        term=term,
        service=service,
        number=plan.number,
        start_date=start_date,
        cost=plan.cost,
        shortfall=plan.shortfall,
        from_reserve=plan.paid_by.get(funding.IN_RESERVE, ZERO),
        created_by=user,
        created_at=clock.now(),
    )
    RenewalLine.objects.bulk_create(
        RenewalLine(renewal=renewal, bought=bought, **vars(held))
        for bought, part in ((True, plan.bought), (False, plan.left_out))
        for held in part
    )
    return renewal
