"""The additions of ERCOT's 18,000 MW case, made to the synthetic fleet, and a study of them."""

from datetime import timedelta

from ercotas.core import audit, clock
from ercotas.core.tabular import Source, write_csv
from ercotas.demo.people import Cast
from ercotas.demo.running import finish
from ercotas.demo.series import STATIONS, WIND_WEST_MW
from requirements.ramps.models import Scenario
from requirements.ramps.services import curves, studies

DAYS = 170  # as many as ERCOT studied


def load(cast: Cast) -> None:
    upload = curves.check_file(user=cast.staff, source=_curve_file())
    curve = curves.save_curve(user=cast.staff, upload=upload, name="3 MW turbine (synthetic)")
    with audit.acting(cast.staff, "Add build-out scenario"):
        scenario = Scenario.objects.create(name="18,000 MW case (synthetic)")
        scenario.regions.create(series="wind_west", installed_mw=WIND_WEST_MW, added_mw=3847)
        for name, mw, stations in (("Panhandle A", 2393, STATIONS[:2]), ("Panhandle B", 3000, STATIONS[2:])):
            scenario.sites.create(name=name, capacity_mw=mw, stations=stations, curve=curve)
    today = clock.today()
    run = studies.start_study(
        user=cast.staff, start=today - timedelta(days=DAYS), last=today - timedelta(days=1), scenario=scenario
    )
    finish(run)


def _curve_file() -> Source:
    """Output grows with the cube of speed, from 3 m/s to its rating at 13 m/s."""
    rows = [(speed, round(3000 * min((speed**3 - 3**3) / (13**3 - 3**3), 1))) for speed in range(3, 26)]
    return Source.from_text(write_csv(("wind_speed", "output"), rows), "synthetic-power-curve.csv")
