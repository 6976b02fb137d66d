"""Tables of years, terms, periods and results."""

from decimal import Decimal
from typing import Any

from django_tables2 import Column

from ercotas.core import tables
from ercotas.core.money import round_half_up
from procurement.ers.models import Term


class YearTable(tables.Table):
    name = Column("Year", linkify=True)
    state = tables.Badge(orderable=False)
    rulebook_code = Column("Rulebook")
    start_date = tables.When()
    last_date = tables.When()
    budget = tables.Money("Budget")
    renewal_reserve = tables.Money("Renewal reserve")

    class Meta:
        empty_text = "There is no budget year yet. Staff create one from a rulebook, with the button above."


class TermTable(tables.Table):
    name = Column("Term", linkify=True)
    state = tables.Badge("Step")
    start_date = tables.When()
    last_date = tables.When()
    deadline = tables.When("Offer deadline", accessor="window__closes_at")
    year = Column("Budget year")

    class Meta:
        empty_text = "No term to show. Terms come with a budget year, and providers see them once announced."


class WorksheetTable(tables.Sheet):
    term = Column(
        "Term", accessor="period__term", linkify=True, footer="Total", attrs={"td": {"class": "nowrap"}}
    )
    code = Column("Period", accessor="period__code")
    weight = tables.Number("Weight", accessor="period__weight")
    hours = tables.Number("Hours", accessor="period__hours", total=True)
    price_cap = tables.Money("Price cap ($/MW/h)", accessor="period__price_cap")
    product = tables.Number("Weight × hours × cap", places=2, total=True)
    share = tables.Number("Share", places=4, total=True)
    allocated = tables.Money("Allocated", total=True)
    carried_in = tables.Money("Carried in", total=True)
    spend_cap = tables.Money("Spend cap")
    inflection_mw = tables.Mw("Inflection", places=1)


class ParameterTable(tables.Sheet):
    code = Column("Period", accessor="period__code", footer="Total")
    span = Column("Covers", accessor="period__span")
    hours = tables.Number("Hours", accessor="period__hours", total=True)
    cap_10 = tables.Money("10-minute cap ($/MW/h)", accessor="period__cap_10")
    cap_30 = tables.Money("30-minute cap ($/MW/h)", accessor="period__cap_30")
    spend_cap = tables.Money("Spend cap", total=True)
    inflection_mw = tables.Mw("Inflection", places=1)
    ceiling = tables.Mw("Ceiling", accessor="period__ceiling_mw", places=1, default="none")
    weather_sensitive = tables.Flag("Weather-sensitive", accessor="period__weather_sensitive")


class ShareTable(tables.Sheet):
    """How a sum would be split, before it is."""

    period = Column("To", footer="Total")
    weight = tables.Number("Weight", accessor="part__row__weight")
    hours = tables.Number("Hours", accessor="part__row__hours")
    price_cap = tables.Money("Price cap ($/MW/h)", accessor="part__row__price_cap")
    share = tables.Number("Share", accessor="part__share", places=4, total=True)
    amount = tables.Money("Amount", total=True)

    def value_share(self, value: Any) -> Decimal:
        return round_half_up(value, 10)


class CapTable(tables.Sheet):
    code = Column("Period")
    rrs_average = tables.Money("RRS average")
    non_spin_average = tables.Money("Non-Spin average")
    program_cost = tables.Money("Program cost")
    cap_10 = tables.Money("10-minute cap")
    basis_10 = Column("Which is")
    cap_30 = tables.Money("30-minute cap")
    basis_30 = Column("Which is")


class MeanTable(tables.Sheet):
    code = Column("Period")
    service = Column("Service")
    year = Column("Term starting in")
    mean = tables.Number("Mean price ($/MW/h)", places=4)
    source = Column("From")

    class Meta:
        empty_text = "The caps have not been worked out yet."


class AssessmentTable(tables.Table):
    per_page = 12

    release_date = tables.When("Released")
    season = Column()
    final = tables.Flag()
    reserves_mw = tables.Mw("Operating reserves", places=0)

    class Meta:
        empty_text = "No SARA figure is on record. Enter one for each season below."


class RequirementTable(tables.Sheet):
    name = Column("Term", linkify=True)
    seasons = Column("Uses the lowest of")
    capacity_basis = Column("Figure used", default="None yet")
    requirement = Column("Requirement", empty_values=())

    def render_seasons(self, value: list[str]) -> str:
        return ", ".join(value)

    def render_requirement(self, record: Term) -> str:
        known = [period for period in record.bought_periods() if period.capacity_mw is not None]
        return "; ".join(f"{period.code} {period.capacity_mw:,} MW" for period in known) or "—"


class ResultTable(tables.Sheet):
    code = Column(
        "Period", accessor="period__code", linkify=lambda record: record.get_absolute_url(), footer="Total"
    )
    hours = tables.Number("Hours", total=True)
    offer_count = tables.Number("Offers", total=True)
    offered_mw = tables.Mw("Offered")
    awarded_mw = tables.Mw("Awarded")
    price_10 = tables.Money("10-minute price ($/MW/h)")
    price_30 = tables.Money("30-minute price ($/MW/h)")
    cost = tables.Money("Cost", total=True)
    spend_cap = tables.Money("Spend cap", total=True)


class AwardTable(tables.Table):
    long = True

    provider = Column(
        "Provider", accessor="offer__submission__provider__code", attrs={"td": {"class": "nowrap"}}
    )
    resource = Column("Resource", accessor="offer__resource__code", attrs={"td": {"class": "nowrap"}})
    period = Column("Period", accessor="offer__period__code")
    service = Column("Service", accessor="offer__service", attrs={"td": {"class": "nowrap"}})
    mw = tables.Mw("Offered", accessor="offer__mw")
    price = tables.Money("Offer price", accessor="offer__price")
    outcome = tables.Badge("Outcome")
    awarded_mw = tables.Mw("Awarded")
    clearing_price = tables.Money("Clearing price")
    cost = tables.Money("Cost")
    reason = Column("Reason", visible=False)
    note = "reason"

    class Meta:
        empty_text = "No offer to show."
