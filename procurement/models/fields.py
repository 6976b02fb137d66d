"""Exact columns for codes, dollars and MW."""

from decimal import Decimal
from typing import Any

from django.core.validators import MinValueValidator, RegexValidator
from django.db import models

CODE = RegexValidator(
    r"\A[A-Z0-9][A-Z0-9_.\-]*\Z",
    "Use letters, digits, dots, dashes and underscores, starting with a letter or digit.",
)


class CodeField(models.CharField):
    """A code that files and the draw refer to: always trimmed and in upper case."""

    default_validators = [CODE]

    def to_python(self, value: Any) -> Any:
        value = super().to_python(value)
        return value.strip().upper() if value else value


def _exact(name: str | None, digits: int, places: int, signed: bool, options: dict[str, Any]) -> Any:
    validators = [] if signed else [MinValueValidator(Decimal(0))]
    return models.DecimalField(
        name, max_digits=digits, decimal_places=places, validators=validators, **options
    )


def money_field(name: str | None = None, *, signed: bool = False, **options: Any) -> Any:
    return _exact(name, 16, 2, signed, options)


def price_field(name: str | None = None, *, signed: bool = False, **options: Any) -> Any:
    return _exact(name, 10, 2, signed, options)


def mw_field(name: str | None = None, *, signed: bool = False, **options: Any) -> Any:
    return _exact(name, 12, 3, signed, options)
