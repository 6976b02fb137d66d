import random
from collections import Counter
from dataclasses import replace
from datetime import date
from decimal import Decimal as D
from hashlib import sha256

import pytest

from ercotas.core.errors import Refusal
from procurement.rrs.rules.bids import Bid, HourTerms, counted_loads
from procurement.rrs.rules.clearing import clear, clear_hour

DAY = date(2005, 11, 15)
TIED = [1, 1, 1, 2, 2, 3, 4, 5, 6, 10, 10, 11, 12, 30, 42, 50, 55]


def bid(code, kind, mw, price):
    return Bid(DAY, "17", "QSE", code, kind, D(str(mw)), D(str(price)))


def terms(*figures):
    return HourTerms(DAY, "17", *(D(str(each)) for each in figures))


def awarded(result):
    return {award.bid.bid: award.awarded_mw for award in result.awards}


def test_ercots_seventeen_tied_bids_share_227_mw():
    tied = [bid(f"L{n:02}", "load", mw, "0.20") for n, mw in enumerate(TIED, 1)]
    others = [bid("L00", "load", 623, 0), bid("G1", "gen", 400, 8), bid("G2", "gen", 600, 12)]
    result = clear_hour(tied + others, terms(2300, 1150, 500, 300), seed="3")

    table = sorted((award for award in result.awards if award.prorated), key=lambda award: award.bid.bid)
    assert [a.step1_mw for a in table] == [1, 1, 1, 2, 2, 3, 4, 5, 6, 9, 9, 10, 11, 28, 39, 46, 51]
    assert [a.awarded_mw for a in table] == [1, 1, 1, 2, 2, 3, 3, 5, 6, 9, 9, 10, 11, 28, 39, 46, 51]
    assert [(a.bid.bid, a.step2_mw) for a in table if a.step2_mw] == [("L07", -1)]
    assert "the tie 228 MW, so step 2 struck 1 MW" in table[6].reason
    assert (result.price, result.set_by, result.gen_mw, result.load_mw) == (12, "gen", 650, 850)


def test_step_two_follows_the_published_hash_and_the_repeated_hour_has_its_own():
    for hour in ("2", "2*"):
        bids = [replace(bid(code, "gen", 1, 5), hour=hour) for code in "abcdefgh"]
        result = clear_hour(bids, replace(terms(3, 0), hour=hour), seed="s")
        drawn = sorted("abcdefgh", key=lambda c: sha256(f"s|2005-11-15|{hour}|{c.upper()}".encode()).digest())
        assert list(awarded(result).items()) == list(zip(drawn, [1, 1, 1, 0, 0, 0, 0, 0], strict=True))


@pytest.mark.parametrize(("limit", "gen", "load"), [(100, 7, 3), (2, 8, 2), (0, 10, 0)])
def test_a_mixed_level_rounds_loads_share_up_within_its_room(limit, gen, load):
    result = clear_hour([bid("G", "gen", 30, 1), bid("L", "load", 10, 1)], terms(10, limit), seed="1")
    assert awarded(result) == {"G": gen, "L": load}
    assert result.set_by == ("both" if load else "gen")


def test_a_load_without_room_does_not_set_the_price_of_a_short_hour():
    result = clear_hour([bid("G", "gen", 5, 1), bid("L", "load", 9, 7)], terms(100, 50, 0, 60), seed="1")
    assert (result.counted_load_mw, result.excess_load_mw, result.shortfall_mw) == (50, 10, 45)
    assert result.price == 1
    assert "self-arranged load left no room" in result.awards[1].reason


def test_with_no_award_there_is_no_price():
    result = clear_hour([bid("G", "gen", 5, 1)], terms(100, 50, 120, 0), seed="1")
    assert (result.need_mw, result.price, result.set_by) == (0, None, "")


def test_a_negative_bid_sets_the_price_only_with_the_floor_off():
    bids, hour = [bid("L", "load", 50, -17500), bid("G", "gen", 50, 4)], terms(100, 50, 50, 0)
    guarded = clear_hour(bids, hour, seed="1")
    assert guarded.price == 4
    assert guarded.awards[-1].reason == "Rejected: −$17,500.00 is below the bid floor of $0.00."
    assert clear_hour(bids, hour, seed="1", floor=None).price == -17500


