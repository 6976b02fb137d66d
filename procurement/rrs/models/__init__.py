from procurement.rrs.models.adjustments import AdjustedHour, Adjustment, Default, DefaultCharge, Replacement
from procurement.rrs.models.bids import Bid, SelfArranged
from procurement.rrs.models.clearings import Award, Clearing, HourResult
from procurement.rrs.models.days import BidFloor, Day, Hour
from procurement.rrs.models.money import Line, Posting, Statement
from procurement.rrs.models.monitoring import Deployment, Exposure, Registration
from procurement.rrs.models.shares import LoadShare, ShareSet

__all__ = [
    "AdjustedHour",
    "Adjustment",
    "Award",
    "Bid",
    "BidFloor",
    "Clearing",
    "Day",
    "Default",
    "DefaultCharge",
    "Deployment",
    "Exposure",
    "Hour",
    "HourResult",
    "Line",
    "LoadShare",
    "Posting",
    "Registration",
    "Replacement",
    "SelfArranged",
    "ShareSet",
    "Statement",
]
