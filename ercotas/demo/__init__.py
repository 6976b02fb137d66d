"""The demo: synthetic providers and offers, put through the real services. One module for each topic."""

import secrets

from axes.utils import reset as unlock
from django.db import transaction

from ercotas.core import audit, locks
from ercotas.core.errors import Refusal
from ercotas.core.models import Installation, Run, User
from ercotas.demo import ers_2013, ers_current, people, ramps, requirements, rrs, rrs_money, rrs_watch, series
from ercotas.marketdata import store
from procurement.ers.models import Assessment, BudgetYear
from procurement.models import Provider

Login = tuple[str, str, str]  # role, username, password

NOT_EMPTY = "This database already holds data, and the demo never mixes with it. Use an empty database."


def is_empty() -> bool:
    models = (User, Provider, BudgetYear, Assessment, Run)
    return not (any(model._default_manager.exists() for model in models) or store.latest_version())


@transaction.atomic
def ensure_demo() -> list[Login]:
    """Load the demo unless it is there, and give each role's user a new password."""
    locks.lock_until_commit("demo")
    if not Installation.current().is_demo:
        if not is_empty():
            raise Refusal(NOT_EMPTY)
        _load()
    return _new_logins()


def _load() -> None:
    Installation.record(is_demo=True)
    cast = people.create()
    ers_2013.load(cast)
    ers_current.load(cast)
    series.load(cast)
    requirements.load(cast)
    ramps.load(cast)
    rrs_money.load_shares(cast)
    rrs.load(cast)
    rrs_money.load(cast)
    rrs_watch.load(cast)
    people.read_old_notices()


def _new_logins() -> list[Login]:
    logins = []
    with audit.acting(None, "Issue the demo's logins"):
        for user in people.login_users():
            password = secrets.token_hex(6)
            user.set_password(password)
            user.save()
            unlock(username=user.username)
            logins.append((user.get_role_display(), user.username, password))
    return logins


def login_table(logins: list[Login]) -> list[str]:
    rows = [("Role", "Username", "Password"), *logins]
    role_width, name_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    return [f"  {role:{role_width}}  {name:{name_width}}  {password}" for role, name, password in rows]
