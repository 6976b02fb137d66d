"""What the operations share: exact numbers, codes, ids and pages."""

import json
import re
from decimal import Decimal
from typing import Annotated, Any, Literal

from django.db.models import QuerySet, TextChoices
from django.http import HttpRequest
from ninja import Field, Schema
from ninja.pagination import LimitOffsetPagination, paginate
from ninja.parser import Parser
from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetPydanticSchema,
    PlainSerializer,
    StringConstraints,
    WithJsonSchema,
)

MOST_ROWS = 50_000
_AMOUNT = r"-?[0-9]{1,15}(\.[0-9]{1,6}0*)?"


class ExactParser(Parser):
    def parse_body(self, request: HttpRequest) -> Any:
        return json.loads(request.body, parse_float=Decimal, object_pairs_hook=_without_repeats)


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would let the second of two prices win silently."""
    found: dict[str, Any] = {}
    for name, value in pairs:
        if name in found:
            raise ValueError(f"an object has {name!r} twice.")
        found[name] = value
    return found


def _amount(value: Any) -> str:
    """One spelling for each amount, so that 5, 5.0 and "5.00" make the same request."""
    if isinstance(value, Decimal) and abs(value.adjusted()) < 20:
        value = f"{value:f}"
    if not isinstance(value, str | int) or not re.fullmatch(_AMOUNT, str(value)):
        raise ValueError(
            'Give a decimal such as "12.5", with at most 15 digits before the point and 6 after.'
        )
    return f"{Decimal(value).normalize():f}"


Amount = Annotated[
    str,
    BeforeValidator(_amount),
    WithJsonSchema({"anyOf": [{"type": "string", "pattern": f"^{_AMOUNT}$"}, {"type": "number"}]}),
]
Exact = Annotated[
    Decimal,
    PlainSerializer(lambda value: f"{value:f}"),
    WithJsonSchema({"type": "string", "format": "decimal", "examples": ["12.50"]}),
]
Code = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9][A-Za-z0-9_./-]*$", max_length=81)]
Id = Annotated[int, Field(ge=1, lt=2**53)]


def one_of(choices: type[TextChoices]) -> GetPydanticSchema:
    """Lists the values in place. OpenAPI knows an enum by its bare name, and many models have a State."""
    return GetPydanticSchema(lambda _, build: build(Literal[tuple(choices.values)]))


class Strict(BaseModel):
    """A request body. A misspelt field is refused, since ignoring it could change an award."""

    model_config = ConfigDict(extra="forbid", strict=True)


class Pages(LimitOffsetPagination):
    class Input(Schema):
        limit: int = Field(100, ge=1, le=1000)
        offset: int = Field(0, ge=0, le=10**9)


paged = paginate(Pages)


def narrowed(rows: QuerySet[Any], **lookups: Any) -> QuerySet[Any]:
    """Apply the filters that were given."""
    return rows.filter(**{lookup: value for lookup, value in lookups.items() if value is not None})
