"""Reading, checking and recording load ratio shares."""

from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import round_down
from ercotas.core.tabular import Column, Row, Source, cells, read_table
from procurement.models import Provider
from procurement.rrs.models import LoadShare, ShareSet
from procurement.rrs.models.shares import SHARE_PLACES
from procurement.rrs.services import statements


def parse_share(cell: object) -> Decimal:
    """`0.25` or `25%`."""
    written = cells.text(cell)
    share = cells.decimal(written[:-1]) / 100 if written.endswith("%") else cells.decimal(cell)
    if not 0 <= share <= 1:
        raise ValueError("A share lies between 0 and 1. Write a quarter as 0.25 or 25%.")
    if round_down(share, SHARE_PLACES) != share:
        raise ValueError(f"A share has at most {SHARE_PLACES} decimal places.")
    return share


COLUMNS = (
    Column("provider", cells.code, aliases=("qse",)),
    Column("share", parse_share, aliases=("load ratio share", "lrs")),
)


def read_shares(source: Source) -> dict[str, Decimal]:
    """Shares by provider code, or BadInput with every problem."""
    table = read_table(source, COLUMNS)
    known = set(Provider.objects.values_list("code", flat=True))
    seen: dict[str, Row] = {}
    for row in table.rows:
        if "provider" in row.bad:
            continue
        code = row["provider"]
        if (first := seen.setdefault(code, row)) is not row:
            table.complain(row, "provider", f"{code} is already in row {first.number}.")
        elif code not in known:
            table.complain(row, "provider", "No provider has this code. Add it under Set-up first.")
    table.raise_problems()
    return {code: row["share"] for code, row in seen.items()}


def check_total(shares: Mapping[str, Decimal]) -> None:
    total = sum(shares.values(), Decimal(0))
    if total != 1:
        gap = f"{abs(total - 1).normalize():f} too {'much' if total > 1 else 'little'}"
        raise Refusal(f"The shares add up to {total.normalize():f}, which is {gap}. They must add up to 1.")


def record_shares(*, user: User, effective_date: date, shares: Mapping[str, Decimal]) -> ShareSet:
    """Record a set, and issue the statements that were waiting for one. Issued ones do not change."""
    check_total(shares)
    providers = Provider.objects.in_bulk(shares, field_name="code")
    if unknown := sorted(shares.keys() - providers.keys()):
        raise Refusal(f"No provider has the code {', '.join(unknown)}.")
    with statements.money_step(user, "Record load ratio shares"):
        share_set = ShareSet.objects.create(
            effective_date=effective_date, created_by=user, created_at=clock.now()
        )
        LoadShare.objects.bulk_create(
            LoadShare(share_set=share_set, provider=providers[code], share=share)
            for code, share in shares.items()
            if share
        )
        statements.settle_waiting(user=user, since=effective_date)
    return share_set
