"""The ERS budget ledger, for staff and auditors."""

from datetime import date, datetime
from typing import Annotated, Any

from ninja import Field, Query, Router, Schema

from ercotas.api.v1.auth import OVERSEERS
from ercotas.api.v1.errors import answers, invalid
from ercotas.api.v1.fields import Code, Exact, Id, narrowed, one_of, paged
from ercotas.core.access import Request
from procurement.ers.models import Account, Entry, Posting
from procurement.ers.services.money_trail import Direction
from procurement.ers.views.ledger_filters import EntryFilter

router = Router(tags=["ERS ledger"], auth=OVERSEERS)


class LedgerAccount(Schema):
    id: int
    year_id: int
    kind: Annotated[str, one_of(Account.Kind)]
    term_id: int | None = Field(None, alias="period.term_id")
    period: str | None = Field(None, alias="period.code")


class Balance(LedgerAccount):
    balance: Exact


class LedgerPosting(Schema):
    id: int
    kind: Annotated[str, one_of(Posting.Kind)]
    reason: str
    term_id: int | None
    clearing_id: int | None
    renewal_id: int | None
    settlement_id: int | None
    created_by: str = Field(alias="created_by.username")
    created_at: datetime


class LedgerEntry(Schema):
    id: int
    amount: Exact
    from_account: LedgerAccount
    to_account: LedgerAccount
    posting: LedgerPosting


class Filters(Schema):
    year: Id | None = None
    term: Id | None = None
    period: Code | None = None
    account: Annotated[str, one_of(Account.Kind)] | None = None
    direction: Direction | None = None
    kind: Annotated[str, one_of(Posting.Kind)] | None = None
    posting: Id | None = None
    since: date | None = None
    until: date | None = None


@router.get("/entries", response=answers(list[LedgerEntry]))
@paged
def list_ledger_entries(request: Request, filters: Query[Filters]) -> Any:
    """Oldest first. `term`, `period` and `account` choose accounts, and `direction` a side of them."""
    entries = Entry.objects.select_related(
        "posting__created_by", "from_account__period", "to_account__period"
    )
    chosen = EntryFilter(filters.model_dump(mode="json", exclude_none=True), queryset=entries)
    if not chosen.is_valid():
        raise invalid([(name, message) for name, messages in chosen.errors.items() for message in messages])
    return chosen.qs


@router.get("/accounts", response=answers(list[Balance]))
@paged
def list_ledger_balances(
    request: Request,
    year: Id | None = None,
    term: Id | None = None,
    kind: Annotated[str, one_of(Account.Kind)] | None = None,
) -> Any:
    accounts = Account.objects.select_related("period").order_by("id")
    return narrowed(accounts, year=year, period__term=term, kind=kind)
