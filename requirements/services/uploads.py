"""One way in for every table of inputs: read it, preview what it would change, and save it."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError

from ercotas.core import audit, locks, runs
from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.models import Upload, User
from ercotas.core.money import round_half_up
from ercotas.core.previews import fingerprint
from ercotas.core.tabular import Column, Source, cells, read_table
from requirements import files
from requirements.models import Cps1Score, EarlierRequirement, ExhaustionRate, ReserveAmount, WindFactor
from requirements.models.inputs import HourlyInput
from requirements.rules.method import LARGEST_MW

INPUTS_LOCK = "requirement inputs"
Values = dict[str, Any]
Rows = dict[tuple[Any, int], Values]  # By month, which a file may leave out, and hour ending.


@dataclass(frozen=True)
class Kind:
    slug: str
    title: str
    model: Any
    read: Callable[[Source], Rows]
    layout: str
    dated: bool = True

    @property
    def fields(self) -> list[Any]:
        return [each for each in self.model._meta.fields if each.name not in ("id", "month", "hour_ending")]


@dataclass(frozen=True)
class Change:
    month: Any
    hour_ending: int
    old: Values | None
    new: Values

    @property
    def outcome(self) -> str:
        return "New" if self.old is None else "Same" if self.old == self.new else "Changed"


def _directions(reader: Callable[[Source], Mapping[Any, files.Amounts]]) -> Callable[[Source], Rows]:
    return lambda source: {
        (month, hour): {"reg_up": amounts[hour, "up"], "reg_down": amounts[hour, "down"]}
        for month, amounts in reader(source).items()
        for hour, _ in amounts
    }


def _single(
    reader: Callable[[Source], Mapping[Any, Mapping[int, Decimal]]], name: str
) -> Callable[[Source], Rows]:
    return lambda source: {
        (month, hour): {name: value}
        for month, hours in reader(source).items()
        for hour, value in hours.items()
    }


def _whole_mw(cell: object) -> int:
    if not 0 <= (mw := cells.integer(cell)) <= LARGEST_MW:
        raise ValueError(f"This must be from 0 to {LARGEST_MW:,}.")
    return mw


_RESERVE: Sequence[Column] = (
    Column("rrs_mw", _whole_mw, required=False),
    Column("load_limit_percent", cells.number(minimum=0, maximum=100), required=False),
    Column("load_limit_mw", _whole_mw, required=False),
    Column("generator_minimum_mw", _whole_mw, required=False),
)


def _read_reserve(source: Source) -> Rows:
    keys = (
        Column("month", files.year_month, required=False),
        Column("hour_ending", files.hour_ending, aliases=("HE",)),
    )
    table = read_table(source, (*keys, *_RESERVE))
    rows: Rows = {}
    for row in [row for row in table.rows if row.ok]:
        key, values = (row["month"], row["hour_ending"]), {each.name: row[each.name] for each in _RESERVE}
        if key in rows:
            table.complain(row, "hour_ending", "This hour is already in an earlier row.")
        try:
            ReserveAmount(**values).clean()
        except ValidationError as error:
            for column, messages in error.message_dict.items():
                table.complain(row, column, messages[0])
        rows[key] = values
    table.raise_problems()
    if all(value is None for values in rows.values() for value in values.values()):
        names = ", ".join(column.name for column in _RESERVE)
        raise BadInput([Problem(f"There are no amounts. Give at least one of {names}.", file=source.name)])
    return rows


EARLIER = Kind(
    "earlier-requirements",
    "Earlier requirements",
    EarlierRequirement,
    _directions(files.read_requirements),
    "Columns month, hour_ending, reg_up and reg_down, in MW; or a plan in ERCOT's layout.",
)
CPS1 = Kind(
    "cps1",
    "CPS1 scores",
    Cps1Score,
    _single(files.read_cps1, "cps1"),
    "Columns month, hour_ending and cps1, in percent. The month is that of the plan which is to use them.",
)
EXHAUSTION = Kind(
    "exhaustion",
    "Exhaustion rates",
    ExhaustionRate,
    _single(files.read_exhaustion, "exhaustion"),
    "Columns month, hour_ending and exhaustion, in percent. The month is that of the plan which is to "
    "use them.",
)
WIND_TABLE = Kind(
    "wind-table",
    "Wind table",
    WindFactor,
    _directions(files.read_wind_table),
    "Columns month (1 to 12), hour_ending, reg_up and reg_down, in MW per 1000 MW of added wind.",
    dated=False,
)
RESERVE = Kind(
    "reserve-amounts",
    "Responsive Reserve amounts",
    ReserveAmount,
    _read_reserve,
    "Columns month, hour_ending and any of rrs_mw, load_limit_percent, load_limit_mw and "
    "generator_minimum_mw. A blank keeps the method's value.",
)
KINDS = (EARLIER, CPS1, EXHAUSTION, WIND_TABLE, RESERVE)


def changes(kind: Kind, source: Source, month: date | None = None) -> list[Change]:
    """What the table would do to what is on record. `month` is for the rows that name none."""
    rows: Rows = {}
    for (own, hour), values in kind.read(source).items():
        if not (own or month):
            raise Refusal("The table has rows that name no month. Choose their month, or add a month column.")
        if (own or month, hour) in rows:
            raise Refusal(f"HE {hour} of {month:%B %Y} is given twice, once with its month and once without.")
        rows[own or month, hour] = {
            name: round_half_up(value, 6) if isinstance(value, Decimal) else value
            for name, value in values.items()
        }
    stored = kind.model.objects.filter(month__in={month for month, _ in rows})
    old = {(row.month, row.hour_ending): values_of(kind, row) for row in stored}
    return [Change(*key, old.get(key), rows[key]) for key in sorted(rows)]


def values_of(kind: Kind, row: HourlyInput) -> Values:
    return {field.name: getattr(row, field.name) for field in kind.fields}


def check(*, user: User, kind: Kind, source: Source, month: date | None = None) -> Upload:
    """Keep a file that reads without fault, for its preview."""
    changes(kind, source, month)
    return runs.store_upload(source=source, user=user)


def save(*, user: User, kind: Kind, upload: Upload, month: date | None = None, previewed: str = "") -> None:
    """`previewed` is the fingerprint of the changes that the user saw."""
    with audit.acting(user, f"{kind.title} from {upload.name} (upload {upload.pk})"):
        locks.lock_until_commit(INPUTS_LOCK)
        found = changes(kind, upload.source(), month)
        wanted = [change for change in found if change.old != change.new]
        if wanted and previewed and previewed != fingerprint(found):
            raise Refusal("Some of these figures have changed since the preview. Look again, then save.")
        kind.model.objects.bulk_create(
            [kind.model(month=each.month, hour_ending=each.hour_ending, **each.new) for each in wanted],
            update_conflicts=True,
            unique_fields=["month", "hour_ending"],
            update_fields=[field.name for field in kind.fields],
        )
