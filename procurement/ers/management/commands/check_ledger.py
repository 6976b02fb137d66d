from typing import Any

from django.core.management.base import BaseCommand, CommandError

from ercotas.core import wording
from procurement.ers.models import BudgetYear
from procurement.ers.services.ledger_check import check_year


class Command(BaseCommand):
    help = "Recompute every balance of the ERS budget ledger from its entries, and check its invariants."

    def handle(self, **options: Any) -> None:
        years, fault_count = BudgetYear.objects.order_by("start_date", "id"), 0
        for year in years:
            report = check_year(year)
            entries = "1 entry" if report.entry_count == 1 else f"{report.entry_count:,} entries"
            self.stdout.write(f"{year}: {entries} in {wording.count(report.posting_count, 'posting')}")
            for rule, faults in report.findings:
                self.stdout.write(f"  {'FAILED' if faults else 'ok':<6}  {rule}")
                for fault in faults:
                    self.stdout.write(f"          {fault}")
            fault_count += len(report.faults)
        if fault_count:
            raise CommandError(f"The ledger has {wording.count(fault_count, 'fault')}.")
        self.stdout.write(f"Checked {wording.count(len(years), 'budget year')}, and found no fault.")
