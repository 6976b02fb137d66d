from procurement.ers.models.clearings import Award, Clearing, PeriodResult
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
    "Entry",
    "Holiday",
    "Offer",
    "Period",
    "PeriodResult",
    "Posting",
    "Rulebook",
    "RulebookPeriod",
    "RulebookTerm",
    "Term",
    "TypedMean",
]
