"""Who is paid and who is charged. An amount above zero goes to the QSE, and every result adds up to zero."""

from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal

from ercotas.core.errors import Refusal
from ercotas.core.money import ZERO, dollars, round_half_up, split

ByProvider = Mapping[str, Decimal]


def share_out(total: Decimal, weights: ByProvider) -> dict[str, Decimal]:
    """Odd cents go to the largest remainders, and among equals to the first code."""
    codes = sorted(weights)
    return dict(zip(codes, split(total, [weights[code] for code in codes]), strict=True))


def payment(price: Decimal, mw: Decimal) -> Decimal:
    """Below zero at a negative price: then the provider pays."""
    return round_half_up(price * mw)


@dataclass(frozen=True)
class HourMoney:
    """One QSE's hour. Its charge is `−cost × weight ÷ total_weight`."""

    provider: str
    awarded_mw: Decimal
    payment: Decimal
    share: Decimal
    obligation_mw: Decimal
    self_arranged_mw: Decimal
    weight: Decimal
    total_weight: Decimal
    by_share: bool  # every obligation was self-arranged, so the weights are the load ratio shares
    cost: Decimal
    charge: Decimal

    @property
    def net(self) -> Decimal:
        return self.payment + self.charge


def settle_hour(
    *,
    price: Decimal | None,
    requirement_mw: Decimal,
    awarded_mw: ByProvider,
    self_arranged_mw: ByProvider,
    shares: ByProvider,
) -> list[HourMoney]:
    """Each QSE's payment and charge, in order of code. Self-arranged MW are those that counted."""
    codes = sorted({*awarded_mw, *self_arranged_mw, *shares})
    payments = {code: payment(price or ZERO, awarded_mw.get(code, ZERO)) for code in codes}
    cost = sum(payments.values(), ZERO)
    obligations = {code: shares.get(code, ZERO) * requirement_mw for code in codes}
    weights = {code: max(obligations[code] - self_arranged_mw.get(code, ZERO), ZERO) for code in codes}
    if by_share := bool(cost) and not any(weights.values()):
        weights = {code: shares.get(code, ZERO) for code in codes}
    charges, total_weight = share_out(-cost, weights), sum(weights.values(), ZERO)
    return [
        HourMoney(
            provider=code,
            awarded_mw=awarded_mw.get(code, ZERO),
            payment=payments[code],
            share=shares.get(code, ZERO),
            obligation_mw=obligations[code],
            self_arranged_mw=self_arranged_mw.get(code, ZERO),
            weight=weights[code],
            total_weight=total_weight,
            by_share=by_share,
            cost=cost,
            charge=charges[code],
        )
        for code in codes
    ]


@dataclass(frozen=True)
class UpliftPart:
    """What an uplift means to one of the other QSEs."""

    provider: str
    share: Decimal
    charge: Decimal
    owed: Decimal
    passed_on: Decimal


def uplift(*, debtor: str, amount: Decimal, balances: ByProvider, shares: ByProvider) -> list[UpliftPart]:
    """Collect `amount` from the others by share, and pass it on in proportion to what each is owed."""
    debt = -balances.get(debtor, ZERO)
    if debt <= 0:
        raise Refusal(f"{debtor} owes nothing for this day.")
    if not 0 < amount <= debt:
        raise Refusal(f"{debtor} owes {dollars(debt)} for this day. Give an amount from $0.01 up to that.")
    others = {code: share for code, share in shares.items() if code != debtor and share}
    if not others:
        raise Refusal(f"No QSE but {debtor} has a load ratio share, so there is nobody to collect from.")
    owed = {code: balance for code, balance in balances.items() if balance > 0}
    charges, passed_on = share_out(-amount, others), share_out(amount, owed)
    return [
        UpliftPart(code, *(each.get(code, ZERO) for each in (others, charges, owed, passed_on)))
        for code in sorted({*others, *owed})
    ]
