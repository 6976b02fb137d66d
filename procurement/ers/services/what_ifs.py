"""Clearing a closed book again with other parameters. Nothing here touches the ledger or the term."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.urls import reverse

from ercotas.core import runs
from ercotas.core.errors import Refusal
from ercotas.core.models import Run, User
from ercotas.core.money import ZERO, dollars, round_down, round_half_up
from procurement.draw import sha256_hex
from procurement.ers.files import periods_csv
from procurement.ers.models import Clearing, PeriodResult, Term
from procurement.ers.rules import clearing as engine
from procurement.ers.services import clearings, ledger, terms
from procurement.ers.services.locking import term_step

AFTER_CLOSE = (Term.State.CLOSED, Term.State.DRAFT, Term.State.PUBLISHED, Term.State.CARRIED)
CHANGEABLE = {
    "spend_cap": "Spend cap ($)",
    "cap_10": "10-minute cap ($/MW/h)",
    "cap_30": "30-minute cap ($/MW/h)",
    "max_mw": "MW ceiling",
}
MULTIPLES = [Decimal(percent) / 100 for percent in (10, 25, 40, 55, 70, 85, 100, 115, 130, 150, 200, 300)]
_OUTPUTS = ("awarded_mw", "price_10", "price_30", "cost")

Changes = Mapping[str, Mapping[str, Decimal | None]]
Figures = dict[str, Any]


@dataclass(frozen=True)
class Basis:
    """The real inputs, from which a what-if departs. `clearing` is None until the book has been cleared."""

    clearing: Clearing | None
    periods: list[engine.PeriodTerms]
    rules: engine.ClearingRules
    excluded: list[str]


def basis(term: Term) -> Basis:
    real = term.clearings.in_force().first() or term.clearings.drafts().first()
    if real is None:
        return Basis(None, ledger.period_terms(term), term.year.clearing_rules(), [])
    periods = [result.terms() for result in real.results.select_related("period")]
    return Basis(real, periods, real.clearing_rules(), real.excluded)


def of_term(term: Term) -> QuerySet[Clearing]:
    return term.clearings.filter(state=Clearing.State.WHAT_IF)


def _checked(code: str, name: str, value: Any) -> Decimal | None:
    if name not in CHANGEABLE:
        raise Refusal(f"A what-if cannot change {name}.")
    if value is None and name == "max_mw":
        return None
    try:
        figure: Decimal = PeriodResult._meta.get_field(name).clean(value, None)  # type: ignore[union-attr]
    except ValidationError as error:
        raise Refusal(f"{CHANGEABLE[name]}, {code}: {error.messages[0]}") from error
    if figure < 0:
        raise Refusal(f"{CHANGEABLE[name]}, {code}: this cannot be negative.")
    return figure


def _vary(real: Basis, changes: Changes, pricing: Any) -> Basis:
    if unknown := sorted(set(changes) - {each.period for each in real.periods}):
        raise Refusal(f"This term does not buy {', '.join(unknown)}.")
    if pricing and pricing not in dict(Clearing._meta.get_field("pricing").choices or ()):
        raise Refusal(f"“{pricing}” is not a way of pricing.")
    checked: dict[str, dict[str, Any]] = {
        code: {name: _checked(code, name, value) for name, value in own.items()}
        for code, own in changes.items()
    }
    varied = replace(
        real,
        periods=[replace(each, **checked.get(each.period, {})) for each in real.periods],
        rules=replace(real.rules, pricing=pricing or real.rules.pricing),
    )
    if varied == real:
        raise Refusal("Nothing differs from the real auction. Change a cap, a ceiling or the pricing.")
    return varied


def start_what_if(
    *, user: User, term: Term, label: str, changes: Changes | None = None, pricing: str = ""
) -> Run:
    """`changes` gives any of `CHANGEABLE` by period code, as in `{"TP1": {"max_mw": None}}`."""
    with term_step(term, user, "Start a what-if", *AFTER_CLOSE, even_if_closed=True):
        if not label.strip():
            raise Refusal("A what-if needs a name.")
        _vary(basis(term), changes or {}, pricing)
        return runs.start_run(
            title=f"What-if for ERS {term}",
            handler=run_what_if,
            # Not under "term", which marks the runs that the term's next step waits for.
            inputs={
                "asked_of": term.pk,
                "window": term.window_id,
                "label": label.strip(),
                "changes": changes or {},
                "pricing": pricing,
            },
            user=user,
            back_url=reverse("ers:what_ifs", args=[term.pk]),
        )


def _clear(offers: Collection[engine.Offer], inputs: Basis, seed: str) -> list[engine.PeriodResult]:
    return engine.clear(offers, inputs.periods, inputs.rules, seed, frozenset(inputs.excluded))


def _figures(period: engine.PeriodTerms, result: engine.PeriodResult | PeriodResult) -> Figures:
    return {
        "period": period.period,
        "hours": period.hours,
        **{name: getattr(period, name) for name in CHANGEABLE},
        **{name: getattr(result, name) for name in _OUTPUTS},
    }


def _stored_figures(clearing: Clearing) -> list[Figures]:
    return [_figures(result.terms(), result) for result in clearing.results.select_related("period")]


def _curve(offers: Collection[engine.Offer], real: Basis, varied: Basis, seed: str) -> list[list[Figures]]:
    """The what-if's price caps, ceilings and pricing, at multiples of the real spend caps."""
    points = []
    for multiple in MULTIPLES:
        periods = [
            replace(own, spend_cap=round_down(each.spend_cap * multiple))
            for each, own in zip(real.periods, varied.periods, strict=True)
        ]
        results = _clear(offers, replace(varied, periods=periods), seed)
        points.append([_figures(result.terms, result) for result in results])
    return points


