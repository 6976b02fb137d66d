from collections import Counter
from collections.abc import Sequence
from datetime import timedelta
from typing import Any

from django.core.management.base import CommandParser

from ercotas.core.file_command import FileCommand
from procurement.ers.management.commands._terms import NO_WEH, add_term_arguments, check_dates, periods_of
from procurement.ers.rules.periods import holidays, period_hours
from procurement.ers.rules.rulebooks import RULEBOOKS, term_on


class Command(FileCommand):
    help = "Count the hours of each ERS time period between two days."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--rules", choices=list(RULEBOOKS), required=True)
        add_term_arguments(parser)

    def table(self, **options: Any) -> tuple[Sequence[str], list[Sequence[object]]]:
        rulebook, start, end = RULEBOOKS[options["rules"]], options["start"], options["end"]
        check_dates(start, end)
        days_off = holidays(start, end, mlk_day=rulebook.mlk_day)
        hours: Counter[str] = Counter()
        # Term by term, because terms do not all have the same periods.
        while start <= end:
            term, _, last_day = term_on(rulebook, start)
            hours.update(period_hours(start, min(last_day, end), periods_of(term, options["weh"]), days_off))
            start = last_day + timedelta(days=1)
        if options["weh"] and "WEH" not in hours:
            self.note(NO_WEH)
        self.note(f"Holidays: {', '.join(map(str, days_off)) or 'none'}.")
        return ("period", "hours"), list(hours.items())
