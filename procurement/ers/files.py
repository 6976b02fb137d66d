"""The ERS file layouts: offers, periods, plans and awards. Needs no database."""

from collections.abc import Collection, Iterable

from ercotas.core.errors import BadInput, Problem
from ercotas.core.tabular import Column, Row, Source, Table, cells, read_table, write_csv
from procurement.ers.rules.allocation import PlanRow
from procurement.ers.rules.clearing import Award, Offer, PeriodTerms
from procurement.ers.rules.offers import SERVICES
from procurement.files import check_unique, fixed, place_of

_megawatts = cells.number(places=3, minimum=0)
_money = cells.number(places=2, minimum=0)
_hours = cells.number(places=0, minimum=0)

# A column whose cells may be blank is still required: a misspelt header must not change an award silently.
OFFER_COLUMNS = (
    Column("provider", cells.code),
    Column("resource", cells.code),
    Column("service", cells.choice(*SERVICES)),
    Column("period", cells.code),
    Column("mw", _megawatts),
    Column("price", cells.number(places=2), blank=True),
    Column("prorate", cells.boolean, blank=True, default=False),
    Column("min_mw", _megawatts, blank=True),
    Column("self_provided", cells.boolean, required=False, blank=True, default=False),
)
PERIOD_COLUMNS = (
    Column("period", cells.code),
    Column("hours", _hours),
    Column("spend_cap", _money),
    Column("cap_10", _money),
    Column("cap_30", _money),
    Column("max_mw", _megawatts, blank=True),
    Column("weather_sensitive", cells.boolean, blank=True, default=False),
)
PLAN_COLUMNS = (
    Column("term", cells.text),
    Column("period", cells.code),
    Column("hours", _hours),
    Column("price_cap", _money),
    Column("weight", cells.number(minimum=0)),
)
AWARD_HEADER = ("resource", "period", "outcome", "awarded_mw", "clearing_price", "cost", "reason")


def _sound(row: Row, *columns: str) -> bool:
    return row.bad.isdisjoint(columns)


def _check_one_per_resource(table: Table, column: str) -> None:
    seen: dict[str, Row] = {}
    for row in table.rows:
        if _sound(row, "resource", column):
            first = seen.setdefault(row["resource"], row)
            if first[column] != row[column]:
                other = f"{row['resource']} has {first[column]} in {place_of(first, row)}"
                table.complain(row, column, f"A resource has only one {column}, and {other}.")


def _check_offer(table: Table, row: Row, periods: Collection[str] | None) -> None:
    if periods is not None and _sound(row, "period") and row["period"] not in periods:
        table.complain(row, "period", f"This period is not being bought. Use one of {', '.join(periods)}.")
    if _sound(row, "price", "self_provided"):
        if row["self_provided"] and row["price"] is not None:
            table.complain(row, "price", "Self-provided MW have no price. Leave it blank.")
        elif not row["self_provided"] and row["price"] is None:
            table.complain(row, "price", "An offer needs a price, unless it is self-provided.")
    if _sound(row, "mw", "min_mw") and row["min_mw"] is not None and row["min_mw"] > row["mw"]:
        table.complain(row, "min_mw", f"The lower limit is above the {row['mw']:f} MW offered.")


def offers_from(table: Table, periods: Collection[str] | None = None) -> list[Offer]:
    """The offers in a table of OFFER_COLUMNS: one for each row, once `table.raise_problems()` has passed.

    Faults are put on the table and not raised, so that the caller can add its own and report all at once.
    """
    for row in table.rows:
        _check_offer(table, row, periods)
    check_unique(table, "resource", "period")
    _check_one_per_resource(table, "provider")
    _check_one_per_resource(table, "service")
    return [Offer(**{each.name: row[each.name] for each in OFFER_COLUMNS}) for row in table.rows if row.ok]


def _read_rows(source: Source, columns: tuple[Column, ...], *key: str) -> list[Row]:
    table = read_table(source, columns)
    check_unique(table, *key)
    table.raise_problems()
    if not table.rows:
        raise BadInput([Problem("The table has a header but no rows.", file=source.name)])
    return table.rows


def read_periods(source: Source) -> list[PeriodTerms]:
    rows = _read_rows(source, PERIOD_COLUMNS, "period")
    return [PeriodTerms(**row.values | {"hours": int(row["hours"])}) for row in rows]


def read_plan(source: Source) -> list[PlanRow]:
    rows = _read_rows(source, PLAN_COLUMNS, "term", "period")
    return [PlanRow(**row.values | {"hours": int(row["hours"])}) for row in rows]


def read_book(offers: Source, periods: Source) -> tuple[list[Offer], list[PeriodTerms]]:
    """A clearing's two inputs, with the problems of both reported together."""
    terms: list[PeriodTerms] = []
    problems: list[Problem] = []
    try:
        terms = read_periods(periods)
    except BadInput as bad:
        problems = bad.problems
    try:
        table = read_table(offers, OFFER_COLUMNS)
        book = offers_from(table, [each.period for each in terms] or None)
        table.raise_problems()
    except BadInput as bad:
        problems += bad.problems
    if problems:
        raise BadInput(problems)
    return book, terms


def offers_csv(offers: Iterable[Offer]) -> str:
    """The closed book. Its hash seeds the draw, so the same offers must always give the same bytes."""
    return write_csv(
        [column.name for column in OFFER_COLUMNS],
        (
            (
                offer.provider,
                offer.resource,
                offer.service,
                offer.period,
                fixed(offer.mw, 3),
                fixed(offer.price, 2),
                offer.prorate,
                fixed(offer.min_mw, 3),
                offer.self_provided,
            )
            for offer in sorted(offers, key=lambda offer: (offer.resource, offer.period))
        ),
    )


def periods_csv(periods: Iterable[PeriodTerms]) -> str:
    return write_csv(
        [column.name for column in PERIOD_COLUMNS],
        (
            (
                terms.period,
                terms.hours,
                fixed(terms.spend_cap, 2),
                fixed(terms.cap_10, 2),
                fixed(terms.cap_30, 2),
                fixed(terms.max_mw, 3),
                terms.weather_sensitive,
            )
            for terms in periods
        ),
    )


def award_rows(awards: Iterable[Award]) -> list[tuple[object, ...]]:
    """Rows under AWARD_HEADER, in the order given."""
    return [
        (
            award.offer.resource,
            award.offer.period,
            award.outcome,
            fixed(award.awarded_mw, 3),
            fixed(award.clearing_price, 2),
            fixed(award.cost, 2),
            award.reason,
        )
        for award in awards
    ]


def awards_csv(awards: Iterable[Award]) -> str:
    return write_csv(AWARD_HEADER, award_rows(awards))
