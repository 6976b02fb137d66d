"""A question asked of a closed book."""

from decimal import Decimal

from ercotas.core import clock
from ercotas.core.money import round_down
from ercotas.demo.people import Cast
from ercotas.demo.running import finish
from procurement.ers.models import Term
from procurement.ers.services import what_ifs


def ask(cast: Cast, term: Term) -> None:
    changes = {
        each.period: {"spend_cap": round_down(each.spend_cap * Decimal("0.8"))}
        for each in what_ifs.basis(term).periods
    }
    with clock.pretend(term.clearings.in_force().get().published_at or clock.now()):
        finish(
            what_ifs.start_what_if(user=cast.staff, term=term, label="A fifth less money", changes=changes)
        )
