"""Clearing a day's book into a draft, and publishing a draft."""

from collections.abc import Mapping, Sequence
from decimal import Decimal

from django.db.models import QuerySet

from ercotas.core import bulk, clock, runs, wording
from ercotas.core.models import Run, User
from procurement.draw import sha256_hex
from procurement.rrs.files import hours_csv
from procurement.rrs.models import Award, Clearing, Day, HourResult
from procurement.rrs.rules import clearing as engine
from procurement.rrs.rules.bids import Bid, HourTerms
from procurement.rrs.services import days, statements
from procurement.services import drafts, windows
from procurement.services.providers import tell_providers

CLEARABLE = (Day.State.CLOSED, Day.State.DRAFT)
_TERMS = ("requirement_mw", "load_limit_mw", "self_gen_mw", "self_load_mw")
_FIGURES = (
    *("counted_load_mw", "excess_load_mw", "need_mw", "room_mw"),
    *("gen_mw", "load_mw", "shortfall_mw", "price", "set_by"),
)
# In the order of the rules' Award, whose `prorated` is `tied` here.
_AWARD_FIELDS = ("rank", "step1_mw", "step2_mw", "awarded_mw", "tied", "reason", "under_floor")


def unfinished_runs(day: Day) -> QuerySet[Run]:
    return Run.objects.filter(state__in=Run.UNFINISHED, inputs__rrs_day=day.pk)


def start_clearing(*, user: User, day: Day) -> Run:
    with days.day_step(day, user, "Start clearing", *CLEARABLE):
        return runs.start_run(
            title=f"Clear RRS {day}",
            handler=run_clearing,
            inputs={"rrs_day": day.pk, "book_hash": days.window_of(day).book_hash},
            user=user,
            back_url=day.get_absolute_url(),
        )


def closed_book(day: Day) -> dict[int, Bid]:
    """The bids by id, checked against the hash that was published when the window closed."""
    bids = days.book(day)
    windows.check_book(days.window_of(day), days.book_text(day, bids))
    return bids


def _inputs_hash(day: Day, seed: str, floor: Decimal | None, hours: Sequence[HourTerms]) -> str:
    """Everything that a clearing depends on. An auction's seed stands for its book."""
    return sha256_hex(f"{seed}|{floor}|{day.lot_mw}|{hours_csv(hours)}")


def run_clearing(run: Run, progress: runs.Progress) -> runs.Outcome:
    day = Day.objects.get(pk=run.inputs["rrs_day"])
    with days.day_step(day, run.created_by, "Clear", *CLEARABLE):
        bids = closed_book(day)
        progress(30, f"Read {wording.count(len(bids), 'bid')}, which match the closed book's hash.")
        draft = clear_and_store(day, run, bids, seed=days.window_of(day).seed, floor=day.floor)
        days.move_to(day, Day.State.DRAFT)
    summary = f"The draft is ready: {wording.count(len(bids), 'bid')} cleared."
    return runs.Outcome(summary, draft.get_absolute_url(), {"clearing": draft.pk})


def clear_and_store(
    day: Day, run: Run, bids: Mapping[int, Bid], *, seed: str, floor: Decimal | None
) -> Clearing:
    """Replace the day's draft. Call this under the day's lock."""
    hours = days.hour_terms(day)
    results = engine.clear(bids.values(), hours, seed=seed, lot=day.lot_mw.normalize(), floor=floor)
    day.clearings.discard_drafts()
    clearing = Clearing.objects.create(
        day=day,
        run=run,
        seed=seed,
        floor=floor,
        lot_mw=day.lot_mw,
        inputs_hash=_inputs_hash(day, seed, floor, hours),
        created_at=clock.now(),
    )
    hour_ids = dict(day.hours.values_list("label", "pk"))
    rows = HourResult.objects.bulk_create(
        HourResult(
            clearing=clearing,
            hour_id=hour_ids[result.terms.hour],
            **{name: getattr(result.terms, name) for name in _TERMS},
            **{name: getattr(result, name) for name in _FIGURES},
        )
        for result in results
    )
    bid_ids = {id(bid): pk for pk, bid in bids.items()}
    bulk.copy_rows(
        Award,
        ["result_id", "bid_id", "outcome", *_AWARD_FIELDS],
        (
            (row.pk, bid_ids[id(award.bid)], award.outcome, *award[1:])
            for row, result in zip(rows, results, strict=True)
            for award in result.awards
        ),
    )
    return clearing


def inputs_hash(day: Day) -> str:
    return _inputs_hash(day, days.window_of(day).seed, day.floor, days.hour_terms(day))


def publish(*, user: User, clearing: Clearing) -> None:
    """Freeze the draft, issue statements, reveal the secret and tell bidders: all of it, once, or none."""
    day = clearing.day
    with days.day_step(day, user, "Publish results", Day.State.DRAFT, Day.State.PUBLISHED):
        window = days.window_of(day)
        drafts.mark_published(user=user, draft=clearing, inputs_hash=inputs_hash(day))
        closed_book(day)
        days.move_to(day, Day.State.PUBLISHED)
        statements.settle_day(user=user, day=day)
        windows.reveal(window=window, disclosed_at=None)
        tell_providers(
            subject=f"Results: RRS {day}",
            body="The results are published, with the outcome of each of your bids.",
            url=clearing.get_absolute_url(),
            only=windows.who_has_submitted(window),
        )
