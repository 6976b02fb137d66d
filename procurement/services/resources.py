"""A provider's own changes to its resources."""

import re
from dataclasses import dataclass

from django.db import IntegrityError

from ercotas.core import audit
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from ercotas.core.tabular import Column, Row, Source, cells, read_table
from procurement.models import Provider, Resource
from procurement.models.fields import CODE
from procurement.services.providers import acting_provider

CODE_LENGTH, NAME_LENGTH = 40, 200
TAKEN = "Another provider has this code. Codes are unique across providers, so choose a different one."


def _code(cell: object) -> str:
    code = cells.code(cell)
    if not re.match(CODE.regex, code):
        raise ValueError(CODE.message)
    if len(code) > CODE_LENGTH:
        raise ValueError(f"A code has at most {CODE_LENGTH} characters.")
    return code


def _name(cell: object) -> str:
    name = cells.text(cell)
    if len(name) > NAME_LENGTH:
        raise ValueError(f"A name has at most {NAME_LENGTH} characters.")
    return name


RESOURCE_COLUMNS = (
    Column("code", _code, aliases=("resource", "resource code")),
    Column("name", _name, required=False, blank=True, aliases=("resource name",)),
    Column("active", cells.boolean, required=False, blank=True),
)


@dataclass(frozen=True)
class PlannedResource:
    """A resource as an import would leave it."""

    code: str
    name: str
    is_active: bool
    change: str


def add_resource(*, user: User, code: str, name: str) -> Resource:
    provider = acting_provider(user)
    try:
        code = _code(code)
    except ValueError as error:
        raise Refusal(str(error)) from error
    try:
        with audit.acting(user, "Add a resource"):
            return Resource.objects.create(provider=provider, code=code, name=name)
    except IntegrityError as error:
        if provider.resources.filter(code=code).exists():
            raise Refusal(f"You already have {code}. Edit it to rename or reactivate it.") from error
        raise Refusal(f"{code} is taken. {TAKEN}") from error


def change_resource(*, user: User, resource: Resource, name: str, is_active: bool) -> None:
    if resource.provider != acting_provider(user):
        raise Refusal("You can change only your own resources.")
    with audit.acting(user, "Change a resource"):
        resource.name, resource.is_active = name, is_active
        resource.save(update_fields=["name", "is_active"])


def plan_import(*, provider: Provider, source: Source) -> list[PlannedResource]:
    """What importing a table would do, or BadInput with every problem."""
    table = read_table(source, RESOURCE_COLUMNS)
    rows = [row for row in table.rows if "code" not in row.bad]
    known = Resource.objects.in_bulk([row["code"] for row in rows], field_name="code")
    seen: dict[str, Row] = {}
    for row in rows:
        if (first := seen.setdefault(row["code"], row)) is not row:
            table.complain(row, "code", f"{row['code']} is already in row {first.number}.")
        elif row["code"] in known and known[row["code"]].provider_id != provider.pk:
            table.complain(row, "code", TAKEN)
    table.raise_problems()
    if not rows:
        raise Refusal("The table has a header but no resources.")
    return [_planned(row, known.get(row["code"])) for row in rows]


def _planned(row: Row, known: Resource | None) -> PlannedResource:
    before = (known.name, known.is_active) if known else ("", True)
    after = (row["name"] or before[0], before[1] if row["active"] is None else row["active"])
    change = "New" if known is None else "Unchanged" if after == before else "Changed"
    return PlannedResource(row["code"], *after, change)


def import_resources(*, user: User, source: Source) -> list[PlannedResource]:
    """Add and change resources, all or none. Those that the table omits stay as they are."""
    provider = acting_provider(user)
    try:
        with audit.acting(user, "Import resources"):
            plan = plan_import(provider=provider, source=source)
            Resource.objects.bulk_create(
                Resource(provider=provider, code=each.code, name=each.name, is_active=each.is_active)
                for each in plan
                if each.change == "New"
            )
            for each in plan:
                if each.change == "Changed":
                    provider.resources.filter(code=each.code).update(name=each.name, is_active=each.is_active)
    except IntegrityError as error:
        raise Refusal("One of these codes was taken a moment ago. Import again to see which.") from error
    return plan
