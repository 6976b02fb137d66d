import pghistory
from django.contrib.auth.models import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db import models
from django.utils import timezone


class Role(models.TextChoices):
    STAFF = "staff"
    PROVIDER = "provider"
    AUDITOR = "auditor"


class UserManager(BaseUserManager["User"]):
    def create_user(
        self, username: str, email: str = "", password: str | None = None, **fields: object
    ) -> "User":
        user = self.model(username=username, email=email, **fields)
        user.set_password(password)
        user.save()
        return user

    def create_superuser(self, username: str, email: str = "", password: str | None = None) -> "User":
        """There is no rank above staff: nobody may see through the seal."""
        return self.create_user(username, email, password, role=Role.STAFF)


@pghistory.track(exclude=["password", "last_login"])
class User(AbstractBaseUser):
    """A person with exactly one role, from which all permissions follow."""

    username = models.CharField(max_length=150, unique=True, validators=[UnicodeUsernameValidator()])
    name = models.CharField(max_length=150, blank=True)
    email = models.EmailField(blank=True, help_text="For notices and password resets.")
    role = models.CharField(max_length=10, choices=Role)
    is_active = models.BooleanField("active", default=True, help_text="Untick to stop this user logging in.")
    # Lets the history show that a password was set, without holding its hash.
    password_set_at = models.DateTimeField(null=True, editable=False)

    objects = UserManager()

    USERNAME_FIELD = "username"
    EMAIL_FIELD = "email"

    class Meta:
        ordering = ["username"]

    def set_password(self, raw_password: str | None) -> None:
        super().set_password(raw_password)
        self.password_set_at = timezone.now()

    @property
    def can_manage(self) -> bool:
        return self.is_active and self.role == Role.STAFF

    @property
    def is_staff(self) -> bool:
        """Django's name for "may open the admin". Auditors may, to read."""
        return self.role in (Role.STAFF, Role.AUDITOR)

    def has_perm(self, perm: str, obj: object = None) -> bool:
        return self.can_manage or (self.is_active and self.is_staff and ".view_" in perm)

    def has_module_perms(self, app_label: str) -> bool:
        return self.is_active and self.is_staff
