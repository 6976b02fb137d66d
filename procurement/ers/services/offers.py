"""Checking and receiving a provider's offers, from the grid or a file alike."""

from collections import defaultdict
from decimal import Decimal
from typing import NamedTuple

from ercotas.core import audit, bulk
from ercotas.core.errors import BadInput, Problem, Refusal
from ercotas.core.models import User
from ercotas.core.money import megawatts
from ercotas.core.tabular import Row, Table
from procurement.ers.files import offers_csv, offers_from
from procurement.ers.models import Allowance, Offer, Period, Term
from procurement.ers.rules import offers as rules
from procurement.ers.services import ledger, terms
from procurement.models import Provider, Submission
from procurement.services import windows
from procurement.services.providers import acting_provider

# Far above any real offer, and within what the database's columns hold.
LARGEST = {"mw": 100_000, "price": 1_000_000}


class WouldBeRejected(BadInput):
    """Well-formed offers that break a market rule. The provider may still send them, knowingly."""


def allowances(term: Term, provider: Provider) -> dict[str, Decimal]:
    granted = Allowance.objects.filter(period__term=term, provider=provider)
    return dict(granted.values_list("period__code", "mw"))


class PeriodFacts(NamedTuple):
    period: Period
    caps: rules.PeriodTerms
    allowance: Decimal


def period_facts(term: Term, provider: Provider) -> list[PeriodFacts]:
    """What a provider needs to know of each period in order to offer."""
    allowed = allowances(term, provider)
    return [
        PeriodFacts(period, caps, allowed.get(period.code, Decimal(0)))
        for period, caps in zip(term.bought_periods(), ledger.period_terms(term), strict=True)
    ]


def offers_in(submission: Submission | None) -> list[rules.Offer]:
    return list(Offer.objects.filter(submission=submission).by_id().values()) if submission else []


def earlier_submission(term: Term, provider: Provider) -> Submission | None:
    """The provider's standing offers in the last term before this one in which it had any."""
    earlier = Submission.objects.filter(provider=provider, window__term__start_date__lt=term.start_date)
    return earlier.standing().order_by("-window__term__start_date", "-id").first()


def check_offers(*, term: Term, provider: Provider, table: Table) -> list[rules.Offer]:
    """The offers in a table of `OFFER_COLUMNS`, one for each row, or BadInput with every problem."""
    offers = offers_from(table, [period.code for period in term.bought_periods()])
    own = set(provider.resources.filter(is_active=True).values_list("code", flat=True))
    for row in table.rows:
        if "provider" not in row.bad and row["provider"] != provider.code:
            table.complain(row, "provider", f"You can submit only for {provider}.")
        if "resource" not in row.bad and row["resource"] not in own:
            table.complain(row, "resource", f"{provider} has no active resource with this code.")
        for column, largest in LARGEST.items():
            if abs(row[column] or 0) > largest:
                table.complain(row, column, f"This is beyond {largest:,}. Check the units.")
    _check_allowances(table, allowances(term, provider))
    table.raise_problems()
    if not offers:
        raise Refusal("There are no offers here. To take back earlier ones, withdraw them.")
    return offers


def _check_allowances(table: Table, allowed: dict[str, Decimal]) -> None:
    by_period: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        if row["self_provided"] and row.bad.isdisjoint({"period", "mw"}):
            by_period[row["period"]].append(row)
    for code, rows in by_period.items():
        total, allowance = sum(row["mw"] for row in rows), allowed.get(code, 0)
        limit = megawatts(allowance)
        for row in rows if total > allowance else ():
            message = f"You self-provide {megawatts(total)} in {code}, and your allowance is {limit}."
            table.complain(row, "mw", message)


def breaches(*, term: Term, table: Table, offers: list[rules.Offer]) -> list[Problem]:
    """Why clearing would reject some of the offers that `check_offers` returned."""
    periods, market = {each.period: each for each in ledger.period_terms(term)}, term.year.clearing_rules()
    return [
        Problem(f"{offer.resource} {offer.period} would be rejected: {fault}.", row.number, file=row.file)
        for row, offer in zip(table.rows, offers, strict=True)
        if (
            fault := rules.breach(offer, periods[offer.period], market)
            or _unbought(offer, periods[offer.period])
        )
    ]


def _unbought(offer: rules.Offer, terms: rules.PeriodTerms) -> str | None:
    if terms.max_mw == 0 and not offer.self_provided:
        return f"{terms.period} buys nothing, as its ceiling is 0 MW"
    return f"{terms.period} has no money, as its caps stand" if offer.price and not terms.spend_cap else None


def submit_offers(
    *, user: User, term: Term, table: Table, accept_rejections: bool = False, based_on: int | None = None
) -> Submission:
    """Replace all of the provider's offers for the term with these, and give a receipt."""
    provider, window = acting_provider(user), terms.window_of(term)
    offers = check_offers(term=term, provider=provider, table=table)
    if not accept_rejections and (doomed := breaches(term=term, table=table, offers=offers)):
        raise WouldBeRejected(doomed)
    resource_ids = dict(provider.resources.values_list("code", "pk"))
    period_ids = dict(term.periods.values_list("code", "pk"))
    figures = ("service", "mw", "price", "prorate", "min_mw", "self_provided")
    with audit.acting(user, "Submit offers"):
        submission = windows.receive(
            window=window,
            provider=provider,
            user=user,
            content=offers_csv(offers),
            offer_count=len(offers),
            based_on=based_on,
        )
        bulk.copy_rows(
            Offer,
            ["submission_id", "resource_id", "period_id", *figures],
            (
                (
                    submission.pk,
                    resource_ids[each.resource],
                    period_ids[each.period],
                    *(getattr(each, n) for n in figures),
                )
                for each in offers
            ),
        )
    return submission
