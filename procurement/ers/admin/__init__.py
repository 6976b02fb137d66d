"""Set-up only. Offers, windows, clearings and the ledger change through their own steps, never here."""

from procurement.ers.admin import inputs, rulebooks, terms, years

__all__ = ["inputs", "rulebooks", "terms", "years"]
