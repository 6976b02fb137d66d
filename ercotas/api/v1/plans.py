"""Monthly plans."""

from datetime import date, datetime
from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Field, Router, Schema

from ercotas.api.v1.errors import answers
from ercotas.api.v1.fields import Id, narrowed, one_of, paged
from ercotas.core.access import Request
from requirements.models import Plan

router = Router(tags=["Monthly plans"])


class MonthlyPlan(Schema):
    id: int
    month: date
    state: Annotated[str, one_of(Plan.State)]
    method_name: str
    published_at: datetime | None
    supersedes_id: int | None
    reason: str
    mw: dict[str, list[str | None]] = Field(description="By service, for hours ending 1 to 24.")

    @staticmethod
    def resolve_mw(plan: Plan) -> dict[str, list[str | None]]:
        return {
            service: [None if mw is None else str(mw) for mw in hours]
            for service, hours in plan.figures.items()
        }


@router.get("/plans", response=answers(list[MonthlyPlan]))
@paged
def list_plans(
    request: Request, month: date | None = None, state: Annotated[str, one_of(Plan.State)] | None = None
) -> Any:
    """`month` is any day in the month. The plan in force has the state `published`."""
    plans = Plan.objects.visible_to(request.user).brief()
    return narrowed(plans, month=month and month.replace(day=1), state=state)


@router.get("/plans/{plan_id}", response=answers(MonthlyPlan))
def get_plan(request: Request, plan_id: Id) -> Any:
    return get_object_or_404(Plan.objects.visible_to(request.user).brief(), pk=plan_id)
