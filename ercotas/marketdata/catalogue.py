"""What the series are called, and their units."""

import re

TITLES = {
    "price_rrs": "Responsive Reserve price",
    "price_non_spin": "Non-Spin price",
    "price_reg_up": "Regulation Up price",
    "price_reg_down": "Regulation Down price",
    "price_ecrs": "ECRS price",
    "reg_up_deployed": "Regulation Up deployed",
    "reg_down_deployed": "Regulation Down deployed",
    "wind_capacity": "Installed wind",
    "solar_capacity": "Installed solar",
    "wind_uncurtailed": "Uncurtailed wind",
}
USUAL = ("load", "wind", "solar", "load_forecast", "wind_forecast", "solar_forecast", *TITLES)
# A series is named for its family, alone or with more words: load, load_forecast, wind_west.
NAME_PATTERN = r"(load|wind|solar)(_[a-z0-9]+){0,4}|(price|reg)(_[a-z0-9]+){1,4}"
LONGEST_NAME = 60


def is_name(name: str) -> bool:
    return len(name) <= LONGEST_NAME and bool(re.fullmatch(NAME_PATTERN, name))


def title(name: str) -> str:
    return TITLES.get(name, name.replace("_", " ").capitalize())


def unit(name: str) -> str:
    if name.startswith("wind_speed"):
        return "m/s"
    return "$/MW-hour" if name.startswith("price_") else "MW"
