"""Clearing a closed book into a draft, and publishing a draft."""

from collections.abc import Mapping, Sequence
from datetime import timedelta
from typing import Any

from django.db.models import QuerySet

from ercotas.core import bulk, clock, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_start
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars
from procurement.draw import sha256_hex
from procurement.ers.files import offers_csv, periods_csv
from procurement.ers.models import Award, Clearing, PeriodResult, Posting, Term
from procurement.ers.rules import clearing as engine
from procurement.ers.services import ledger, terms
from procurement.ers.services.ledger import Kind, Move, Place
from procurement.ers.services.locking import term_step
from procurement.models import Window
from procurement.services import drafts, windows
from procurement.services.providers import tell_providers

DISCLOSED_AFTER = timedelta(days=60)
_CLEARABLE = (Term.State.CLOSED, Term.State.DRAFT)


def unfinished_runs(term: Term) -> QuerySet[Run]:
    return Run.objects.filter(state__in=Run.UNFINISHED, inputs__term=term.pk)


def start_clearing(*, user: User, term: Term) -> Run:
    with term_step(term, user, "Start clearing", *_CLEARABLE):
        return runs.start_run(
            title=f"Clear ERS {term}",
            handler=run_clearing,
            inputs={"term": term.pk, "book_hash": terms.window_of(term).book_hash},
            user=user,
            back_url=term.get_absolute_url(),
        )


def closed_book(window: Window) -> dict[int, engine.Offer]:
    """The offers by id, checked against the hash that was published when the window closed."""
    offers = terms.book(window).by_id()
    windows.check_book(window, offers_csv(offers.values()))
    return offers


def _inputs_hash(term: Term) -> str:
    """Everything that a clearing depends on. The seed stands for the book."""
    periods, rules = periods_csv(ledger.period_terms(term)), term.year.clearing_rules()
    return sha256_hex(
        f"{terms.window_of(term).seed}|{rules.pricing}|{rules.min_mw}|{rules.min_ws_mw}|{periods}"
    )


def run_clearing(run: Run, progress: runs.Progress) -> runs.Outcome:
    term = Term.objects.select_related("year").get(pk=run.inputs["term"])
    with term_step(term, run.created_by, "Clear", *_CLEARABLE):
        window, rules = terms.window_of(term), term.year.clearing_rules()
        offers = closed_book(window)
        progress(25, f"Read {wording.count(len(offers), 'offer')}, which match the closed book's hash.")
        results = engine.clear(offers.values(), ledger.period_terms(term), rules, window.seed)
        progress(60, f"Cleared {wording.count(len(results), 'period')}.")
        term.clearings.discard_drafts()
        draft = store(term, run, rules, results, offers, inputs_hash=_inputs_hash(term))
        term.state = Term.State.DRAFT
        term.save(update_fields=["state"])
        progress(95, "Stored the draft.")
    summary = (
        f"The draft is ready: {wording.count(len(offers), 'offer')} cleared at a cost of "
        f"{dollars(draft.cost)}."
    )
    return runs.Outcome(summary, draft.get_absolute_url(), {"clearing": draft.pk})


def store(
    term: Term,
    run: Run,
    rules: engine.ClearingRules,
    results: Sequence[engine.PeriodResult],
    offers: Mapping[int, engine.Offer],
    **fields: Any,
) -> Clearing:
    clearing = Clearing.objects.create(
        term=term,
        window=terms.window_of(term),
        run=run,
        pricing=rules.pricing,
        min_mw=rules.min_mw,
        min_ws_mw=rules.min_ws_mw,
        cost=sum((result.cost for result in results), ZERO),
        self_provided_cost=sum((result.self_provided_cost for result in results), ZERO),
        created_at=clock.now(),
        **fields,
    )
    period_ids = dict(term.periods.values_list("code", "pk"))
    rows = PeriodResult.objects.bulk_create(
        _result_row(clearing, period_ids[result.terms.period], result) for result in results
    )
    offer_ids = {(offer.resource, offer.period): pk for pk, offer in offers.items()}
    bulk.copy_rows(
        Award,
        ["result_id", "offer_id", *engine.Award._fields[1:]],
        (
            (row.pk, offer_ids[award.offer.resource, award.offer.period], *award[1:])
            for row, result in zip(rows, results, strict=True)
            for award in result.awards
        ),
    )
    return clearing


def _result_row(clearing: Clearing, period_id: int, result: engine.PeriodResult) -> PeriodResult:
    inputs = ("hours", "spend_cap", "cap_10", "cap_30", "max_mw", "weather_sensitive")
    outputs = ("price_10", "price_30", "awarded_mw", "self_provided_mw", "cost", "self_provided_cost")
    return PeriodResult(
        clearing=clearing,
        period_id=period_id,
        offer_count=len(result.awards),
        offered_mw=sum(award.offer.mw for award in result.awards),
        **{name: getattr(result.terms, name) for name in inputs},
        **{name: getattr(result, name) for name in outputs},
    )


def commitments(clearing: Clearing) -> list[Move]:
    moves = []
    for result in clearing.results.all():
        source = Place(Kind.AVAILABLE, result.period_id)
        moves.append(
            Move(source, Place(Kind.COMMITTED, result.period_id), result.cost - result.self_provided_cost)
        )
        moves.append(Move(source, Place(Kind.SELF_PROVIDED, result.period_id), result.self_provided_cost))
    return moves


def publish(*, user: User, clearing: Clearing) -> None:
    """Freeze the draft, commit its cost, reveal the secret and tell providers: all of it, once, or none."""
    term = clearing.term
    with term_step(term, user, "Publish results", *Term.State):
        if clearing.supersedes_id:
            raise Refusal("This draft is a correction, and is published as one.")
        drafts.mark_published(user=user, draft=clearing, inputs_hash=_inputs_hash(term))
        window = terms.window_of(term)
        closed_book(window)
        ledger.post(
            year=term.year,
            kind=Posting.Kind.COMMIT,
            moves=commitments(clearing),
            user=user,
            reason=f"Results of {term} published.",
            term=term,
            clearing=clearing,
        )
        term.state = Term.State.PUBLISHED
        term.save(update_fields=["state"])
        windows.reveal(window=window, disclosed_at=day_start(term.start_date + DISCLOSED_AFTER))
        tell_providers(
            subject=f"Results: ERS {term}",
            body="The results are published, with the outcome of each of your offers.",
            url=clearing.get_absolute_url(),
        )
