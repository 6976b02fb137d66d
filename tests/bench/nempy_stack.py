"""Clears a stack with nempy. Run by the Python of nempy's own environment: `nempy_stack.py STACK.json`."""

import json
import sys
import time
from pathlib import Path

import pandas as pd
from nempy import markets

stack = json.loads(Path(sys.argv[1]).read_text())
units = pd.DataFrame({"unit": stack["resource"]})
sizes, prices = units.assign(**{"1": stack["mw"]}), units.assign(**{"1": stack["price"]})
demand = pd.DataFrame({"region": ["ERCOT"], "demand": [stack["ceiling_mw"]]})

start = time.perf_counter()
market = markets.SpotMarket(unit_info=units.assign(region="ERCOT"), market_regions=["ERCOT"])
market.set_unit_volume_bids(sizes)
market.set_unit_price_bids(prices)
market.set_demand_constraints(demand)
market.dispatch()
price, awarded_mw = market.get_energy_prices()["price"].item(), market.get_unit_dispatch()["dispatch"].sum()
print(json.dumps({"seconds": time.perf_counter() - start, "price": price, "mw": awarded_mw}))
