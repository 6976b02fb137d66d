"""ERCOT's Regulation table for June 2010, and synthetic 5-minute data built to have its percentiles."""

from datetime import date

import numpy as np
import pandas as pd

MONTH, AS_OF = date(2010, 6, 1), date(2010, 5, 17)
# From ERCOT's 2010-2011 Ancillary Service Methodology.
# Hour ending: (98.8th percentile, requirement in June 2009, result).
# fmt: off
UP = {
    1: (236, 1120, 560), 2: (271, 685, 343), 3: (338, 895, 448), 4: (247, 615, 308),
    5: (255, 690, 345), 6: (428, 800, 428), 7: (660, 1030, 660), 8: (451, 765, 451),
    9: (458, 880, 458), 10: (483, 875, 483), 11: (494, 825, 494), 12: (432, 880, 440),
    13: (405, 880, 440), 14: (361, 1235, 618), 15: (313, 745, 373), 16: (289, 890, 445),
    17: (276, 1180, 590), 18: (262, 705, 353), 19: (185, 665, 333), 20: (249, 650, 325),
    21: (313, 1065, 533), 22: (176, 775, 388), 23: (143, 1180, 590), 24: (116, 1015, 508),
}
DOWN = {
    1: (452, 870, 452), 2: (359, 790, 395), 3: (325, 830, 415), 4: (283, 865, 433),
    5: (295, 715, 358), 6: (207, 840, 420), 7: (242, 1170, 585), 8: (241, 1340, 670),
    9: (286, 630, 315), 10: (276, 865, 433), 11: (174, 715, 358), 12: (181, 825, 413),
    13: (271, 760, 380), 14: (296, 755, 378), 15: (241, 715, 358), 16: (256, 635, 318),
    17: (307, 780, 390), 18: (327, 880, 440), 19: (447, 990, 495), 20: (459, 1050, 525),
    21: (349, 1005, 503), 22: (516, 1110, 555), 23: (573, 1310, 655), 24: (568, 1165, 583),
}
# fmt: on
TABLE = {"up": UP, "down": DOWN}
PRIOR = {(hour, way): cells[1] for way, hours in TABLE.items() for hour, cells in hours.items()}


def series():
    """Load and wind for June 2009 and 17 April to 16 May 2010, each with the sample before it."""
    changes = []
    for hour in range(1, 25):
        up, down = UP[hour][0], DOWN[hour][0]
        # Each hour has two of ERCOT's rise and two of its fall, and eight smaller steps that bring it level.
        changes += [up, -down, *[(down - up) / 4] * 4] * 2
    net_load = 30_000 + np.cumsum([0, *changes * 30])
    wind = 3000 + np.round(1500 * np.sin(np.arange(len(net_load)) / 50))
    frames = [
        pd.DataFrame(
            {"load": net_load + wind, "wind": wind},
            pd.date_range(start, periods=len(wind), freq="5min", tz="America/Chicago").tz_convert("UTC"),
        )
        for start in ("2009-05-31 23:55", "2010-04-16 23:55")
    ]
    return dict(pd.concat(frames).items())


def series_csv():
    return pd.DataFrame(series()).to_csv(index_label="interval_start", date_format="%Y-%m-%dT%H:%M:%SZ")


def prior_csv():
    return "hour_ending,reg_up,reg_down\n" + "".join(f"{hour},{UP[hour][1]},{DOWN[hour][1]}\n" for hour in UP)
