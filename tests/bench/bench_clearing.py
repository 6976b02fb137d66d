import json
import os
import random
import subprocess
from decimal import Decimal
from pathlib import Path
from statistics import median

import pytest

from procurement.ers.rules.clearing import ClearingRules, Offer, PeriodTerms, clear
from tests.bench.measure import median_seconds


def test_clearing_in_memory_beside_nempy(tmp_path, report):
    python = os.environ.get("NEMPY_PYTHON") or pytest.skip("NEMPY_PYTHON is not set: use make bench")
    rng = random.Random(1)
    sizes = [
        (Decimal(rng.randint(100, 2000)).scaleb(-3), Decimal(rng.randint(10, 2700)).scaleb(-2))
        for _ in range(27_000)
    ]
    offers = [
        Offer("QSE", f"R{n}", "NWS-30", "TP1", mw, price, prorate=True) for n, (mw, price) in enumerate(sizes)
    ]
    # The spend cap is out of reach, so only the ceiling binds: the one limit that nempy also has.
    terms = PeriodTerms("TP1", 332, Decimal(10**12), Decimal(80), Decimal(80), max_mw=Decimal(14_000))
    rules = ClearingRules("single", Decimal("0.001"), Decimal("0.001"))
    stack = {
        "resource": [offer.resource for offer in offers],
        "mw": [float(offer.mw) for offer in offers],
        "price": [float(offer.price) for offer in offers],
        "ceiling_mw": float(terms.max_mw),
    }
    (tmp_path / "stack.json").write_text(json.dumps(stack))
    command = [python, Path(__file__).with_name("nempy_stack.py"), tmp_path / "stack.json"]
    theirs = [json.loads(subprocess.check_output(command, text=True).splitlines()[-1]) for _ in range(5)]

    [ours] = clear(offers, [terms], rules, "seed")
    assert (float(ours.price_30), float(ours.awarded_mw)) == pytest.approx(
        (theirs[0]["price"], theirs[0]["mw"])
    )
    nempy = median(each["seconds"] for each in theirs)
    decided = median_seconds(lambda: clear(offers, [terms], rules, "seed"), 9)
    worded = median_seconds(lambda: clear(offers, [terms], rules, "seed")[0].awards, 9)
    report("27,000 offers in nempy: the price and each offer's MW", nempy, "s")
    report("The same in memory here", decided, "s")
    report("The same, against nempy", nempy / decided, "times", at_least=20)
    report("With each offer's cost and worded reason too, against nempy", nempy / worded, "times")
