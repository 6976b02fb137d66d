from procurement.ers.models.clearings import Award, Clearing, PeriodResult
from procurement.ers.models.contracts import (
    Deployment,
    OptIn,
    Renewal,
    RenewalLine,
    Settlement,
    SettlementLine,
)
from procurement.ers.models.inputs import Allowance, Assessment, TypedMean
from procurement.ers.models.ledger import Account, Entry, Posting
from procurement.ers.models.offers import Offer
from procurement.ers.models.rulebooks import Rulebook, RulebookPeriod, RulebookTerm
from procurement.ers.models.years import BudgetYear, Holiday, Period, Term

__all__ = [
    "Account",
    "Allowance",
    "Assessment",
    "Award",
    "BudgetYear",
    "Clearing",
    "Deployment",
    "Entry",
    "Holiday",
    "Offer",
    "OptIn",
    "Period",
    "PeriodResult",
    "Posting",
    "Renewal",
    "RenewalLine",
    "Rulebook",
    "RulebookPeriod",
    "RulebookTerm",
    "Settlement",
    "SettlementLine",
    "Term",
    "TypedMean",
]