def test_negative_self_arranged_mw_add_to_the_need():
    assert clear_hour([], terms(100, 50, -10, 0), seed="1").need_mw == 110


def test_off_the_lot_the_need_rounds_up_and_the_room_down():
    result = clear_hour([bid("L", "load", 99, 0), bid("G", "gen", 99, 1)], terms(10.2, 5.9), seed="1")
    assert awarded(result) == {"L": 5, "G": 6}


def test_a_bid_off_the_lot_or_without_an_hour_is_refused():
    with pytest.raises(Refusal, match="not a whole number of 1 MW lots"):
        clear_hour([bid("G", "gen", 1.5, 1)], terms(10, 5), seed="1")
    with pytest.raises(Refusal, match="has no requirement"):
        clear([bid("G", "gen", 1, 1)], [], seed="1")


def test_excess_load_comes_off_the_qses_in_proportion():
    assert counted_loads({"B": D(400), "A": D(800)}, D(1150)) == {"A": 767, "B": 383}
    assert counted_loads({"A": D(30), "B": D(-5)}, D(20)) == {"A": 25, "B": -5}
    assert counted_loads({"A": D(30)}, D(30)) == {"A": 30}


@pytest.mark.parametrize("lot", [D(1), D("0.1")])
def test_random_stacks_keep_every_rule_in_any_order(lot):
    rng, drawn, short = random.Random(4), 0, 0
    for seed in map(str, range(600)):
        bids = [
            bid(
                f"B{n}",
                rng.choice(["gen", "load"]),
                rng.choice([0, 1, 1, 2, 3, 17]) * lot,
                rng.randint(-1, 2),
            )
            for n in range(rng.randint(0, 30))
        ]
        required, limit, gen, load = (
            rng.randint(*ends) * lot for ends in [(0, 70), (0, 30), (-3, 9), (-3, 20)]
        )
        hour = terms(required, limit, gen, load)
        result = clear_hour(bids, hour, seed=seed, lot=lot)

        counted = min(load, limit)
        need = max(required - gen - counted, 0)
        offered, won = Counter(), Counter()
        for award in result.awards:
            assert 0 <= award.awarded_mw == award.step1_mw + award.step2_mw <= award.bid.mw
            assert award.awarded_mw % lot == 0
            offered[award.bid.kind] += award.bid.mw * (award.bid.price >= 0)
            won[award.bid.kind] += award.awarded_mw
            if award.bid.kind == "gen" and result.price is not None and 0 <= award.bid.price < result.price:
                assert award.awarded_mw == award.bid.mw
        assert won.total() == min(need, offered["gen"] + min(offered["load"], limit - counted))
        assert (result.gen_mw, result.load_mw) == (won["gen"], won["load"])
        assert result.shortfall_mw == need - won.total()
        assert counted + won["load"] <= limit
        assert result.price == max((a.bid.price for a in result.awards if a.awarded_mw), default=None)
        assert [award.rank for award in result.awards] == list(range(1, len(bids) + 1))
        assert clear_hour(rng.sample(bids, len(bids)), hour, seed=seed, lot=lot) == result
        drawn += any(award.step2_mw for award in result.awards)
        short += bool(result.shortfall_mw)
    assert min(drawn, short) > 50


def test_over_many_seeds_step_two_favours_no_bid():
    bids = [bid(f"L{n:02}", "load", mw, 0) for n, mw in enumerate(TIED)]
    struck = Counter(
        award.bid.bid
        for seed in range(1700)
        for award in clear_hour(bids, terms(227, 227), seed=str(seed)).awards
        if award.step2_mw
    )
    assert (len(struck), struck.total()) == (17, 1700)
    # Chi-squared with 16 degrees of freedom is under 39.25 in 999 fair trials of 1,000.
    assert sum((times - 100) ** 2 / 100 for times in struck.values()) < 39.25
