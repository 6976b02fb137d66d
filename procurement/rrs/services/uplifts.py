"""Collecting from the other QSEs what one has not paid."""

from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import ZERO, dollars
from procurement.models import Provider
from procurement.rrs.models import Day, Line, Posting, ShareSet
from procurement.rrs.rules import money
from procurement.rrs.services import statements
from procurement.rrs.services.statements import Entry
from procurement.services.providers import tell_providers


@dataclass(frozen=True)
class Preview:
    parts: list[money.UpliftPart]
    share_set: ShareSet
    postings: int  # how many the day had, by which a later change or a second click is noticed


def balances(day: Day) -> dict[str, Decimal]:
    return dict(day.statements.with_totals().values_list("provider__code", "net"))


def preview_uplift(*, day: Day, provider: Provider, amount: Decimal) -> Preview:
    postings = day.postings.count()
    share_set = statements.shares_used(day)
    if share_set is None:
        raise Refusal("This day's statements have not been issued, so nothing is owed yet.")
    parts = money.uplift(
        debtor=provider.code, amount=amount, balances=balances(day), shares=share_set.by_code()
    )
    return Preview(parts, share_set, postings)


def post_uplift(
    *, user: User, day: Day, provider: Provider, amount: Decimal, reason: str, postings: int | None = None
) -> Posting:
    """`postings` is the preview's count."""
    with statements.money_step(user, "Uplift an unpaid amount"):
        if postings not in (None, day.postings.count()):
            raise Refusal(
                "The day's statements have changed since the preview. Check them, and preview again."
            )
        preview = preview_uplift(day=day, provider=provider, amount=amount)
        entries = list(_entries(provider.code, amount, preview.parts))
        tell_providers(
            subject=f"Uplift: RRS {day}",
            body=f"An unpaid {dollars(amount)} has been uplifted, and your statement has new lines.",
            url=statements.list_url(day),
            only=Provider.objects.filter(code__in={entry.provider for entry in entries}),
        )
        return statements.post(
            day=day,
            kind=Posting.Kind.UPLIFT,
            entries=entries,
            user=user,
            reason=f"{provider} did not pay {dollars(amount)}. {reason}",
            share_set=preview.share_set,
        )


def _entries(debtor: str, amount: Decimal, parts: list[money.UpliftPart]) -> Iterator[Entry]:
    """The others' lines do not name the debtor: a statement tells a provider only about itself."""
    unpaid = dollars(amount)
    shares, owed = sum((part.share for part in parts), ZERO), sum((part.owed for part in parts), ZERO)
    yield Entry(debtor, Line.Kind.UNPAID, amount, note="Not paid, and collected from the other QSEs instead.")
    for part in parts:
        if part.passed_on:
            note = (
                f"Another QSE's unpaid {unpaid} × {dollars(part.owed)} owed to you ÷ {dollars(owed)} owed "
                "to all."
            )
            yield Entry(part.provider, Line.Kind.SHORT_PAID, -part.passed_on, note=note)
            yield Entry(part.provider, Line.Kind.PASSED_ON, part.passed_on, note="Made good from the uplift.")
        if part.charge:
            note = (
                f"Another QSE's unpaid {unpaid} × your share of {part.share.normalize():f} "
                f"÷ the remaining QSEs' {shares.normalize():f}."
            )
            yield Entry(part.provider, Line.Kind.UPLIFT, part.charge, note=note)
