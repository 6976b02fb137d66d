"""Issuing statements, and reading them."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from json import dumps
from typing import Any

from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import audit, bulk, clock, locks
from ercotas.core.models import User
from ercotas.core.money import ZERO
from procurement.models import Provider
from procurement.rrs.models import Day, Line, Posting, ShareSet, Statement
from procurement.rrs.rules.money import settle_hour
from procurement.rrs.services.positions import Position, by_provider, positions

FIGURES = ("share", "obligation_mw", "self_arranged_mw", "weight", "total_weight", "cost")


@dataclass(frozen=True)
class Entry:
    """A line that is about to be posted."""

    provider: str
    kind: Line.Kind
    amount: Decimal
    hour_id: int | None = None
    mw: Decimal | None = None
    price: Decimal | None = None
    note: str = ""
    figures: dict[str, str] = field(default_factory=dict)


@contextmanager
def money_step(user: User | None, step: str) -> Iterator[None]:
    """One at a time, so that a day published while shares are being recorded is settled exactly once."""
    with audit.acting(user, step):
        locks.lock_until_commit("rrs-money")
        yield


def post(*, day: Day, kind: Posting.Kind, entries: Sequence[Entry], user: User, **fields: Any) -> Posting:
    posting = Posting.objects.create(
        day=day, kind=kind, line_count=len(entries), created_by=user, created_at=clock.now(), **fields
    )
    providers = Provider.objects.filter(code__in={entry.provider for entry in entries})
    Statement.objects.bulk_create([Statement(day=day, provider=p) for p in providers], ignore_conflicts=True)
    ids = dict(day.statements.values_list("provider__code", "pk"))
    bulk.copy_rows(
        Line,
        ["posting_id", "statement_id", "hour_id", "kind", "mw", "price", "amount", "note", "figures"],
        (
            (
                posting.pk,
                ids[e.provider],
                e.hour_id,
                e.kind.value,
                e.mw,
                e.price,
                e.amount,
                e.note,
                dumps(e.figures),
            )
            for e in entries
        ),
    )
    return posting


def settled_days() -> QuerySet[Day]:
    return Day.objects.filter(postings__kind=Posting.Kind.DAY_AHEAD)


def waiting_days() -> QuerySet[Day]:
    """Published days whose statements wait for load ratio shares, the earliest first."""
    return Day.objects.filter(state=Day.State.PUBLISHED).exclude(pk__in=settled_days()).order_by("date")


def settle_day(*, user: User, day: Day) -> Posting | None:
    """Issue a published day's statements. Without shares the day waits: its awards must not be held up."""
    with money_step(user, "Issue statements"):
        share_set = ShareSet.objects.in_force(day.date)
        if share_set is None:
            return None
        shares = share_set.by_code()
        return post(
            day=day,
            kind=Posting.Kind.DAY_AHEAD,
            entries=[entry for position in positions(day) for entry in _hour_entries(position, shares)],
            user=user,
            reason="Results published.",
            share_set=share_set,
        )


def settle_waiting(*, user: User, since: date) -> None:
    for day in waiting_days().filter(date__gte=since):
        settle_day(user=user, day=day)


def _hour_entries(position: Position, shares: dict[str, Decimal]) -> Iterator[Entry]:
    hour, price = position.hour, position.price
    for each in settle_hour(
        price=price,
        requirement_mw=hour.requirement_mw,
        awarded_mw=by_provider(position.awarded),
        self_arranged_mw=by_provider(position.self_arranged),
        shares=shares,
    ):
        if each.awarded_mw:
            yield Entry(each.provider, Line.Kind.PAYMENT, each.payment, hour.pk, each.awarded_mw, price)
        if each.share or each.self_arranged_mw:
            note = "Every obligation was self-arranged, so the cost went by share." if each.by_share else ""
            figures = {name: f"{getattr(each, name):f}" for name in FIGURES}
            yield Entry(each.provider, Line.Kind.CHARGE, each.charge, hour.pk, note=note, figures=figures)


def statements_for(user: User) -> Any:
    """The statements that a user may read, each with its totals."""
    return Statement.objects.visible_to(user).with_totals()


@dataclass(frozen=True)
class StatementDetail:
    """`hours` has the day-ahead working, a dictionary an hour. `later` has adjustment and uplift lines."""

    statement: Statement
    share_set: ShareSet | None
    hours: list[dict[str, Any]]
    later: list[Line]


def read_statement(*, user: User, pk: int) -> StatementDetail:
    """Raises Statement.DoesNotExist if there is none, or if it is another provider's."""
    statement = statements_for(user).get(pk=pk)
    hours: dict[Any, dict[str, Any]] = defaultdict(lambda: {"payment": ZERO, "charge": ZERO, "net": ZERO})
    later = []
    for line in statement.lines.select_related("hour", "posting"):
        if line.posting.kind != Posting.Kind.DAY_AHEAD:
            later.append(line)
            continue
        row = hours[line.hour_id]
        row |= {"hour": line.hour.label, "requirement_mw": line.hour.requirement_mw, line.kind: line.amount}
        row["net"] += line.amount
        if line.kind == Line.Kind.PAYMENT:
            row |= {"awarded_mw": line.mw, "price": line.price}
        else:
            row |= {name: Decimal(value) for name, value in line.figures.items()} | {"note": line.note}
    return StatementDetail(statement, shares_used(statement.day), list(hours.values()), later)


def shares_used(day: Day) -> ShareSet | None:
    return ShareSet.objects.filter(postings__day=day, postings__kind=Posting.Kind.DAY_AHEAD).first()


def list_url(day: Day) -> str:
    return f"{reverse('rrs:statements')}?since={day.date}&until={day.date}"


def day_url(day: Day) -> str:
    return reverse("rrs:day_money", args=[day.pk])
