"""What both markets share: windows, receipts, and the answer to a submission."""

from collections.abc import Callable
from datetime import datetime
from typing import Annotated, Any

from django.shortcuts import get_object_or_404
from ninja import Field, Header, Router, Schema, Status

from ercotas.api import repeats
from ercotas.api.v1.errors import answers
from ercotas.api.v1.fields import Code, Id, narrowed, paged
from ercotas.core.access import Request
from ercotas.core.models import User
from procurement.models import Submission, Window
from procurement.services import windows
from procurement.services.providers import acting_provider
from procurement.services.receipts import receipts_for

router = Router(tags=["Receipts"])

KEY: Any = Header(
    None,
    alias="Idempotency-Key",
    pattern=r"^[!-~]{1,200}$",
    description="Any text that is new for each new request, such as a UUID. A repeat gets the first receipt.",
)


class OfferWindow(Schema):
    id: int
    opens_at: datetime
    closes_at: datetime
    closed_at: datetime | None
    published_at: datetime | None
    disclosed_at: datetime | None
    commitment: str
    book_hash: str
    secret: Annotated[
        str, Field(alias="revealed_secret", description="Empty until the results are published.")
    ]


class Receipt(Schema):
    id: int
    number: str
    window_id: int
    title: str = Field(alias="window.title")
    provider: str = Field(alias="provider.code")
    revision: int
    status: str = Field(description="stands, replaced, withdrawn or set_aside.")
    offer_count: int
    received_at: datetime
    content_hash: str

    @staticmethod
    def resolve_status(receipt: Any) -> str:
        return receipt.status.lower().replace(" ", "_")


class FullReceipt(Receipt):
    content: str = Field(description="What was received, as CSV. Its SHA-256 is content_hash.")


SUBMITTED = answers(FullReceipt, 201)


def answer_once(
    user: User,
    window: Window,
    key: str | None,
    *,
    body: str,
    content: Callable[[], str],
    submit: Callable[[], Submission],
) -> Status[Any]:
    receipt, is_new = repeats.submit_once(
        provider=acting_provider(user), window=window, key=key, body=body, content=content, submit=submit
    )
    return Status(201 if is_new else 200, receipts_for(user).get(pk=receipt.pk))


def withdraw_once(user: User, window: Window, key: str | None) -> Status[Any]:
    return answer_once(
        user,
        window,
        key,
        body="",
        content=lambda: "",
        submit=lambda: windows.withdraw(user=user, window=window),
    )


@router.get("/receipts", response=answers(list[Receipt]))
@paged
def list_receipts(request: Request, window_id: Id | None = None, provider: Code | None = None) -> Any:
    """A provider's own, and others' final ERS offers once disclosed. Staff and auditors: after the close."""
    receipts = receipts_for(request.user).defer("content")
    return narrowed(receipts, window=window_id, provider__code__iexact=provider)


@router.get("/receipts/{receipt_id}", response=answers(FullReceipt))
def get_receipt(request: Request, receipt_id: Id) -> Any:
    return get_object_or_404(receipts_for(request.user), pk=receipt_id)
