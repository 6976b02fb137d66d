"""The one shape in which the API says no."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import RequestDataTooBig, SuspiciousOperation
from django.http import Http404, HttpRequest, JsonResponse
from ninja import Field, Schema
from ninja.errors import HttpError, ValidationError

from ercotas.api.repeats import KeyReused
from ercotas.core import wording
from ercotas.core.errors import BadInput, Problem, Refusal
from procurement.ers.services.offers import WouldBeRejected


class FieldError(Schema):
    field: str = Field(description="Indexes count from 0.", examples=["offers[2].price"])
    message: str


class Error(Schema):
    code: str = Field(examples=["invalid"])
    message: str
    errors: list[FieldError]


class ApiError(Exception):
    def __init__(
        self,
        status: int,
        code: str,
        message: str,
        fields: Iterable[tuple[str, str]] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.fields, self.headers = status, code, list(fields), dict(headers or {})

    def response(self) -> JsonResponse:
        errors = [{"field": field, "message": message} for field, message in self.fields]
        body = {"code": self.code, "message": str(self), "errors": errors}
        return JsonResponse(body, status=self.status, headers=self.headers)


def answers(success: Any, *statuses: int) -> dict[Any, Any]:
    """An operation's responses: `success` under 200 and `statuses`, and the errors."""
    return dict.fromkeys((200, *statuses), success) | dict.fromkeys(
        (400, 401, 403, 404, 409, 422, 429), Error
    )


def invalid(fields: Sequence[tuple[str, str]]) -> ApiError:
    return ApiError(422, "invalid", f"The request has {wording.count(len(fields), 'problem')}.", fields)


@contextmanager
def naming_rows(place: Callable[[int], str]) -> Iterator[None]:
    """Turn a service's rows and columns into the body's fields. `place` names the item at an index."""

    def locate(problem: Problem) -> tuple[str, str]:
        item = place(problem.row - 1) if problem.row else "body"
        message = re.sub(r"\brow (\d+)", lambda row: place(int(row[1]) - 1), problem.message)
        return f"{item}.{problem.column}" if problem.column else item, message

    try:
        yield
    except WouldBeRejected as doomed:
        advice = "Clearing would reject some offers. Mend them, or send them with accept_rejections true."
        raise ApiError(422, "would_be_rejected", advice, map(locate, doomed.problems)) from None
    except BadInput as bad:
        raise invalid([locate(problem) for problem in bad.problems]) from None


def _schema_fault(fault: Mapping[str, Any]) -> tuple[str, str]:
    source, *steps = fault["loc"]
    if source == "body" or len(steps) > 1:
        steps = steps[1:]  # the name of the operation's argument
    path = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)
    message = "Input should be an object" if fault["type"].startswith("model_") else fault["msg"]
    return path.removeprefix(".") or source, message.removeprefix("Value error, ").rstrip(".") + "."


def _translate(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case ValidationError():
            return invalid([_schema_fault(fault) for fault in error.errors])
        case Http404():
            return ApiError(404, "not_found", "There is no such record, or you may not see it.")
        case KeyReused():
            return ApiError(409, "key_reused", str(error), [("Idempotency-Key", str(error))])
        case Refusal():
            return ApiError(409, "refused", str(error))
        case RequestDataTooBig():
            return ApiError(400, "unreadable", "The body is too large.")
        case HttpError(__cause__=ValueError() as cause):
            return ApiError(400, "unreadable", f"The body is not valid JSON: {cause}")
    return ApiError(400, "unreadable", "The request could not be read.")


EXPECTED = (ApiError, ValidationError, Http404, Refusal, HttpError, SuspiciousOperation)


def handle(request: HttpRequest, error: Any) -> JsonResponse:
    return _translate(error).response()
