"""The layouts that are recognised by their headers. A new one is a declaration here."""

from zoneinfo import ZoneInfo

from ercotas.marketdata.layouts.shapes import DayAndHour, DayRows, Layout, Long, Stamps, Sums, Wide

SERVICE_CODES = {
    "REGUP": "price_reg_up",
    "REGDN": "price_reg_down",
    "RRS": "price_rrs",
    "NSPIN": "price_non_spin",
    "ECRS": "price_ecrs",
}
SERVICE_NAMES = {
    "Regulation Up": "price_reg_up",
    "Regulation Down": "price_reg_down",
    "Responsive Reserve Service": "price_rrs",
    "Non Spin": "price_non_spin",
}
DELIVERY_HOUR = DayAndHour(("Delivery Date",), ("Hour Ending",))
WORKBOOK_HOUR = Stamps(("Time (Hour-Ending)",), ending=True)
WIND_REGIONS = {
    region: f"wind_{region.lower()}"
    for region in (
        "PANHANDLE",
        "COASTAL",
        "SOUTH",
        "WEST",
        "NORTH",
        "LZ_SOUTH_HOUSTON",
        "LZ_WEST",
        "LZ_NORTH",
    )
}
WEATHER_ZONES = ("Coast", "East", "Far_West", "North", "North_Central", "South", "South_Central", "West")
HOUR_EARLY = (
    "The eight zones are added up. PERFORM's stamps run an hour early, so every value is moved one "
    "hour later. "
    "To keep the stamps as they are, map the columns."
)

LAYOUTS = (
    Layout("ERCOT's day-ahead prices", DELIVERY_HOUR, Wide(SERVICE_CODES), minutes=60),
    Layout(
        "ERCOT's daily report of day-ahead prices",
        DELIVERY_HOUR,
        Long(("AncillaryType",), ("MCPC",), SERVICE_CODES | SERVICE_NAMES),
        minutes=60,
    ),
    Layout(
        "The long export of day-ahead prices",
        Stamps(("Date",)),
        Long(("ancillarytype",), ("mcpc",), SERVICE_CODES | SERVICE_NAMES),
        minutes=60,
    ),
    Layout(
        "ERCOT's hourly wind workbook of 2009 and 2010",
        Stamps(("Time", "Column 1")),
        Wide(
            {"ERCOT Load": "load", "Hourly Wind Output": "wind", "Installed Wind Capacity": "wind_capacity"}
        ),
        minutes=60,
        marks=("Hourly Wind Output",),
        ranks={"load": 1},
        note="Each value is a snapshot, and is kept as the hour that starts at its time.",
    ),
    Layout(
        "ERCOT's hourly wind workbook",
        WORKBOOK_HOUR,
        Wide({"ERCOT.LOAD": "load", "ERCOT.WIND.GEN": "wind", "Total Wind Installed, MW": "wind_capacity"}),
        minutes=60,
        marks=("ERCOT.WIND.GEN",),
        ranks={"load": 1},
    ),
    Layout(
        "ERCOT's hourly solar workbook",
        WORKBOOK_HOUR,
        Wide(
            {"ERCOT.LOAD": "load", "ERCOT.PVGR.GEN": "solar", "Total Solar Installed, MW": "solar_capacity"}
        ),
        minutes=60,
        marks=("ERCOT.PVGR.GEN",),
        ranks={"load": 2},
    ),
    Layout(
        "ERCOT's Native Load", Stamps(("Hour Ending",), ending=True), Sums({"load": ["ERCOT"]}), minutes=60
    ),
    Layout(
        "ERCOT's Fuel Mix",
        DayRows(("Date",)),
        Long(("Fuel",), ("0:15",), {"Wind": "wind", "Solar": "solar"}),
        minutes=15,
        note="Wind and solar are read, as MWh per 15 minutes times 4. The other fuels are not.",
    ),
    Layout(
        "ERCOT's wind actual-and-forecast posting",
        DELIVERY_HOUR,
        Wide(
            {"SYSTEM_WIDE_GEN": "wind", "STWPF_SYSTEM_WIDE": "wind_forecast"}
            | {"SYSTEM_WIDE_HSL": "wind_uncurtailed"}
            | {f"GEN_{region}": name for region, name in WIND_REGIONS.items()}
        ),
        minutes=60,
        marks=("STWPF_SYSTEM_WIDE",),
        note="The forecast is as it stood at the posting, so it is not a day-ahead one for every hour.",
    ),
    Layout(
        "ERCOT's 5-minute wind report",
        Stamps(("INTERVAL_ENDING",), ending=True),
        Wide({"SYSTEM_WIDE": "wind"} | WIND_REGIONS),
        minutes=5,
        marks=("SYSTEM_WIDE",),
        note="SYSTEM_WIDE is read as wind. If the report is of something else, map its columns.",
    ),
    Layout(
        "BPA's 5-minute load and wind",
        Stamps(("Date/Time",)),
        Wide(
            {
                "TOTAL BPA CONTROL AREA LOAD (MW; SCADA 45583)": "load",
                "TOTAL WIND GENERATION IN BPA CONTROL AREA (MW; SCADA 79687)": "wind",
                "TOTAL WIND GENERATION BASEPOINT (FORECAST) IN BPA CONTROL AREA (MW; SCADA 103349)": (
                    "wind_forecast"
                ),
            }
        ),
        minutes=5,
        zone=ZoneInfo("America/Los_Angeles"),
    ),
    Layout(
        "PERFORM's day-ahead load forecast by zone",
        Stamps(("Forecast_time",)),
        Sums({"load_forecast": WEATHER_ZONES}),
        minutes=60,
        marks=("Issue_time",),
        late_minutes=60,
        note=HOUR_EARLY,
    ),
    Layout(
        "PERFORM's load by zone",
        Stamps(("Time",)),
        Sums({"load": WEATHER_ZONES}),
        minutes=60,
        late_minutes=60,
        note=HOUR_EARLY,
    ),
    Layout("Any series", Stamps(("interval_start",)), Wide(), zone=None),
)
