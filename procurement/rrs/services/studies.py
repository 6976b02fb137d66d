"""Study days: a stack that staff upload, cleared with a seed, lot and floor of their choice."""

from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal
from itertools import groupby

from ercotas.core import audit, bulk, runs, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, Upload, User
from ercotas.core.tabular import Source
from procurement.rrs import files
from procurement.rrs.models import Bid, Day, Hour, SelfArranged
from procurement.rrs.rules import bids as rules
from procurement.rrs.services import clearings, days

MOST_DAYS = 31
ErcotAwards = Mapping[tuple[date, str], Mapping[str, Decimal]]


def start_import(
    *,
    user: User,
    name: str,
    seed: str,
    lot_mw: Decimal,
    floor: Decimal | None,
    bids: Source | None = None,
    hours: Source | None = None,
    disclosure: Sequence[Source] = (),
    back_url: str = "",
) -> Run:
    """Import and clear either `bids` with `hours`, or ERCOT's `disclosure`."""
    pair = [source for source in (bids, hours) if source]
    if len(pair) != (0 if disclosure else 2):
        raise Refusal("Give a bids file with an hours file, or else ERCOT's disclosure files.")
    with audit.acting(user, "Upload a study"):
        uploads = [runs.store_upload(source=source, user=user).pk for source in disclosure or pair]
        return runs.start_run(
            title=f"Import and clear the RRS study “{name}”",
            handler=run_import,
            inputs={
                "name": name,
                "layout": "disclosure" if disclosure else "bids and hours",
                "uploads": uploads,
                "seed": seed,
                "lot_mw": lot_mw,
                "floor": floor,
            },
            user=user,
            back_url=back_url,
        )


def _floor(run: Run) -> Decimal | None:
    return None if run.inputs["floor"] is None else Decimal(run.inputs["floor"])


def run_import(run: Run, progress: runs.Progress) -> runs.Outcome:
    sources = [Upload.objects.get(pk=pk).source() for pk in run.inputs["uploads"]]
    ercot: ErcotAwards = {}
    if run.inputs["layout"] == "disclosure":
        found = files.read_disclosure(sources)
        bids, hours, ercot = found.bids, found.hours, found.cleared
    else:
        bids, hours = files.read_book(sources[0], sources[1], lot=Decimal(run.inputs["lot_mw"]))
    dates = {terms.date for terms in hours}
    if len(dates) > MOST_DAYS:
        raise Refusal(f"The files cover {len(dates)} days. Upload at most {MOST_DAYS} at a time.")
    read = f"{wording.count(len(bids), 'bid')} in {wording.count(len(hours), 'hour')}"
    progress(30, f"Read {read}.")
    hours.sort(key=lambda terms: (terms.date, rules.hour_order(terms.hour)))
    made = []
    for when, terms in groupby(hours, lambda terms: terms.date):
        day = _store(run, list(terms), [bid for bid in bids if bid.date == when], ercot)
        made.append(
            clearings.clear_and_store(day, run, days.book(day), seed=run.inputs["seed"], floor=day.floor)
        )
    more = f" Each of the {len(made)} days is a study of its own." if len(made) > 1 else ""
    return runs.Outcome(f"Cleared {read}.{more}", made[0].get_absolute_url(), {"clearing": made[0].pk})


def _store(run: Run, hours: list[rules.HourTerms], bids: list[rules.Bid], ercot: ErcotAwards) -> Day:
    day = Day.objects.create(
        date=hours[0].date,
        is_study=True,
        state=Day.State.STUDY,
        name=run.inputs["name"],
        import_run=run,
        floor=_floor(run),
        lot_mw=Decimal(run.inputs["lot_mw"]),
    )
    rows = Hour.objects.bulk_create(
        Hour(
            day=day,
            label=terms.hour,
            requirement_mw=terms.requirement_mw,
            load_limit_mw=terms.load_limit_mw,
            ercot_gen_mw=ercot.get((terms.date, terms.hour), {}).get(rules.GEN),
            ercot_load_mw=ercot.get((terms.date, terms.hour), {}).get(rules.LOAD),
        )
        for terms in hours
    )
    SelfArranged.objects.bulk_create(
        SelfArranged(hour=row, gen_mw=terms.self_gen_mw, load_mw=terms.self_load_mw)
        for row, terms in zip(rows, hours, strict=True)
    )
    hour_ids = {row.label: row.pk for row in rows}
    bulk.copy_rows(
        Bid,
        ["hour_id", "provider_code", "code", "kind", "mw", "price"],
        ((hour_ids[bid.hour], bid.provider, bid.bid, bid.kind, bid.mw, bid.price) for bid in bids),
    )
    return day


def start_clearing(*, user: User, day: Day, seed: str, floor: Decimal | None) -> Run:
    """Clear a study's stack again."""
    with days.day_step(day, user, "Start clearing", Day.State.STUDY):
        return runs.start_run(
            title=f"Clear the RRS study “{day}”",
            handler=run_clearing,
            inputs={"rrs_day": day.pk, "seed": seed, "floor": floor},
            user=user,
            back_url=day.get_absolute_url(),
        )


def run_clearing(run: Run, progress: runs.Progress) -> runs.Outcome:
    day = Day.objects.get(pk=run.inputs["rrs_day"])
    with days.day_step(day, run.created_by, "Clear", Day.State.STUDY):
        bids = days.book(day)
        progress(30, f"Read {wording.count(len(bids), 'bid')}.")
        made = clearings.clear_and_store(day, run, bids, seed=run.inputs["seed"], floor=_floor(run))
    summary = f"Cleared {wording.count(len(bids), 'bid')}."
    return runs.Outcome(summary, made.get_absolute_url(), {"clearing": made.pk})
