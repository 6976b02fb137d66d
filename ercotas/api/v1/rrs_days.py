"""Responsive Reserve days, and bidding into them."""

import datetime as dt
from typing import Annotated, Any, Literal

from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema
from pydantic import BeforeValidator, StringConstraints

from ercotas.api.v1 import receipts
from ercotas.api.v1.auth import PROVIDERS
from ercotas.api.v1.errors import answers, naming_rows
from ercotas.api.v1.fields import MOST_ROWS, Amount, Code, Exact, Id, Strict, narrowed, one_of, paged
from ercotas.core.access import Request
from ercotas.core.models import User
from ercotas.core.tabular import Table
from procurement.rrs import models
from procurement.rrs.entries import entries_csv
from procurement.rrs.services import bids
from procurement.rrs.services.days import window_of
from procurement.services.providers import acting_provider

router = Router(tags=["RRS days and bids"])

HourEnding = Annotated[
    str,
    StringConstraints(pattern=r"^([1-9]|1[0-9]|2[0-4]|2\*)$"),
    BeforeValidator(lambda hour: str(hour) if isinstance(hour, int) else hour, str | int),
]


class Day(Schema):
    id: int
    date: dt.date
    state: Annotated[str, one_of(models.Day.State)]
    plan_id: int
    floor: Exact
    lot_mw: Exact
    window: receipts.OfferWindow


class Hour(Schema):
    hour_ending: str = Field(alias="label")
    requirement_mw: Exact
    load_limit_mw: Exact


class DayWithHours(Day):
    hours: list[Hour]


class SelfArranged(Strict):
    hour_ending: HourEnding = Field(description="1 to 24. The repeated autumn hour is 2*.", examples=["17"])
    kind: Literal["gen", "load"]
    mw: Amount = Field(examples=["50"])


class Bid(SelfArranged):
    bid: Code = Field(description="Your own code, unique within the hour.", examples=["UNIT1"])
    price: Amount = Field(description="$/MW.", examples=["9.25"])


class Bids(Strict):
    bids: list[Bid] = Field([], max_length=MOST_ROWS)
    self_arranged: list[SelfArranged] = Field([], max_length=MOST_ROWS)

    def table(self, day: models.Day) -> Table:
        arranged = [dict(each) | {"self_arranged": "yes"} for each in self.self_arranged]
        return bids.table_of(day, [*map(dict, self.bids), *arranged])

    def place(self, index: int) -> str:
        return f"bids[{index}]" if index < len(self.bids) else f"self_arranged[{index - len(self.bids)}]"


def _days(user: User) -> Any:
    return models.Day.objects.visible_to(user).market().select_related("window")


@router.get("/days", response=answers(list[Day]))
@paged
def list_days(
    request: Request,
    date: dt.date | None = None,
    state: Annotated[str, one_of(models.Day.State)] | None = None,
) -> Any:
    return narrowed(_days(request.user), date=date, state=state)


@router.get("/days/{day_id}", response=answers(DayWithHours))
def get_day(request: Request, day_id: Id) -> Any:
    return get_object_or_404(_days(request.user), pk=day_id)


@router.post("/days/{day_id}/bids", response=receipts.SUBMITTED, auth=PROVIDERS)
def submit_bids(request: Request, day_id: Id, body: Bids, key: str | None = receipts.KEY) -> Any:
    """Replaces all of your bids and self-arranged MW. 201 is a new receipt, and 200 an earlier one."""
    user, day = request.user, get_object_or_404(_days(request.user), pk=day_id)
    provider = acting_provider(user)
    with naming_rows(body.place):
        return receipts.answer_once(
            user,
            window_of(day),
            key,
            body=body.model_dump_json(),
            content=lambda: entries_csv(
                day.date, provider.code, bids.check_bids(day=day, provider=provider, table=body.table(day))
            ),
            submit=lambda: bids.submit_bids(user=user, day=day, table=body.table(day)),
        )


@router.delete("/days/{day_id}/bids", response=receipts.SUBMITTED, auth=PROVIDERS)
def withdraw_bids(request: Request, day_id: Id, key: str | None = receipts.KEY) -> Any:
    """Takes back all of your bids and self-arranged MW for the day, and gives a receipt."""
    day = get_object_or_404(_days(request.user), pk=day_id)
    return receipts.withdraw_once(request.user, window_of(day), key)
