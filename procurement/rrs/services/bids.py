"""Checking and receiving a provider's bids and self-arranged MW, from the grid or a file alike."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal

from django.core.exceptions import ValidationError

from ercotas.core import audit, bulk, wording
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.money import megawatts
from ercotas.core.tabular import Row, Table, parse_records
from procurement.files import check_unique
from procurement.models import Provider, Submission
from procurement.models.fields import CODE
from procurement.rrs.entries import MOST_BIDS, Entry, entries_csv, entry_columns, market_code, own_code
from procurement.rrs.file_hours import place_hours
from procurement.rrs.models import Bid, Day, SelfArranged
from procurement.rrs.rules.bids import GEN, LOAD, floor_fault, lot_fault
from procurement.rrs.services.days import window_of
from procurement.services import windows
from procurement.services.providers import acting_provider

LONGEST_CODE = 40
EARLIER_DAYS = 14


def table_of(day: Day, records: Iterable[Mapping[str, str]]) -> Table:
    """Records have `hour_ending`, `kind` and `mw`, and either `bid` and `price`, or `self_arranged`."""
    return parse_records(records, entry_columns(day.date))


def entries_in(submission: Submission | None) -> list[Entry]:
    if submission is None:
        return []
    arranged = SelfArranged.objects.filter(submission=submission)
    bids = Bid.objects.filter(submission=submission).order_by("id")
    return [
        Entry(hour, kind, mw)
        for hour, gen, load in arranged.values_list("hour__label", "gen_mw", "load_mw")
        for kind, mw in ((GEN, gen), (LOAD, load))
        if mw
    ] + [
        Entry(hour, kind, mw, price, own_code(submission.provider.code, code))
        for hour, kind, mw, price, code in bids.values_list("hour__label", "kind", "mw", "price", "code")
    ]


def earlier_days(day: Day, provider: Provider) -> list[Day]:
    """The latest days before this one on which the provider has a standing submission."""
    sent = Submission.objects.filter(provider=provider).standing().values("window")
    return list(Day.objects.filter(date__lt=day.date, window__in=sent)[:EARLIER_DAYS])


def check_bids(*, day: Day, provider: Provider, table: Table) -> list[Entry]:
    """The entries in a table of `entry_columns`, or BadInput with every problem. 0 MW is no entry."""
    place_hours(table, ("bid", "kind"))
    rows = [row for row in table.rows if row["mw"] != 0 and (row.raw["mw"] or row.raw["price"])]
    for row in rows:
        row.values["bid"] = own_code(provider.code, row["bid"] or "")
        _check_row(table, row, day, provider)
        if row["self_arranged"]:
            _check_arranged(table, row)
        elif "self_arranged" not in row.bad:
            _check_bid(table, row, day)
    placed = [row for row in rows if row["hour"] and row["date"] == day.date]
    arranged = [row for row in placed if row["self_arranged"] and row["kind"]]
    check_unique(table, "hour", "bid", rows=[row for row in placed if row["bid"]])
    check_unique(table, "hour", "kind", rows=arranged)
    _check_totals(table, arranged, day)
    table.raise_problems()
    if not rows:
        raise Refusal("There are no bids or self-arranged MW here. To take back earlier ones, withdraw them.")
    for hour, count in Counter(row["hour"] for row in rows if row["bid"]).items():
        if count > MOST_BIDS:
            raise Refusal(
                f"HE {hour} has {count:,} bids, and the limit is {MOST_BIDS}. Join those of one price."
            )
    return [Entry(*(row[name] for name in Entry._fields)) for row in rows]


def _check_row(table: Table, row: Row, day: Day, provider: Provider) -> None:
    if row["date"] not in (None, day.date):
        table.complain(row, "date", f"These bids are for {wording.day(day.date)}. Send each day on its own.")
    if row["provider"] not in (None, provider.code):
        table.complain(row, "provider", f"You can submit only for {provider}.")
    if not row.raw["kind"]:
        table.complain(row, "kind", "Say whether this is gen or load.")
    if not row.raw["mw"]:
        table.complain(row, "mw", "Give the MW, or clear the price.")
    elif row["mw"] and (fault := lot_fault(row["mw"], day.lot_mw)):
        table.complain(row, "mw", fault)


def _check_arranged(table: Table, row: Row) -> None:
    for column in ("bid", "price"):
        if row.raw[column]:
            table.complain(row, column, f"Self-arranged MW have no {column}. Leave it blank.")


def _check_bid(table: Table, row: Row, day: Day) -> None:
    if not row.raw["price"]:
        table.complain(row, "price", "A bid needs a price.")
    elif row["price"] is not None and (fault := floor_fault(row["price"], day.floor)):
        table.complain(row, "price", f"{fault} Any bid can set the price that all awards are paid.")
    try:
        CODE(row["bid"])
    except ValidationError as error:
        table.complain(row, "bid", error.messages[0] if row["bid"] else "A bid needs a code.")
    if len(row["bid"]) > LONGEST_CODE:
        table.complain(row, "bid", f"A code has at most {LONGEST_CODE} characters.")


def _check_totals(table: Table, arranged: list[Row], day: Day) -> None:
    """One provider's slip of a digit here would stop the whole market from buying."""
    by_hour: dict[str, list[Row]] = defaultdict(list)
    for row in arranged:
        if row["mw"]:
            by_hour[row["hour"]].append(row)
    for hour in day.hours.filter(label__in=by_hour):
        total = sum(row["mw"] for row in by_hour[hour.label])
        for row in by_hour[hour.label] if total > hour.requirement_mw else ():
            whole = megawatts(hour.requirement_mw)
            table.complain(
                row, "mw", f"You self-arrange {megawatts(total)}, and the whole market needs {whole}."
            )


def submit_bids(*, user: User, day: Day, table: Table, based_on: int | None = None) -> Submission:
    """Replace all of the provider's bids and self-arranged MW for the day, and give a receipt."""
    provider, window = acting_provider(user), window_of(day)
    entries = check_bids(day=day, provider=provider, table=table)
    with audit.acting(user, "Submit bids"):
        submission = windows.receive(
            window=window,
            provider=provider,
            user=user,
            content=entries_csv(day.date, provider.code, entries),
            offer_count=sum(1 for entry in entries if entry.bid),
            based_on=based_on,
        )
        _store(submission, day, entries)
    return submission


def _store(submission: Submission, day: Day, entries: list[Entry]) -> None:
    hours, code = dict(day.hours.values_list("label", "pk")), submission.provider.code
    owner = ["submission_id", "provider_code", "hour_id"]
    bulk.copy_rows(
        Bid,
        [*owner, "code", "kind", "mw", "price"],
        (
            (submission.pk, code, hours[hour], market_code(code, bid), kind, mw, price)
            for hour, kind, mw, price, bid in entries
            if bid
        ),
    )
    arranged: dict[str, dict[str, Decimal]] = defaultdict(dict)
    for entry in entries:
        if not entry.bid:
            arranged[entry.hour][entry.kind] = entry.mw
    bulk.copy_rows(
        SelfArranged,
        [*owner, "gen_mw", "load_mw"],
        (
            (submission.pk, code, hours[hour], mw.get(GEN, 0), mw.get(LOAD, 0))
            for hour, mw in arranged.items()
        ),
    )
