"""The tables of operating days and their results."""

from django_tables2 import A, Column

from ercotas.core import tables
from procurement.rrs.models import Day, HourResult


class DayTable(tables.Table):
    long = True

    date = tables.When("Operating day", linkify=True)
    name = Column("Study")
    state = tables.Badge("Step")
    deadline = tables.When("Deadline", accessor="window__closes_at")
    floor = tables.Money("Bid floor", default="Off")
    submitted = tables.Number("Providers in")
    own = tables.Badge("Your submission")
    results = Column(
        accessor="clearing_id",
        verbose_name="Results",
        orderable=False,
        linkify=("rrs:clearing", [A("clearing_id")]),
    )

    class Meta:
        empty_text = "No days to show. A day is added a week ahead, once its month has a published plan."

    def render_results(self, record: Day) -> str:
        return "Draft" if record.state == Day.State.DRAFT else "Results"


class HourTable(tables.Sheet):
    label = Column("Hour ending")
    requirement_mw = tables.Mw("Requirement")
    load_limit_mw = tables.Mw("Load limit")


class ResultTable(tables.Sheet):
    hour = Column("HE", accessor="hour__label", linkify=lambda record: record.get_absolute_url())
    price = tables.Money("Price per MW")
    set_by = Column("Set by")
    requirement_mw = tables.Mw("Requirement")
    need_mw = tables.Mw("Need")
    gen_mw = tables.Mw("Generation")
    load_mw = tables.Mw("Load")
    shortfall_mw = tables.Mw("Shortfall")
    excess_load_mw = tables.Mw("Excess self-arranged load")
    flag = tables.Badge("Flag", empty_values=(), accessor="pk")

    def value_flag(self, record: HourResult) -> str:
        return "Short" if record.shortfall_mw else "Excess load" if record.excess_load_mw else ""

    def render_flag(self, record: HourResult) -> str:
        return tables.badge(flag) if (flag := self.value_flag(record)) else ""


class ErcotTable(tables.Sheet):
    hour = Column("HE", accessor="hour__label", footer="Total")
    gen_mw = tables.Mw("Generation here", total=True)
    ercot_gen_mw = tables.Mw("Generation at ERCOT", accessor="hour__ercot_gen_mw", total=True)
    load_mw = tables.Mw("Load here", total=True)
    ercot_load_mw = tables.Mw("Load at ERCOT", accessor="hour__ercot_load_mw", total=True)


class TieTable(tables.Sheet):
    bid = Column("Bid", accessor="bid__code", footer="Total")
    provider = Column("Provider", accessor="bid__provider_code")
    mw = tables.Mw("Bid MW", accessor="bid__mw", total=True)
    step1_mw = tables.Mw("Step 1", total=True)
    step2_mw = tables.Mw("Step 2", total=True)
    awarded_mw = tables.Mw("Struck MW", total=True)


class AwardTable(tables.Table):
    long = True

    note = "reason"

    hour = Column(
        "HE",
        accessor="result__hour__label",
        order_by=("result_id", "rank"),
        linkify=lambda record: record.result.get_absolute_url(),
    )
    provider = Column("Provider", accessor="bid__provider_code")
    bid = Column("Bid", accessor="bid__code")
    kind = Column("Kind", accessor="bid__kind")
    mw = tables.Mw("Bid MW", accessor="bid__mw")
    price = tables.Money("Bid price", accessor="bid__price")
    outcome = tables.Badge()
    awarded_mw = tables.Mw("Awarded")
    clearing_price = tables.Money("Clearing price", accessor="result__price")
    reason = Column(visible=False)

    class Meta:
        empty_text = "No bids to show."


class SelfArrangedTable(tables.Sheet):
    provider = Column("Provider")
    gen_mw = tables.Mw("Generation")
    load_mw = tables.Mw("Load")
    counted_mw = tables.Mw("Load counted")


def in_lots(table: tables.Table, day: Day) -> tables.Table:
    """Show MW to as many places as the day's lot has."""
    places = max(0, -int(day.lot_mw.normalize().as_tuple().exponent))
    for bound in table.columns.iterall():
        if isinstance(bound.column, tables.Mw):
            bound.column.places = places
    return table
