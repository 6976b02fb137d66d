from procurement.rrs.models.bids import Bid, SelfArranged
from procurement.rrs.models.clearings import Award, Clearing, HourResult
from procurement.rrs.models.days import BidFloor, Day, Hour

__all__ = ["Award", "Bid", "BidFloor", "Clearing", "Day", "Hour", "HourResult", "SelfArranged"]
