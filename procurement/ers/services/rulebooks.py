"""Putting the shipped rulebooks where staff can edit them."""

from django.db import transaction

from procurement.ers.models import Rulebook
from procurement.ers.models.rulebooks import PeriodParameters, YearParameters, parameters
from procurement.ers.rules.rulebooks import RULEBOOKS


@transaction.atomic
def install_rulebooks() -> None:
    """Add each shipped rulebook that is missing. One that staff have edited is left alone."""
    for shipped in RULEBOOKS.values():
        rulebook, created = Rulebook.objects.get_or_create(
            code=shipped.code,
            defaults={
                "name": shipped.name,
                "first_month": shipped.first_month,
                **parameters(YearParameters, shipped),
            },
        )
        for rule in shipped.terms if created else ():
            term = rulebook.terms.create(
                name=rule.name,
                first_month=rule.first_month,
                months=rule.months,
                seasons=list(rule.seasons),
                deployment_hours=rule.deployment_hours,
            )
            for period in rule.periods:
                term.periods.create(**parameters(PeriodParameters, period))
