"""Superseding a published clearing. The book, the draw and all caps stay as they were."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from decimal import Decimal

from ercotas.core import runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars
from procurement.draw import sha256_hex
from procurement.ers.models import Award, Clearing, Posting, Term
from procurement.ers.rules import clearing as engine
from procurement.ers.services import clearings, contracts, funding, ledger
from procurement.ers.services.ledger import Move
from procurement.ers.services.locking import term_step
from procurement.services import drafts
from procurement.services.providers import tell_providers


def _correctable(term: Term) -> Clearing:
    if term.settlements.in_force().exists():
        raise Refusal(
            f"{term} has been settled, so its results are final. To change a payment, settle it again."
        )
    return contracts.results_of(term)


def _after(published: Clearing) -> str:
    """A correction's one input that can change is which clearing is in force."""
    return sha256_hex(f"{published.inputs_hash}|{published.pk}")


def start_correction(
    *,
    user: User,
    term: Term,
    reason: str,
    excluded: Collection[str] = (),
    hours: Mapping[str, int] | None = None,
    ceilings: Mapping[str, Decimal | None] | None = None,
) -> Run:
    """Clear again without the `excluded` resources, and with any other hours or ceilings, by period code."""
    with term_step(term, user, "Start correction", *contracts.PUBLISHED, even_if_closed=True):
        published = _correctable(term)
        if not reason.strip():
            raise Refusal("A correction needs a reason.")
        offered = set(
            Award.objects.filter(result__clearing=published).values_list("offer__resource__code", flat=True)
        )
        if unknown := sorted(set(excluded) - offered):
            raise Refusal(f"The book of {term} has no offer from {', '.join(unknown)}.")
        inputs = {
            "corrects": published.pk,
            "reason": reason,
            "excluded": sorted(set(excluded)),
            "hours": hours or {},
            "ceilings": ceilings or {},
        }
        return runs.start_run(
            title=f"Correct ERS {term}",
            handler=run_correction,
            inputs=inputs,
            user=user,
            back_url=term.get_absolute_url(),
        )


def run_correction(run: Run, progress: runs.Progress) -> runs.Outcome:
    inputs = run.inputs
    published = Clearing.objects.select_related("term__year", "window").get(pk=inputs["corrects"])
    term, rules = published.term, published.clearing_rules()
    with term_step(term, run.created_by, "Clear a correction", *contracts.PUBLISHED, even_if_closed=True):
        if _correctable(term) != published:
            raise Refusal("Another correction was published meanwhile. Start again from that one.")
        before = [result.terms() for result in published.results.select_related("period")]
        ceilings = {code: None if mw is None else Decimal(mw) for code, mw in inputs["ceilings"].items()}
        periods = [
            replace(
                each,
                hours=inputs["hours"].get(each.period, each.hours),
                max_mw=ceilings.get(each.period, each.max_mw),
            )
            for each in before
        ]
        if periods == before and inputs["excluded"] == published.excluded:
            raise Refusal("Nothing differs from the published clearing, so the result would be the same.")
        offers = clearings.closed_book(published.window)
        results = engine.clear(
            offers.values(), periods, rules, published.window.seed, frozenset(inputs["excluded"])
        )
        progress(60, "Cleared the same book again.")
        term.clearings.discard_drafts()
        draft = clearings.store(
            term,
            run,
            rules,
            results,
            offers,
            inputs_hash=_after(published),
            supersedes=published,
            reason=inputs["reason"],
            excluded=inputs["excluded"],
        )
    summary = (
        f"The correction's draft costs {dollars(draft.cost)}, against {dollars(published.cost)} published."
    )
    return runs.Outcome(summary, draft.get_absolute_url(), {"clearing": draft.pk})


def publish(*, user: User, clearing: Clearing) -> None:
    """Post the reversal and the new commitment together, or neither."""
    term = clearing.term
    with term_step(term, user, "Publish a correction", *contracts.PUBLISHED, even_if_closed=True):
        earlier = _correctable(term)
        drafts.mark_published(user=user, draft=clearing, inputs_hash=_after(earlier), replacing=earlier)
        reason = f"Results of {term} corrected: {clearing.reason}"
        back = [Move(move.target, move.source, move.amount) for move in clearings.commitments(earlier)]
        ledger.post(
            year=term.year,
            kind=Posting.Kind.REVERSE,
            moves=back,
            user=user,
            reason=reason,
            term=term,
            clearing=earlier,
        )
        costs = {move.target: move.amount for move in clearings.commitments(clearing)}
        funding.spend(
            user=user,
            term=term,
            kind=Posting.Kind.COMMIT,
            costs=costs,
            sources=funding.funds(term),
            reason=reason,
            clearing=clearing,
        )
        funding.pass_on_freed(
            user=user, term=term, reason=f"Freed by the correction of {term}.", clearing=clearing
        )
        tell_providers(
            subject=f"Results corrected: ERS {term}", body=clearing.reason, url=clearing.get_absolute_url()
        )


@dataclass(frozen=True)
class Difference:
    provider: str
    resource: str
    period: str
    mw_before: Decimal
    mw_after: Decimal
    price_before: Decimal | None
    price_after: Decimal | None
    cost_before: Decimal
    cost_after: Decimal

    @property
    def change(self) -> Decimal:
        return self.cost_after - self.cost_before


def differences(clearing: Clearing, user: User) -> list[Difference]:
    """Each award that a correction changed, among those that the user may see."""
    names = ("offer__submission__provider__code", "offer__resource__code", "offer__period__code")
    before, after = (
        {
            row[:3]: row[3:]
            for row in Award.objects.visible_to(user)
            .filter(result__clearing=version)
            .values_list(*names, "awarded_mw", "clearing_price", "cost")
        }
        for version in (clearing.supersedes, clearing)
    )
    return [
        Difference(*key, *(figure for pair in zip(before[key], after[key], strict=True) for figure in pair))
        for key in sorted(after)
        if before[key] != after[key]
    ]


def by_provider(changed: list[Difference]) -> list[dict[str, object]]:
    grouped: dict[str, list[Difference]] = defaultdict(list)
    for each in changed:
        grouped[each.provider].append(each)
    return [
        {"provider": code, "awards": len(own), "change": sum((each.change for each in own), ZERO)}
        for code, own in grouped.items()
    ]