def run_what_if(run: Run, progress: runs.Progress) -> runs.Outcome:
    inputs = run.inputs
    term = Term.objects.select_related("year").get(pk=inputs["asked_of"])
    with term_step(term, run.created_by, "Clear a what-if", *AFTER_CLOSE, even_if_closed=True):
        window, real = terms.window_of(term), basis(term)
        if window.pk != inputs["window"]:
            raise Refusal("The term was run again in a new window meanwhile. Ask again of the new book.")
        varied, offers = _vary(real, inputs["changes"], inputs["pricing"]), clearings.closed_book(window)
        what_if = clearings.store(
            term,
            run,
            varied.rules,
            _clear(offers.values(), varied, window.seed),
            offers,
            state=Clearing.State.WHAT_IF,
            reason=inputs["label"],
            excluded=varied.excluded,
            inputs_hash=sha256_hex(f"{window.seed}|{varied.rules}|{periods_csv(varied.periods)}"),
        )
    progress(40, "Cleared the same book with the what-if's parameters.")
    if real.clearing:
        figures = _stored_figures(real.clearing)
    else:
        figures = [_figures(result.terms, result) for result in _clear(offers.values(), real, window.seed)]
    result = {
        "clearing": what_if.pk,
        "real_clearing": real.clearing and real.clearing.pk,
        "real_pricing": real.rules.pricing,
        "real": figures,
        "curve": _curve(offers.values(), real, varied, window.seed),
    }
    summary = f"The what-if would cost {dollars(what_if.cost)}, against {dollars(total(figures)['cost'])}."
    return runs.Outcome(summary, reverse("ers:what_if", args=[what_if.pk]), result)


def total(periods: Sequence[Figures]) -> Figures:
    """Periods never overlap, so a term's MW is their average by hours, not their sum."""
    hours = sum(each["hours"] for each in periods)
    mw_hours = sum((each["awarded_mw"] * each["hours"] for each in periods), ZERO)
    return {
        "period": "Whole term",
        "awarded_mw": round_half_up(mw_hours / hours, 3) if hours else ZERO,
        **{name: sum((each[name] for each in periods), ZERO) for name in ("spend_cap", "cost")},
    }


@dataclass(frozen=True)
class Comparison:
    """Each list of figures has one entry for each period, then one for the whole term."""

    real_clearing: Clearing | None
    real_pricing: str
    real: list[Figures]
    what_if: list[Figures]
    curve: list[list[Figures]]


def _read(stored: Sequence[Figures]) -> list[Figures]:
    """JSON holds each exact figure as text."""
    exact = (*CHANGEABLE, *_OUTPUTS)
    periods = [
        each | {name: Decimal(each[name]) for name in exact if each[name] is not None} for each in stored
    ]
    return [*periods, total(periods)]


def comparison(what_if: Clearing) -> Comparison:
    """Against the real result as it stood when the what-if was run."""
    kept = what_if.run.result
    return Comparison(
        Clearing.objects.filter(pk=kept["real_clearing"]).first(),
        kept["real_pricing"],
        _read(kept["real"]),
        _read(_stored_figures(what_if)),
        [_read(point) for point in kept["curve"]],
    )
