"""What a plan's pages share."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from ercotas.core import pages
from ercotas.core.access import Request
from requirements.models import Plan
from requirements.services import plans

TABS = {
    "plan": "Plan",
    "reg_up": "Regulation Up",
    "reg_down": "Regulation Down",
    "non_spin": "Non-Spin",
    "rrs": "Responsive Reserve",
    "plan_data": "Data and inputs",
}


def crumbs() -> list[Any]:
    return [("Monthly plans", reverse("requirements:plans"))]


def get_plan(request: Request, pk: int) -> Plan:
    return get_object_or_404(Plan.objects.visible_to(request.user), pk=pk)


def study_again_url(plan: Plan) -> str:
    query = {"month": f"{plan.month:%Y-%m}", "as_of": plan.as_of, "method": plan.method_id, "zone": plan.zone}
    return reverse("requirements:study", query={name: str(value) for name, value in query.items()})


def plan_page(request: Request, plan: Plan, template: str, **context: Any) -> HttpResponse:
    return pages.page(
        request,
        f"requirements/{template}.html",
        title=f"Requirements for {plan.month:%B %Y}",
        crumbs=crumbs(),
        plan=plan,
        tabs=[(label, reverse(f"requirements:{name}", args=[plan.pk])) for name, label in TABS.items()],
        obstacle=plans.why_not_publish(plan) if plan.state == Plan.State.DRAFT else "",
        study_again=study_again_url(plan),
        **context,
    )
