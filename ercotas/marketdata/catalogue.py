"""What the series are called, and their units."""

TITLES = {
    "price_rrs": "Responsive Reserve price",
    "price_non_spin": "Non-Spin price",
    "price_reg_up": "Regulation Up price",
    "price_reg_down": "Regulation Down price",
    "price_ecrs": "ECRS price",
    "reg_up_deployed": "Regulation Up deployed",
    "reg_down_deployed": "Regulation Down deployed",
    "wind_capacity": "Installed wind",
    "wind_uncurtailed": "Uncurtailed wind",
}
# A series is named for its family, alone or with more words: load, load_forecast, wind_west.
NAME_PATTERN = r"(load|wind|solar)(_[a-z0-9]+){0,4}|(price|reg)(_[a-z0-9]+){1,4}"
LONGEST_NAME = 60


def title(name: str) -> str:
    return TITLES.get(name, name.replace("_", " ").capitalize())


def unit(name: str) -> str:
    return "$/MW-hour" if name.startswith("price_") else "MW"
