from django.db import models

from ercotas.core.models import User
from ercotas.core.models.guards import append_only
from procurement.ers.models.years import Period
from procurement.ers.rules import offers
from procurement.models import Resource, Submission
from procurement.models.fields import mw_field, price_field

_RULE_FIELDS = (
    "submission__provider__code",
    "resource__code",
    "service",
    "period__code",
    "mw",
    "price",
    "prorate",
    "min_mw",
    "self_provided",
)


class OfferQuerySet(models.QuerySet["Offer"]):
    def visible_to(self, user: User) -> "OfferQuerySet":
        return self.filter(submission__in=Submission.objects.visible_to(user))

    def by_id(self) -> dict[int, offers.Offer]:
        """These offers as the rules take them."""
        return {row[0]: offers.Offer(*row[1:]) for row in self.values_list("pk", *_RULE_FIELDS)}


class Offer(models.Model):
    """MW and a price for one resource in one period, as part of a submission."""

    submission = models.ForeignKey(Submission, models.PROTECT, related_name="offers", db_index=False)
    resource = models.ForeignKey(Resource, models.PROTECT, related_name="+")
    period = models.ForeignKey(Period, models.PROTECT, related_name="+")
    service = models.CharField(max_length=6, choices=[(service, service) for service in offers.SERVICES])
    mw = mw_field("MW")
    price = price_field(null=True, signed=True)
    prorate = models.BooleanField()
    min_mw = mw_field(null=True)
    self_provided = models.BooleanField()

    objects = OfferQuerySet.as_manager()

    class Meta:
        triggers = append_only()
        constraints = [
            models.UniqueConstraint(fields=["submission", "resource", "period"], name="one_offer_per_period"),
            models.CheckConstraint(
                name="priced_or_self_provided",
                condition=models.Q(self_provided=True, price=None)
                | models.Q(self_provided=False, price__isnull=False),
            ),
        ]

    def __str__(self) -> str:
        return f"Offer {self.pk}"
