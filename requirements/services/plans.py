"""Overriding and publishing a draft, and what other parts of the product read from a published plan."""

from collections.abc import Collection
from datetime import date

from ercotas.core import audit, clock, locks, notices
from ercotas.core.errors import Refusal
from ercotas.core.market_time import day_hours
from ercotas.core.models import Role, User
from requirements.models import Override, Plan, Service
from requirements.rules.method import HOURS, LARGEST_MW
from requirements.services import calculation, studies
from requirements.services.uploads import INPUTS_LOCK


def responsive_reserve(day: date) -> tuple[Plan, dict[int, tuple[int, int]]]:
    """The plan in force, and the requirement and load limit in MW for each hour ending that the day has."""
    plan = in_force(day)
    if plan is None:
        raise Refusal(f"No plan is published for {day:%B %Y}, so its Responsive Reserve is not known.")
    required, limits = plan.mw(Service.RRS), plan.mw(Service.LOAD_LIMIT)
    hours = (hour.hour_ending for hour in day_hours(day))
    return plan, {hour: (required[hour], limits[hour]) for hour in hours}


def in_force(day: date) -> Plan | None:
    return Plan.objects.in_force().brief().filter(month=day.replace(day=1)).first()


def standing_overrides(plan: Plan) -> dict[tuple[str, int], int]:
    latest = {(each.service, each.hour_ending): each.mw for each in plan.overrides.all()}
    return {key: mw for key, mw in latest.items() if mw is not None}


def override(
    *, user: User, plan: Plan, service: str, hours: Collection[int], mw: int | None, reason: str
) -> None:
    """Without `mw`, the hours go back to the study's figures."""
    if not reason.strip():
        raise Refusal("An override needs a reason.")
    if service not in Service.values or not hours or not set(hours) <= set(HOURS):
        raise Refusal("Choose a service, and hours ending from 1 to 24.")
    if mw is not None and not 0 <= mw <= LARGEST_MW:
        raise Refusal(f"Give from 0 to {LARGEST_MW:,} MW.")
    with audit.acting(user, "Override a plan"):
        plan, now = _locked_draft(plan), clock.now()
        if mw is None and not (hours := [h for h in hours if (service, h) in standing_overrides(plan)]):
            raise Refusal("Give the MW. These hours have no override to take back.")
        Override.objects.bulk_create(
            Override(
                plan=plan,
                service=service,
                hour_ending=hour,
                mw=mw,
                reason=reason,
                created_by=user,
                created_at=now,
            )
            for hour in sorted(hours)
        )
        plan.figures = calculation.figures(plan.result, plan.inputs, standing_overrides(plan))
        plan.save(update_fields=["figures"])


def publish(*, user: User, plan: Plan, reason: str = "", overrides_seen: int | None = None) -> Plan:
    """`reason` is needed to supersede a plan. `overrides_seen` is how many there were at the review."""
    with audit.acting(user, "Publish a plan"):
        locks.lock_until_commit(INPUTS_LOCK)  # A published plan is an input too, a year on.
        plan = _locked_draft(plan)
        if overrides_seen not in (None, plan.overrides.count()):
            raise Refusal("This draft was overridden after you opened the page. Reload it, and look again.")
        if obstacle := why_not_publish(plan):
            raise Refusal(obstacle)
        if earlier := in_force(plan.month):
            if not reason.strip():
                raise Refusal(f"{earlier} is already published. Give a reason for superseding it.")
            Plan.objects.filter(pk=earlier.pk).update(state=Plan.State.SUPERSEDED)
            plan.supersedes, plan.reason = earlier, reason
        plan.state, plan.published_at, plan.published_by = Plan.State.PUBLISHED, clock.now(), user
        plan.save(update_fields=["state", "published_at", "published_by", "supersedes", "reason"])
        notices.notify(
            users=User.objects.filter(role=Role.PROVIDER, is_active=True),
            subject=f"The requirements for {plan.month:%B %Y} are {'revised' if earlier else 'published'}",
            body=plan.reason or "The plan gives Regulation, Non-Spin and Responsive Reserve for each hour.",
            url=plan.get_absolute_url(),
        )
    return plan


def why_not_publish(plan: Plan) -> str:
    if changed := studies.what_changed(plan):
        return f"Changed since this study ran: {', '.join(changed)}. Study the month again."
    if lacking := plan.unfilled():
        return (
            f"Some hours have no figure for {', '.join(lacking)}. Supply the data and study the month "
            "again, or override those hours."
        )
    return ""


def _locked_draft(plan: Plan) -> Plan:
    studies.lock_month(plan.month)
    plan = Plan.objects.get(pk=plan.pk)
    if plan.state != Plan.State.DRAFT:
        raise Refusal(f"{plan} is {plan.state}, and no longer a draft.")
    return plan
