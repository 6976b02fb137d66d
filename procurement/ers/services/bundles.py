"""Exporting a published clearing as an audit bundle."""

from ercotas.core import clock
from ercotas.core.errors import Refusal
from ercotas.core.models import User
from procurement.draw import sha256_hex
from procurement.ers import bundle
from procurement.ers.files import awards_csv, offers_csv, periods_csv
from procurement.ers.models import Award, Clearing
from procurement.ers.rules import clearing as engine
from procurement.ers.services import clearings
from procurement.models import Submission


def may_download(user: User, clearing: Clearing) -> bool:
    """Only if the seal hides none of the book from this user."""
    window = clearing.window
    # A sole bidder waits for disclosure too, or the button would tell it that it had no rival.
    is_time = user.is_staff or (window.disclosed_at is not None and window.disclosed_at <= clock.now())
    if not (clearing.published_at and is_time):
        return False
    book = Submission.objects.filter(window=window).standing()
    return not book.exclude(pk__in=book.visible_to(user)).exists()


def fingerprint_for(user: User, clearing: Clearing) -> str:
    """Blank without the bundle, since guesses at a correction's excluded resources could be tested on it."""
    if not may_download(user, clearing):
        return ""
    hashes = {bundle.OFFERS: clearing.window.book_hash, bundle.PERIODS: sha256_hex(_periods(clearing))}
    return _manifest(clearing, hashes).fingerprint()


def export(clearing: Clearing) -> bytes:
    """The awards as stored, not cleared again. This is not behind the seal: a page asks `may_download`."""
    if not clearing.published_at:
        raise Refusal(f"{clearing} has not been published, so it has no audit bundle.")
    offers = clearings.closed_book(clearing.window)
    awards = Award.objects.filter(result__clearing=clearing).values_list("offer", *engine.Award._fields[1:])
    tables = {
        bundle.OFFERS: offers_csv(offers.values()),
        bundle.PERIODS: _periods(clearing),
        bundle.AWARDS: awards_csv(engine.Award(offers[offer_id], *rest) for offer_id, *rest in awards),
    }
    return bundle.pack(_manifest(clearing, {name: sha256_hex(text) for name, text in tables.items()}), tables)


def _periods(clearing: Clearing) -> str:
    return periods_csv(result.terms() for result in clearing.results.select_related("period"))


def _manifest(clearing: Clearing, hashes: dict[str, str]) -> bundle.Manifest:
    window, rules = clearing.window, clearing.clearing_rules()
    return bundle.Manifest(
        term=clearing.term.name,
        rules=clearing.term.year.rulebook_code,
        pricing=rules.pricing,
        min_mw=rules.min_mw,
        min_ws_mw=rules.min_ws_mw,
        excluded=clearing.excluded,
        reason=clearing.reason,
        secret=window.revealed_secret,
        commitment=window.commitment,
        seed=window.seed,
        files=hashes,
    )
