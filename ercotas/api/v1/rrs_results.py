"""Responsive Reserve clearings, awards and statements."""

import datetime as dt
from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from ercotas.api.v1.errors import answers
from ercotas.api.v1.fields import Code, Exact, Id, narrowed, one_of, paged
from ercotas.core.access import Request
from procurement.rrs.entries import own_code
from procurement.rrs.models import Award, Clearing, Line, Statement
from procurement.rrs.services.statements import statements_for
from procurement.rrs.views.results import visible_clearing

router = Router(tags=["RRS results and statements"])


class RrsClearing(Schema):
    id: int
    day_id: int
    date: dt.date = Field(alias="day.date")
    is_study: bool = Field(alias="day.is_study")
    state: Annotated[str, one_of(Clearing.State)]
    published_at: dt.datetime | None


class RrsHourResult(Schema):
    hour_ending: str = Field(alias="hour.label")
    price: Exact | None
    set_by: str
    requirement_mw: Exact
    need_mw: Exact
    gen_mw: Exact
    load_mw: Exact
    shortfall_mw: Exact
    excess_load_mw: Exact


class RrsResults(RrsClearing):
    results: list[RrsHourResult]

    @staticmethod
    def resolve_results(clearing: Clearing) -> Any:
        return clearing.results.select_related("hour")


class RrsAward(Schema):
    hour_ending: str = Field(alias="result.hour.label")
    provider: str = Field(alias="bid.provider_code")
    bid: str
    kind: str = Field(alias="bid.kind")
    mw: Exact = Field(alias="bid.mw")
    price: Exact = Field(alias="bid.price")
    outcome: Annotated[str, one_of(Award.Outcome)]
    awarded_mw: Exact
    clearing_price: Exact | None = Field(alias="result.price")
    reason: str

    @staticmethod
    def resolve_bid(award: Award) -> str:
        return own_code(award.bid.provider_code, award.bid.code)


class RrsStatement(Schema):
    """An amount above zero is paid to the provider, and one below zero by it."""

    id: int
    date: dt.date = Field(alias="day.date")
    provider: str = Field(alias="provider.code")
    payments: Exact
    charges: Exact
    adjustment: Exact
    uplift: Exact
    net: Exact


class RrsStatementLine(Schema):
    hour_ending: str | None = Field(None, alias="hour.label")
    kind: Annotated[str, one_of(Line.Kind)]
    mw: Exact | None
    price: Exact | None
    amount: Exact
    note: str
    figures: dict[str, str] = Field(description="The working of an obligation.")


class RrsFullStatement(RrsStatement):
    lines: list[RrsStatementLine]

    @staticmethod
    def resolve_lines(statement: Statement) -> Any:
        return statement.lines.select_related("hour")


@router.get("/clearings", response=answers(list[RrsClearing]))
@paged
def list_rrs_clearings(
    request: Request, day_id: Id | None = None, state: Annotated[str, one_of(Clearing.State)] | None = None
) -> Any:
    return narrowed(Clearing.objects.visible_to(request.user).select_related("day"), day=day_id, state=state)


@router.get("/clearings/{clearing_id}", response=answers(RrsResults))
def get_rrs_results(request: Request, clearing_id: Id) -> Any:
    return visible_clearing(request.user, clearing_id)


@router.get("/clearings/{clearing_id}/awards", response=answers(list[RrsAward]))
@paged
def list_rrs_awards(request: Request, clearing_id: Id, provider: Code | None = None) -> Any:
    """What became of each bid that you may see. A provider only ever sees its own."""
    clearing = visible_clearing(request.user, clearing_id)
    awards = Award.objects.visible_to(request.user).filter(result__clearing=clearing)
    return narrowed(awards.select_related("bid", "result__hour"), bid__provider_code__iexact=provider)


@router.get("/statements", response=answers(list[RrsStatement]))
@paged
def list_rrs_statements(
    request: Request, since: dt.date | None = None, until: dt.date | None = None, provider: Code | None = None
) -> Any:
    return narrowed(
        statements_for(request.user),
        day__date__gte=since,
        day__date__lte=until,
        provider__code__iexact=provider,
    )


@router.get("/statements/{statement_id}", response=answers(RrsFullStatement))
def get_rrs_statement(request: Request, statement_id: Id) -> Any:
    return get_object_or_404(statements_for(request.user), pk=statement_id)
