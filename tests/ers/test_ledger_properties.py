"""Any steps in any order, through the real services, leave the books sound."""

from collections import Counter
from contextlib import ExitStack
from datetime import timedelta
from decimal import Decimal

from django.db import connection, transaction
from hypothesis import Phase, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    initialize,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from ercotas.core.errors import Refusal
from ercotas.core.money import round_down
from procurement.ers.models import Clearing, Term
from procurement.ers.services import budget, clearings, contracts, factors, ledger, renewals
from procurement.ers.services.ledger_check import check_year
from procurement.ers.services.money_trail import FLOWS, trail
from tests.ers import books, market

State = Term.State
terms = st.integers(0, 3)
percents = st.sampled_from([33, 0, 100, 101])
prices = st.decimals("0.01", "20", places=2)


class Year(RuleBasedStateMachine):
    def __init__(self, staff, provider, years, taken):
        super().__init__()
        self.staff, self.provider, self.years, self.taken = staff, provider, years, taken
        self.steps, self.undo = 0, ExitStack()
        self.undo.enter_context(transaction.atomic())

    def teardown(self):
        transaction.set_rollback(True)
        self.undo.close()

    @initialize(index=st.integers(0, 1), strides=st.sampled_from([4, 0]), price=prices)
    def start(self, index, strides, price):
        """Some years start with the first term carried, so that there is held-back money to act on."""
        self.year = self.years[index]
        self.year.refresh_from_db()
        self.advance(0, strides, price, 33)

    def term(self, index):
        found = list(self.year.terms.all())
        return found[index % len(found)]

    def attempt(self, step, *args, **options):
        """A step may be refused, but then it moves nothing."""
        self.steps += 1
        before = ledger.balances(self.year)
        try:
            step(*args, **options)
        except Refusal:
            assert ledger.balances(self.year) == before
        else:
            self.taken[step.__name__] += 1

    def carry(self, term, percent):
        hold_back = round_down(ledger.term_balance(term) * percent / 100)
        self.attempt(budget.carry_forward, user=self.staff, term=term, hold_back=hold_back)

    @rule(index=terms, strides=st.sampled_from([4, 3, 2, 1]), price=prices, percent=percents)
    def advance(self, index, strides, price, percent):
        """Take a term's next few steps, whatever the other terms have reached."""
        for _ in range(strides):
            term = self.term(index)
            if term.state == State.SET_UP:
                self.attempt(market.open_term, self.staff, term, waiver_reason="Out of turn.")
            elif term.state == State.OPEN:
                books.offer(self.provider, term, mw="7.777", price=price, self_provided_mw=percent % 2)
                self.attempt(market.close, self.staff, term)
            elif term.state == State.CLOSED:
                self.attempt(clearings.publish, user=self.staff, clearing=market.clear(self.staff, term))
            else:
                self.carry(term, percent)
            self.books_are_sound()

    @rule(index=terms, percent=percents)
    def carry_out_of_turn(self, index, percent):
        self.carry(self.term(index), percent)

    @rule(index=terms, weight=st.integers(1, 100))
    def reallocate(self, index, weight):
        if (term := self.term(index)).state == State.SET_UP:
            books.weigh(term, weight)
        self.attempt(budget.allocate, user=self.staff, year=self.year)

    @rule(percent=percents)
    def release(self, percent):
        amount = round_down(ledger.balances(self.year)[ledger.HELD_BACK] * percent / 100)
        self.attempt(
            budget.release_held_back, user=self.staff, year=self.year, amount=amount, reason="Spare."
        )

    def published(self, index):
        """One of the published terms if there is any, so that most of these steps get somewhere."""
        found = [term for term in self.year.terms.all() if term.is_published] or [self.term(index)]
        return found[index % len(found)]

    @rule(index=terms, hours=st.sampled_from([50, 120, 400]), excluded=st.sampled_from([[], ["R1"]]))
    def correct(self, index, hours, excluded):
        term = self.published(index)
        latest = Clearing.objects.count()  # so that each correction differs from the one before
        self.attempt(
            books.correct,
            self.staff,
            term,
            hours={term.periods.first().code: hours + latest},
            excluded=excluded,
        )

    @rule(index=terms, use_unclosed=st.booleans())
    def exhaust_and_renew(self, index, use_unclosed):
        term = self.published(index)
        day = term.start_date + timedelta(days=3 * term.renewals.count())
        self.attempt(contracts.opt_in, user=self.provider, term=term, resources=["R1"])
        self.attempt(books.deploy, self.staff, term, day, 24)
        start_date = day + timedelta(days=2)
        self.attempt(
            renewals.renew,
            user=self.staff,
            term=term,
            service="NWS-10",
            start_date=start_date,
            use_unclosed=use_unclosed,
        )

    @rule(index=terms, factor=st.sampled_from(["0", "0.333", "1"]))
    def settle(self, index, factor):
        term = self.published(index)
        lines = {f"{due.resource},{factor},0.9,1" for due in factors.dues(term)} if term.is_published else ()
        self.attempt(books.settle, self.staff, term, *lines, reason="Perhaps again.")

    @precondition(lambda self: self.steps > 10)  # or most years would end before anything happened
    @rule()
    def expire(self):
        self.attempt(books.expire, self.staff, self.year)

    @invariant()
    def books_are_sound(self):
        connection.check_constraints()
        assert check_year(self.year).faults == []

    @invariant()
    def each_row_of_the_trail_adds_up(self):
        for term, sums in trail(self.year).terms.items():
            moved = sum((flow.sign * sums[name].amount for name, flow in FLOWS.items()), Decimal(0))
            assert moved == sums["left"].amount == ledger.term_balance(term)


def test_any_steps_in_any_order_keep_the_books_sound(staff):
    provider = market.make_provider("QSE", "R1", "R2")
    years = [books.small_year(staff, rulebook) for rulebook in ("2013", "current")]
    taken = Counter()
    # Shrinking a failure would take minutes.
    quick = settings(max_examples=8, stateful_step_count=16, phases=[Phase.generate])
    run_state_machine_as_test(lambda: Year(staff, provider, years, taken), settings=quick)
    assert {"publish", "carry_forward", "correct", "renew", "settle", "allocate"} <= set(taken), taken
