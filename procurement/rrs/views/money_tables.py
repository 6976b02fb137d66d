"""The tables of statements, defaults, adjustment markets and uplift."""

from decimal import Decimal
from typing import Any

import django_tables2 as tables
from django.urls import reverse

from ercotas.core.tables import Badge, Money, Number, Sheet, Table, When
from procurement.rrs.models import Statement


class Exact(Number):
    """Every digit that counts, so that a reader can repeat the arithmetic."""

    def render(self, value: Decimal | float) -> str:
        return f"{Decimal(value).normalize():,f}{self.unit}".replace("-", "−")


def _mw(heading: str, **options: Any) -> Exact:
    return Exact(heading, unit=" MW", **options)


def _hour(accessor: str, **options: Any) -> tables.Column:
    return tables.Column("Hour ending", accessor=accessor, **options)


def _day_page(record: Statement) -> str:
    return reverse("rrs:day_money", args=[record.day_id])


class OwnStatementTable(Table):
    long = True

    day = When("Operating day", accessor="day__date", linkify=lambda record: record.get_absolute_url())
    payments = Money("Awards")
    charges = Money("Obligation")
    adjustment = Money("Adjustments")
    uplift = Money()
    net = Money()


class StatementTable(OwnStatementTable):
    day = When("Operating day", accessor="day__date", linkify=_day_page)
    provider = tables.Column(
        "QSE", order_by="provider__code", linkify=lambda record: record.get_absolute_url()
    )

    class Meta:
        sequence = ("day", "provider", "...")


class DayStatementTable(Sheet):
    provider = tables.Column("QSE", footer="Total", linkify=lambda record: record.get_absolute_url())
    payments = Money("Awards", total=True)
    charges = Money("Obligation", total=True)
    adjustment = Money("Adjustments", total=True)
    uplift = Money(total=True)
    net = Money(total=True)


class HourTable(Sheet):
    hour = _hour("hour", footer="Total")
    awarded_mw = _mw("Awarded")
    price = Money("Price per MW")
    payment = Money(total=True)
    requirement_mw = _mw("Requirement")
    obligation_mw = _mw("Obligation")
    self_arranged_mw = _mw("Self-arranged")
    weight = Exact("Your weight")
    total_weight = Exact("All weights")
    cost = Money("Hour's cost")
    charge = Money(total=True)
    net = Money(total=True)


class LaterTable(Sheet):
    posted = When(accessor="posting__created_at", footer="Total")
    kind = tables.Column("For", attrs={"td": {"class": "nowrap"}})
    hour = _hour("hour__label")
    mw = _mw("MW")
    price = Money("Price per MW")
    amount = Money(total=True)
    working = tables.Column(accessor="note")


class PostingTable(Sheet):
    created_at = When("Posted")
    kind = tables.Column("For")
    reason = tables.Column()
    share_set = When(
        "Shares from",
        accessor="share_set__effective_date",
        linkify=lambda record: record.share_set and record.share_set.get_absolute_url(),
    )
    created_by = tables.Column("By")


class DefaultTable(Sheet):
    hour = _hour("hour__label")
    provider = tables.Column("QSE")
    kind = tables.Column()
    mw = _mw("Defaulted")
    reason = tables.Column()
    created_by = tables.Column("Recorded by")
    adjustment = tables.Column("Replaced in", linkify=True, default="Open")
    withdraw = tables.TemplateColumn(
        "{% if not record.adjustment_id %}"
        '<a href="{% url "rrs:withdraw_default" record.pk %}">Withdraw</a>{% endif %}',
        verbose_name="Action",
        exclude_from_export=True,
    )


class AdjustmentTable(Sheet):
    id = tables.Column("Market no.", linkify=True)
    state = Badge()
    created_at = When("Cleared")


class AdjustedHourTable(Sheet):
    hour = _hour("hour__label", footer="Total")
    defaulted_mw = _mw("Defaulted")
    room_mw = _mw("Room for load")
    shortfall_mw = _mw("Shortfall")
    cost = Money(total=True)


class ReplacementTable(Sheet):
    hour = _hour("market__hour__label", footer="Total")
    provider = tables.Column("QSE")
    bid = tables.Column()
    kind = tables.Column()
    price = Money("Price per MW")
    active_mw = _mw("Still active")
    step1_mw = _mw("Step 1")
    step2_mw = _mw("Step 2")
    awarded_mw = _mw("Awarded")
    amount = Money(total=True)


class DefaultChargeTable(Sheet):
    hour = _hour("market__hour__label", footer="Total")
    provider = tables.Column("QSE")
    defaulted_mw = _mw("Defaulted")
    amount = Money(total=True)


class LineTable(LaterTable):
    """A whole statement, for export."""

    day = When("Operating day", accessor="statement__day__date")
    provider = tables.Column("QSE", accessor="statement__provider__code")

    class Meta:
        sequence = ("day", "provider", "...")
