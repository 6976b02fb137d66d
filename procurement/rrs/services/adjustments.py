"""Recording defaults, clearing the adjustment-period market into a draft, and publishing it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Any

from django.db.models import QuerySet

from ercotas.core import clock, runs, wording
from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars, megawatts
from procurement.draw import sha256_hex
from procurement.models import Provider
from procurement.rrs.models import (
    AdjustedHour,
    Adjustment,
    Award,
    Clearing,
    Day,
    Default,
    DefaultCharge,
    Hour,
    Line,
    Posting,
    Replacement,
)
from procurement.rrs.rules.adjustment import Duty, Replaced, replace_defaults
from procurement.rrs.rules.bids import HourTerms, lot_fault
from procurement.rrs.services import statements
from procurement.rrs.services.positions import Position, by_provider, positions, published_clearing
from procurement.rrs.services.statements import Entry, money_step
from procurement.services import drafts
from procurement.services.providers import tell_providers


def open_defaults(day: Day) -> QuerySet[Default]:
    return Default.objects.filter(hour__day=day, adjustment=None)


def _replacements(hour: Hour) -> QuerySet[Replacement]:
    return Replacement.objects.filter(market__hour=hour, market__adjustment__state=Adjustment.State.PUBLISHED)


def _as_duties(rows: QuerySet[Any], mw: str = "mw") -> list[Duty]:
    return [Duty(*row) for row in rows.values_list("provider__code", "kind", mw)]


def _duties(position: Position) -> list[Duty]:
    return [
        *position.awarded,
        *position.self_arranged,
        *_as_duties(_replacements(position.hour), "awarded_mw"),
    ]


def _inputs_hash(day: Day) -> str:
    """A default is never edited, and all else that a draft reads changes only when open defaults close."""
    return sha256_hex(repr(sorted(open_defaults(day).values_list("pk", flat=True))))


def record_default(
    *, user: User, day: Day, provider: Provider, hours: Sequence[Hour], kind: str, mw: Decimal, reason: str
) -> None:
    """The same MW in each of `hours`, or in none. A draft that lacks them is discarded."""
    if mw <= 0:
        raise Refusal("A default must be for more than 0 MW.")
    if fault := lot_fault(mw, day.lot_mw):
        raise Refusal(fault)
    with money_step(user, "Record a default"):
        day.refresh_from_db(fields=["state"])
        if day.state != Day.State.PUBLISHED:
            raise Refusal("A default can be recorded only once the day's results are published.")
        by_hour = {position.hour: position for position in positions(day)}
        faults = (_too_much(by_hour[hour], Duty(provider.code, kind, mw)) for hour in hours)
        if problems := [Problem(fault) for fault in faults if fault]:
            raise BadInput(problems)
        day.adjustments.discard_drafts()
        now = clock.now()
        Default.objects.bulk_create(
            Default(
                hour=hour, provider=provider, kind=kind, mw=mw, reason=reason, created_by=user, created_at=now
            )
            for hour in hours
        )


def _too_much(position: Position, default: Duty) -> str:
    held, failed = (
        by_provider(duty for duty in duties if duty.kind == default.kind).get(default.provider, ZERO)
        for duties in (_duties(position), _as_duties(position.hour.defaults.all()))
    )
    if default.mw <= held - failed:
        return ""
    already = f", and has already defaulted on {megawatts(failed)}" if failed else ""
    return (
        f"HE {position.hour.label}: {default.provider} was awarded or self-arranged {megawatts(held)} of "
        f"{default.kind}{already}, so it cannot default on {megawatts(default.mw)}."
    )


def withdraw_default(*, user: User, default: Default) -> None:
    with money_step(user, "Withdraw a default"):
        deleted, _ = open_defaults(default.hour.day).filter(pk=default.pk).delete()
        if not deleted:
            raise Refusal("This default has already been withdrawn, or its adjustment market published.")
        default.hour.day.adjustments.discard_drafts()


def obstacle(day: Day) -> str:
    return "" if open_defaults(day).exists() else "This day has no open default to replace."


def start_adjustment(*, user: User, day: Day) -> Run:
    with money_step(user, "Start an adjustment market"):
        if why := obstacle(day):
            raise Refusal(why)
        return runs.start_run(
            title=f"Adjustment market for RRS {day}",
            handler=run_adjustment,
            inputs={"adjusted_day": day.pk},
            user=user,
            back_url=statements.day_url(day),
        )


def run_adjustment(run: Run, progress: runs.Progress) -> runs.Outcome:
    day = Day.objects.get(pk=run.inputs["adjusted_day"])
    with money_step(run.created_by, "Clear an adjustment market"):
        if why := obstacle(day):
            raise Refusal(why)
        day.adjustments.discard_drafts()
        draft = Adjustment.objects.create(
            day=day, run=run, inputs_hash=_inputs_hash(day), created_at=clock.now()
        )
        clearing, hour_ids = published_clearing(day), set(open_defaults(day).values_list("hour", flat=True))
        progress(20, f"Found open defaults in {wording.count(len(hour_ids), 'hour')}.")
        providers = Provider.objects.in_bulk(field_name="code")
        markets = [
            _store(draft, position.hour, _replace(clearing, position), providers)
            for position in positions(day)
            if position.hour.pk in hour_ids
        ]
    cost = dollars(sum(market.cost for market in markets))
    summary = f"The draft is ready: replacements in {wording.count(len(markets), 'hour')} cost {cost}."
    return runs.Outcome(summary, draft.get_absolute_url(), {"adjustment": draft.pk})


def _replace(clearing: Clearing, position: Position) -> Replaced:
    hour = position.hour
    awards = Award.objects.filter(result__clearing=clearing, result__hour=hour, under_floor=False)
    awarded = dict(awards.values_list("bid", "awarded_mw"))
    used: dict[str, Decimal] = defaultdict(Decimal)
    for code, mw in _replacements(hour).values_list("bid", "awarded_mw"):
        used[code] += mw
    bids = hour.bids.filter(pk__in=awards.values("bid")).by_id()
    return replace_defaults(
        terms=HourTerms(clearing.day.date, hour.label, hour.requirement_mw, hour.load_limit_mw),
        bids=[(bid, awarded[pk] + used[bid.bid]) for pk, bid in bids.items()],
        duties=_duties(position),
        defaults=_as_duties(hour.defaults.filter(adjustment=None)),
        earlier_defaults=_as_duties(hour.defaults.exclude(adjustment=None)),
        seed=clearing.seed,
        lot=clearing.lot_mw.normalize(),
    )


def _store(draft: Adjustment, hour: Hour, result: Replaced, providers: dict[str, Provider]) -> AdjustedHour:
    market = draft.hours.create(
        hour=hour,
        defaulted_mw=sum(result.defaulted_mw.values()),
        room_mw=result.room_mw,
        shortfall_mw=result.shortfall_mw,
        cost=result.cost,
    )
    Replacement.objects.bulk_create(
        Replacement(
            market=market,
            provider=providers[award.bid.provider],
            active_mw=award.bid.mw,
            amount=amount,
            **{name: getattr(award.bid, name) for name in ("bid", "kind", "price")},
            **{name: getattr(award, name) for name in ("step1_mw", "step2_mw", "awarded_mw")},
        )
        for award, amount in result.payments
    )
    DefaultCharge.objects.bulk_create(
        DefaultCharge(
            market=market, provider=providers[code], defaulted_mw=result.defaulted_mw[code], amount=amount
        )
        for code, amount in result.charges.items()
    )
    return market


def negative_bid_warning(adjustment: Adjustment) -> str:
    """Empty unless a replacement would pay for the MW that it supplies."""
    paying = Replacement.objects.filter(market__adjustment=adjustment, amount__lt=0)
    if not (charged := -sum(row.amount for row in paying)):
        return ""
    paid = sum(
        row.amount for row in DefaultCharge.objects.filter(market__adjustment=adjustment, amount__gt=0)
    )
    effect = f"pay the defaulters {dollars(paid)}" if paid else "lower the defaulters' charge by as much"
    return (
        f"Negative bids charge the replacements {dollars(charged)} for the MW that they supply, and {effect}."
    )


def publish_adjustment(*, user: User, adjustment: Adjustment, accept_negative: bool = False) -> None:
    day = adjustment.day
    with money_step(user, "Publish an adjustment market"):
        drafts.mark_published(user=user, draft=adjustment, inputs_hash=_inputs_hash(day))
        if not accept_negative and (warning := negative_bid_warning(adjustment)):
            raise Refusal(f"{warning} Confirm this to publish.")
        entries = [entry for market in adjustment.hours.all() for entry in _entries(market)]
        statements.post(
            day=day,
            kind=Posting.Kind.ADJUSTMENT,
            entries=entries,
            user=user,
            reason=f"{adjustment} published.",
            adjustment=adjustment,
        )
        open_defaults(day).update(adjustment=adjustment)
        tell_providers(
            subject=f"Adjustment market: RRS {day}",
            body="Defaulted MW were bought again. Your statement shows what you now supply or are charged.",
            url=statements.list_url(day),
            only=Provider.objects.filter(code__in={entry.provider for entry in entries}),
        )


def _entries(market: AdjustedHour) -> Iterator[Entry]:
    hour_id = market.hour_id
    for won in market.replacements.filter(awarded_mw__gt=0).select_related("provider"):
        note = f"Bid {won.bid} ({won.kind}), paid as bid."
        yield Entry(
            won.provider.code, Line.Kind.REPLACEMENT, won.amount, hour_id, won.awarded_mw, won.price, note
        )
    for own in market.charges.select_related("provider"):
        note = (
            f"Replacement cost of {dollars(market.cost)} × your {megawatts(own.defaulted_mw)} "
            f"÷ {megawatts(market.defaulted_mw)} defaulted."
        )
        yield Entry(own.provider.code, Line.Kind.DEFAULT, own.amount, hour_id, own.defaulted_mw, note=note)
