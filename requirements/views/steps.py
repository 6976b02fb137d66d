"""What staff do to a plan: study, override, publish and repeat."""

from functools import partial

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from ercotas.core import pages
from ercotas.core.access import Request, for_staff
from requirements import forms
from requirements.services import plans, studies
from requirements.views.common import crumbs, get_plan


@for_staff
def study(request: Request) -> HttpResponse:
    return pages.step(
        request,
        title="Study a month",
        intro=(
            "The study gives a draft. It replaces any earlier draft of the month, whose overrides are not "
            "carried over."
        ),
        button="Start the study",
        form=forms.StudyForm,
        form_options={"initial": {"month": studies.next_month(), **request.GET.dict()}},
        perform=partial(studies.start_study, user=request.user),
        back=reverse("requirements:plans"),
        crumbs=crumbs(),
    )


@for_staff
def override(request: Request, pk: int) -> HttpResponse:
    plan = get_plan(request, pk)
    return pages.step(
        request,
        title="Override hours",
        intro=(
            "The study's own figure stays on record beside yours. Overriding Regulation Up does not change "
            "Non-Spin."
        ),
        button="Override",
        done="The override is saved.",
        form=forms.OverrideForm,
        form_options={"initial": request.GET.dict()},
        perform=partial(plans.override, user=request.user, plan=plan),
        back=plan,
        crumbs=[*crumbs(), plan],
    )


@for_staff
def publish(request: Request, pk: int) -> HttpResponse:
    plan = get_plan(request, pk)
    earlier = plans.in_force(plan.month)
    supersedes = earlier is not None and earlier != plan
    return pages.step(
        request,
        title=f"Publish the plan for {plan.month:%B %Y}",
        intro=(
            "Providers are told, and can read it at once. A published plan can be superseded, but never "
            "changed."
        ),
        warning=f"This supersedes plan {earlier.pk}, which stays readable." if earlier and supersedes else "",
        button="Publish",
        done="The plan is published.",
        form=forms.SupersedeForm if supersedes else forms.PublishForm,
        form_options={"initial": {"overrides_seen": plan.overrides.count()}},
        perform=partial(plans.publish, user=request.user, plan=plan),
        back=plan,
        crumbs=[*crumbs(), plan],
    )


@for_staff
@require_POST
def repeat(request: Request, pk: int) -> HttpResponse:
    return redirect(studies.start_repeat(user=request.user, plan=get_plan(request, pk)))
