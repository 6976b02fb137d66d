import pghistory
import pgtrigger
from django.conf import settings
from django.db import models

from procurement.models.fields import CodeField


@pghistory.track()
class Provider(models.Model):
    """A Qualified Scheduling Entity (QSE): the company that makes offers."""

    code = CodeField(max_length=40, unique=True, help_text="Used in files and results. It never changes.")
    name = models.CharField(max_length=200)
    is_active = models.BooleanField("active", default=True, help_text="Only an active provider can submit.")

    class Meta:
        ordering = ["code"]
        triggers = [pgtrigger.ReadOnly(name="code_never_changes", fields=["code"])]

    def __str__(self) -> str:
        return self.code


@pghistory.track()
class Membership(models.Model):
    """The one provider for which a user acts."""

    user = models.OneToOneField(
        settings.AUTH_USER_MODEL,
        models.CASCADE,
        related_name="membership",
        limit_choices_to={"role": "provider"},
    )
    provider = models.ForeignKey(Provider, models.PROTECT, related_name="memberships")

    class Meta:
        verbose_name = "provider's user"

    def __str__(self) -> str:
        return f"{self.user} at {self.provider}"


@pghistory.track()
class Resource(models.Model):
    """A load or generator that a provider offers."""

    provider = models.ForeignKey(Provider, models.PROTECT, related_name="resources")
    code = CodeField(
        max_length=40,
        unique=True,
        help_text="Unique across all providers. The draw uses it, so it never changes.",
    )
    name = models.CharField(max_length=200, blank=True)
    is_active = models.BooleanField(
        "active", default=True, help_text="Only an active resource can be offered."
    )

    class Meta:
        ordering = ["code"]
        triggers = [pgtrigger.ReadOnly(name="code_never_changes", fields=["code"])]

    def __str__(self) -> str:
        return self.code
