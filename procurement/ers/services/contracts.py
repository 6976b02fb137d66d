"""Who is under contract in a published term, and how many hours of deployment they have left."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

from ercotas.core import clock, wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_start
from ercotas.core.models import User
from procurement.ers.models import Award, Clearing, Deployment, OptIn, Renewal, Term
from procurement.ers.rules import contracts as rules
from procurement.ers.rules import periods
from procurement.ers.rules.offers import SERVICES
from procurement.ers.services.locking import term_step
from procurement.ers.services.years import holiday_dates
from procurement.models import Provider
from procurement.services.providers import acting_provider

PUBLISHED = (Term.State.PUBLISHED, Term.State.CARRIED)


@dataclass(frozen=True)
class Contract:
    """A service's contract period: the first award, numbered 0, or a renewal."""

    service: str
    renewal: Renewal | None
    starts_at: datetime
    limit_hours: int
    spans: list[rules.Span]

    @property
    def number(self) -> int:
        return self.renewal.number if self.renewal else 0

    @property
    def hours_used(self) -> Fraction:
        return rules.hours_used(self.spans)

    @property
    def hours_left(self) -> Fraction:
        return max(self.limit_hours - self.hours_used, Fraction(0))

    @property
    def exhausted_at(self) -> datetime | None:
        return rules.exhausted_at(self.spans, self.limit_hours)


@dataclass(frozen=True)
class Holding:
    """MW that a resource is paid to hold in one time period. Its fields are those of a stored line."""

    provider_id: int
    resource_id: int
    period_id: int
    mw: Decimal
    price: Decimal
    hours: int
    cost: Decimal


def ends_at(term: Term) -> datetime:
    return day_start(term.last_date + timedelta(days=1))


def contracts(term: Term) -> dict[str, list[Contract]]:
    """Each service's contract periods, the current one last."""
    deployments, renewals = list(term.deployments.all()), list(term.renewals.all())
    found: dict[str, list[Contract]] = {}
    for service in SERVICES:
        own = [None, *(renewal for renewal in renewals if renewal.service == service)]
        starts = [day_start(renewal.start_date if renewal else term.start_date) for renewal in own]
        spans = [(each.started_at, each.ended_at) for each in deployments if each.service == service]
        found[service] = [
            Contract(
                service, renewal, start, term.deployment_hours, [s for s in spans if start <= s[0] < end]
            )
            for renewal, start, end in zip(own, starts, [*starts[1:], ends_at(term)], strict=True)
        ]
    return found


def results_of(term: Term) -> Clearing:
    clearing = term.clearings.in_force().first()
    if clearing is None:
        raise Refusal(f"{term} has no published results.")
    return clearing


def holdings(clearing: Clearing, service: str) -> list[Holding]:
    """A service's paid awards in their original order: by offer price, then by place in the stack."""
    awards = Award.objects.filter(
        result__clearing=clearing, offer__service=service, offer__self_provided=False, awarded_mw__gt=0
    )
    rows = awards.order_by("offer__price", "rank", "result_id").values_list(
        "offer__submission__provider",
        "offer__resource",
        "result__period",
        "awarded_mw",
        "clearing_price",
        "result__hours",
        "cost",
    )
    return [Holding(*row) for row in rows]


def hour_starts(term: Term) -> dict[int, list[datetime]]:
    """The start of every hour of the term, by period id."""
    bought = term.bought_periods()
    starts = periods.hour_starts(
        term.start_date, term.last_date, [each.rule() for each in bought], holiday_dates(term.year)
    )
    return {period.pk: starts[period.code] for period in bought}


def log_deployment(
    *,
    user: User,
    term: Term,
    services: Iterable[str],
    started_at: datetime,
    ended_at: datetime,
    note: str = "",
) -> None:
    with term_step(term, user, "Log a deployment", *PUBLISHED, even_if_closed=True):
        if not day_start(term.start_date) <= started_at < ended_at <= ends_at(term):
            raise Refusal(f"A deployment must start before it ends, within {term}.")
        if ended_at > clock.now():
            raise Refusal("Log a deployment once it has ended.")
        now = contracts(term)
        for service in services:
            _check_under_contract(now[service][-1], started_at, ended_at)
            Deployment.objects.create(
                term=term, service=service, started_at=started_at, ended_at=ended_at, note=note
            )


def _check_under_contract(contract: Contract, started_at: datetime, ended_at: datetime) -> None:
    if started_at < contract.starts_at:
        raise Refusal(
            f"{contract.service} was renewed from {wording.moment(contract.starts_at)}, so its "
            "deployments before then are final."
        )
    if (exhausted := contract.exhausted_at) and started_at >= exhausted:
        raise Refusal(
            f"{contract.service} was exhausted on {wording.moment(exhausted)}, and has not been renewed."
        )
    for start, end in contract.spans:
        if start < ended_at and started_at < end:
            raise Refusal(
                f"{contract.service} is already logged from {wording.moment(start)} to {wording.moment(end)}."
            )


def remove_deployment(*, user: User, deployment: Deployment, reason: str) -> None:
    """For one that was logged by mistake. History keeps it."""
    term = deployment.term
    with term_step(term, user, f"Remove a deployment: {reason}", *PUBLISHED, even_if_closed=True):
        if deployment.started_at < contracts(term)[deployment.service][-1].starts_at:
            raise Refusal("A renewal rests on this deployment, so it cannot be removed.")
        Deployment.objects.filter(pk=deployment.pk).delete()


def renewable_resources(term: Term, provider: Provider) -> dict[str, int]:
    """The ids, by code, of a provider's resources that hold a paid award."""
    awards = Award.objects.filter(
        result__clearing=results_of(term),
        offer__submission__provider=provider,
        offer__self_provided=False,
        awarded_mw__gt=0,
    )
    return dict(
        awards.order_by("offer__resource__code").values_list("offer__resource__code", "offer__resource")
    )


def opt_in(*, user: User, term: Term, resources: Collection[str]) -> None:
    """Opt these of the provider's resources in to renewal, and its others out."""
    with term_step(term, user, "Opt in to renewal", *PUBLISHED):
        own = renewable_resources(term, acting_provider(user))
        if unknown := sorted(set(resources) - set(own)):
            raise Refusal(f"You hold no paid award in {term} for {', '.join(unknown)}.")
        term.opt_ins.filter(resource__in=[pk for code, pk in own.items() if code not in resources]).delete()
        OptIn.objects.bulk_create(
            (OptIn(term=term, resource_id=own[code]) for code in resources), ignore_conflicts=True
        )
