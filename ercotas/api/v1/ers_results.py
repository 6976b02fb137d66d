"""ERS clearings, awards and settlement statements."""

from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any

from django.db.models import Sum
from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from ercotas.api.v1.errors import answers
from ercotas.api.v1.fields import Code, Exact, Id, narrowed, one_of, paged
from ercotas.core.access import Request
from ercotas.core.money import ZERO
from procurement.ers.models import Award, Clearing, PeriodResult, Settlement
from procurement.ers.services.settlements import statement_lines
from procurement.ers.views.results import sees_all_offers, visible_clearing

router = Router(tags=["ERS results and statements"])


class ErsClearing(Schema):
    id: int
    term_id: int
    state: Annotated[str, one_of(Clearing.State)]
    published_at: datetime | None
    supersedes_id: int | None
    reason: str
    pricing: str
    cost: Exact


class ErsPeriodResult(Schema):
    period: str = Field(alias="period.code")
    hours: int
    spend_cap: Exact
    price_10: Exact | None
    price_30: Exact | None
    awarded_mw: Exact
    cost: Exact
    offered_mw: Exact | None = Field(description="Null for providers until the offers are disclosed.")

    @staticmethod
    def resolve_offered_mw(result: PeriodResult, context: dict[str, Any]) -> Decimal | None:
        return result.offered_mw if sees_all_offers(context["request"].user, result.clearing) else None


class ErsResults(ErsClearing):
    results: list[ErsPeriodResult]


class ErsAward(Schema):
    provider: str = Field(alias="offer.submission.provider.code")
    resource: str = Field(alias="offer.resource.code")
    service: str = Field(alias="offer.service")
    period: str = Field(alias="offer.period.code")
    mw: Exact = Field(alias="offer.mw")
    price: Exact | None = Field(alias="offer.price")
    outcome: Annotated[str, one_of(Award.Outcome)]
    awarded_mw: Exact
    clearing_price: Exact | None
    cost: Exact
    reason: str


class ErsSettlement(Schema):
    id: int
    term_id: int
    state: Annotated[str, one_of(Settlement.State)]
    published_at: datetime | None
    reason: str
    payment: Exact = Field(description="The total of the lines that you may read.")

    @staticmethod
    def resolve_payment(settlement: Settlement, context: dict[str, Any]) -> Decimal:
        lines = statement_lines(settlement, context["request"].user)
        return lines.aggregate(total=Sum("payment", default=ZERO))["total"]


class ErsStatementLine(Schema):
    provider: str = Field(alias="provider.code")
    resource: str = Field(alias="resource.code")
    period: str = Field(alias="period.code")
    renewal_number: int
    mw: Exact
    price: Exact
    hours: int
    hours_served: int
    deployed: bool
    test_factor: Exact
    availability: Exact
    performance: Exact | None
    weight: Exact
    cost: Exact
    payment: Exact


@router.get("/clearings", response=answers(list[ErsClearing]))
@paged
def list_ers_clearings(
    request: Request, term_id: Id | None = None, state: Annotated[str, one_of(Clearing.State)] | None = None
) -> Any:
    """The results in force have the state `published`. A correction leaves the earlier ones `superseded`."""
    return narrowed(Clearing.objects.visible_to(request.user), term=term_id, state=state)


@router.get("/clearings/{clearing_id}", response=answers(ErsResults))
def get_ers_results(request: Request, clearing_id: Id) -> Any:
    return visible_clearing(request.user, clearing_id)


@router.get("/clearings/{clearing_id}/awards", response=answers(list[ErsAward]))
@paged
def list_ers_awards(request: Request, clearing_id: Id, provider: Code | None = None) -> Any:
    """What became of each offer that you may see. After disclosure that is every provider's."""
    clearing = visible_clearing(request.user, clearing_id)
    awards = Award.objects.visible_to(request.user).filter(result__clearing=clearing)
    awards = awards.select_related("offer__submission__provider", "offer__resource", "offer__period")
    return narrowed(
        awards.defer("offer__submission__content"), offer__submission__provider__code__iexact=provider
    )


@router.get("/settlements", response=answers(list[ErsSettlement]))
@paged
def list_ers_settlements(request: Request, term_id: Id | None = None) -> Any:
    return narrowed(Settlement.objects.visible_to(request.user), term=term_id)


@router.get("/settlements/{settlement_id}/lines", response=answers(list[ErsStatementLine]))
@paged
def list_ers_statement_lines(request: Request, settlement_id: Id, provider: Code | None = None) -> Any:
    """A provider's statement, with its working. Staff and auditors read every provider's."""
    settlement = get_object_or_404(Settlement.objects.visible_to(request.user), pk=settlement_id)
    return narrowed(statement_lines(settlement, request.user), provider__code__iexact=provider)
