"""Settling a term: a draft from the factors, then payment in the ledger."""

from collections import defaultdict
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet, Sum

from ercotas.core import bulk, clock, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, Upload, User
from ercotas.core.money import ZERO, dollars, round_half_up
from ercotas.core.tabular import Row, Source
from procurement.draw import sha256_hex
from procurement.ers.models import Posting, Settlement, SettlementLine, Term
from procurement.ers.rules import contracts as rules
from procurement.ers.services import contracts, factors, funding, ledger
from procurement.ers.services.ledger import Kind, Move, Place, available
from procurement.ers.services.locking import term_step
from procurement.models import Provider
from procurement.services import drafts
from procurement.services.providers import tell_providers


def start_settlement(*, user: User, term: Term, source: Source, reason: str = "") -> Run:
    """A settled term can be settled again, with a reason."""
    with term_step(term, user, "Start settlement", *contracts.PUBLISHED, even_if_closed=True):
        if clock.today() <= term.last_date:
            raise Refusal(
                f"{term} runs until {wording.day(term.last_date)}. It can be settled after that day."
            )
        if term.settlements.in_force().exists() and not reason.strip():
            raise Refusal(f"{term} is settled already. Give a reason for settling it again.")
        upload = runs.store_upload(source=source, user=user)
        return runs.start_run(
            title=f"Settle ERS {term}",
            handler=run_settlement,
            inputs={"settle_term": term.pk, "upload": upload.pk, "file": upload.name, "reason": reason},
            user=user,
            back_url=term.get_absolute_url(),
        )


def _inputs_hash(term: Term) -> str:
    facts = (
        contracts.results_of(term).pk,
        list(term.renewals.values_list("pk")),
        list(term.deployments.values_list("pk")),
        list(term.settlements.in_force().values_list("pk")),
    )
    return sha256_hex(repr(facts))


def _line(due: factors.Due, row: Row) -> dict[str, Any]:
    held, deployed = due.holding, factors.was_deployed(due, row)
    weight = rules.availability_weight(deployed=deployed, share_served=due.share_served)
    given = {name: row[name] for name in ("availability", "performance", "test_factor")}
    earned = rules.payment(
        price=held.price,
        hours=held.hours,
        mw=held.mw,
        weight=weight,
        **given | {"performance": row["performance"] or ZERO},
    )
    # A period's cost is split by largest remainder, so an award can be a cent off its own rounded product.
    in_full = earned == round_half_up(held.price * held.hours * held.mw)
    return (
        vars(held)
        | given
        | {
            "renewal_number": due.renewal,
            "deployed": deployed,
            "hours_served": due.hours_served,
            "weight": round_half_up(weight, 6),
            "payment": held.cost if in_full else min(earned, held.cost),
        }
    )


def run_settlement(run: Run, progress: runs.Progress) -> runs.Outcome:
    term = Term.objects.select_related("year").get(pk=run.inputs["settle_term"])
    with term_step(term, run.created_by, "Work out settlement", *contracts.PUBLISHED, even_if_closed=True):
        owed = factors.dues(term)
        rows = factors.match(Upload.objects.get(pk=run.inputs["upload"]).source(), owed)
        progress(50, f"Found factors for {wording.count(len(owed), 'award')}.")
        lines = [_line(due, row) for due, row in zip(owed, rows, strict=True)]
        term.settlements.discard_drafts()
        unpaid_renewals = sum(
            (line["cost"] - line["payment"] for line in lines if line["renewal_number"]), ZERO
        )
        draft = Settlement.objects.create(
            term=term,
            run=run,
            clearing=contracts.results_of(term),
            reason=run.inputs["reason"],
            inputs_hash=_inputs_hash(term),
            committed=sum((line["cost"] for line in lines), ZERO),
            paid=sum((line["payment"] for line in lines), ZERO),
            to_reserve=min(unpaid_renewals, sum((each.from_reserve for each in term.renewals.all()), ZERO)),
            created_at=clock.now(),
        )
        if lines:
            bulk.copy_rows(
                SettlementLine, ["settlement_id", *lines[0]], ([draft.pk, *line.values()] for line in lines)
            )
    summary = f"The draft pays {dollars(draft.paid)} of the {dollars(draft.committed)} committed."
    return runs.Outcome(summary, draft.get_absolute_url(), {"settlement": draft.pk})


def payments(settlement: Settlement) -> dict[Place, Decimal]:
    by_period = settlement.lines.order_by("period").values_list("period").annotate(Sum("payment"))
    return {Place(Kind.PAID, period): amount for period, amount in by_period}


def publish(*, user: User, settlement: Settlement) -> None:
    term = settlement.term
    with term_step(term, user, "Publish settlement", *contracts.PUBLISHED, even_if_closed=True):
        earlier = term.settlements.in_force().first()
        drafts.mark_published(user=user, draft=settlement, inputs_hash=_inputs_hash(term), replacing=earlier)
        if earlier:
            _pay_again(user, settlement, earlier)
        else:
            _pay(user, settlement)
        returned = settlement.to_reserve - (earlier.to_reserve if earlier else ZERO)
        funding.return_to_reserve(user=user, term=term, amount=returned, settlement=settlement)
        funding.pass_on_freed(
            user=user, term=term, reason=f"Committed in {term}, and not paid.", settlement=settlement
        )
        tell_providers(
            subject=f"Statement: ERS {term}",
            body=f"Your statement is ready, with its working. {settlement.reason}".strip(),
            url=settlement.get_absolute_url(),
            only=Provider.objects.filter(pk__in=settlement.lines.values("provider")),
        )


def _pay(user: User, settlement: Settlement) -> None:
    term, now = settlement.term, ledger.balances(settlement.term.year)
    paid, moves = defaultdict(lambda: ZERO, payments(settlement)), []
    for period in term.periods.all():
        committed, payee = Place(Kind.COMMITTED, period.pk), Place(Kind.PAID, period.pk)
        moves += [
            Move(committed, payee, paid[payee]),
            Move(committed, available(period), now[committed] - paid[payee]),
        ]
    ledger.post(
        year=term.year,
        kind=Posting.Kind.SETTLE,
        moves=moves,
        user=user,
        reason=f"{term} is settled.",
        term=term,
        settlement=settlement,
    )


def _pay_again(user: User, settlement: Settlement, earlier: Settlement) -> None:
    term = settlement.term
    reason = f"{term} is settled again: {settlement.reason}"
    back = [
        Move(place, Place(Kind.AVAILABLE, place.period_id), amount)
        for place, amount in payments(earlier).items()
    ]
    ledger.post(
        year=term.year,
        kind=Posting.Kind.REVERSE,
        moves=back,
        user=user,
        reason=reason,
        term=term,
        settlement=earlier,
    )
    sources = funding.funds(term, reserve_up_to=earlier.to_reserve - settlement.to_reserve)
    funding.spend(
        user=user,
        term=term,
        kind=Posting.Kind.SETTLE,
        costs=payments(settlement),
        sources=sources,
        reason=reason,
        settlement=settlement,
    )


def statement_lines(settlement: Settlement, user: User) -> QuerySet[SettlementLine]:
    """A provider's own lines, or everyone's for staff and auditors."""
    return (
        SettlementLine.objects.visible_to(user)
        .filter(settlement=settlement)
        .select_related("provider", "resource", "period")
    )
