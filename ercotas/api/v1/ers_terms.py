"""ERS terms, their parameters, and offering into them."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, Literal

from ninja import Field, Router, Schema

from ercotas.api.v1 import receipts
from ercotas.api.v1.auth import PROVIDERS
from ercotas.api.v1.errors import answers, naming_rows
from ercotas.api.v1.fields import MOST_ROWS, Amount, Code, Exact, Id, Strict, narrowed, one_of, paged
from ercotas.core.access import Request
from ercotas.core.tabular import Table, cells, parse_records
from procurement.ers import models
from procurement.ers.files import OFFER_COLUMNS, offers_csv
from procurement.ers.services import offers, worksheet
from procurement.ers.services.terms import window_of
from procurement.ers.views.terms import visible_term, visible_terms
from procurement.services.providers import acting_provider, provider_of

router = Router(tags=["ERS terms and offers"])


class Term(Schema):
    id: int
    name: str
    year_id: int
    start_date: date
    last_date: date
    state: Annotated[str, one_of(models.Term.State)]
    window: receipts.OfferWindow | None


class Period(Schema):
    code: str = Field(alias="period.code")
    covers: str = Field(alias="period.span")
    hours: int = Field(alias="period.hours")
    cap_10: Exact | None = Field(alias="period.cap_10")
    cap_30: Exact | None = Field(alias="period.cap_30")
    spend_cap: Exact | None
    ceiling_mw: Exact | None = Field(alias="period.ceiling_mw")
    weather_sensitive: bool = Field(alias="period.weather_sensitive")


class TermWithParameters(Term):
    pricing: str = Field(alias="year.pricing")
    min_mw: Exact = Field(alias="year.min_mw")
    min_ws_mw: Exact = Field(alias="year.min_ws_mw")
    deployment_hours: int
    periods: list[Period]
    allowances: dict[str, Exact] = Field(description="The MW that you may self-provide, by period.")

    @staticmethod
    def resolve_periods(term: models.Term) -> list[Any]:
        return [line for line in worksheet.worksheet(term.year) if line.period.term_id == term.pk]

    @staticmethod
    def resolve_allowances(term: models.Term, context: dict[str, Any]) -> dict[str, Decimal]:
        provider = provider_of(context["request"].user)
        return offers.allowances(term, provider) if provider else {}


class Offer(Strict):
    resource: Code = Field(examples=["ALDER_MILL"])
    service: Literal["NWS-10", "NWS-30", "WS-10", "WS-30"]
    period: Code = Field(examples=["TP1"])
    mw: Amount = Field(examples=["4.2"])
    price: Amount | None = Field(None, description="$/MW/h. None when self-provided.", examples=["7.50"])
    prorate: bool = False
    min_mw: Amount | None = Field(None, description="The least MW to be prorated to.", examples=["1"])
    self_provided: bool = False


class Offers(Strict):
    offers: list[Offer] = Field(min_length=1, max_length=MOST_ROWS)
    accept_rejections: bool = Field(False, description="Send even offers that clearing would reject.")

    def table(self, provider: str) -> Table:
        records = ({name: cells.text(value) for name, value in offer} for offer in self.offers)
        return parse_records((record | {"provider": provider} for record in records), OFFER_COLUMNS)


@router.get("/terms", response=answers(list[Term]))
@paged
def list_terms(request: Request, state: Annotated[str, one_of(models.Term.State)] | None = None) -> Any:
    return narrowed(visible_terms(request.user), state=state).order_by("-start_date", "-id")


@router.get("/terms/{term_id}", response=answers(TermWithParameters))
def get_term(request: Request, term_id: Id) -> Any:
    return visible_term(request.user, term_id)


@router.post("/terms/{term_id}/offers", response=receipts.SUBMITTED, auth=PROVIDERS)
def submit_offers(request: Request, term_id: Id, body: Offers, key: str | None = receipts.KEY) -> Any:
    """Replaces all of your offers for the term. 201 is a new receipt, and 200 an earlier one."""
    user, term = request.user, visible_term(request.user, term_id)
    provider = acting_provider(user)
    with naming_rows(lambda index: f"offers[{index}]"):
        return receipts.answer_once(
            user,
            window_of(term),
            key,
            body=body.model_dump_json(),
            content=lambda: offers_csv(
                offers.check_offers(term=term, provider=provider, table=body.table(provider.code))
            ),
            submit=lambda: offers.submit_offers(
                user=user,
                term=term,
                table=body.table(provider.code),
                accept_rejections=body.accept_rejections,
            ),
        )


@router.delete("/terms/{term_id}/offers", response=receipts.SUBMITTED, auth=PROVIDERS)
def withdraw_offers(request: Request, term_id: Id, key: str | None = receipts.KEY) -> Any:
    """Takes back all of your offers for the term, and gives a receipt."""
    return receipts.withdraw_once(request.user, window_of(visible_term(request.user, term_id)), key)
