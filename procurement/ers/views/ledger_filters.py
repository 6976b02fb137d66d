"""Narrowing the ledger. Term, period and account choose accounts; the other filters choose postings."""

from typing import Any

import django_filters
from django.db.models import Case, F, Q, QuerySet, When
from django_filters.fields import ModelChoiceField

from ercotas.core.forms import DayFilter
from ercotas.core.models import User
from ercotas.core.money import ZERO
from procurement.ers.models import Account, BudgetYear, Entry, Period, Posting, Term
from procurement.ers.services.money_trail import ANY_ALLOCATION, KIND_GROUPS, Direction

ACCOUNT_LOOKUPS = {"term": "period__term", "period": "period__code", "account": "kind"}


def _period_codes() -> list[tuple[str, str]]:
    return list(Period.objects.order_by("code").values_list("code", "code").distinct())


class TermField(ModelChoiceField):
    def label_from_instance(self, term: Term) -> str:
        """Two years may have terms of the same name."""
        return f"{term}, in {term.year}"


class TermFilter(django_filters.ModelChoiceFilter):
    field_class = TermField


class EntryFilter(django_filters.FilterSet):
    year = django_filters.ModelChoiceFilter("posting__year", label="Year", queryset=BudgetYear.objects.all())
    term = TermFilter(label="Term", queryset=Term.objects.select_related("year"), method="with_accounts")
    period = django_filters.ChoiceFilter(label="Period", choices=_period_codes, method="with_accounts")
    account = django_filters.ChoiceFilter(
        label="Account", choices=Account.Kind.choices, method="with_accounts"
    )
    direction = django_filters.ChoiceFilter(
        label="Direction", choices=Direction.choices, empty_label="In and out", method="with_accounts"
    )
    kind = django_filters.ChoiceFilter(
        label="Kind",
        choices=[*Posting.Kind.choices, (ANY_ALLOCATION, "Allocation or reallocation")],
        method="of_kind",
    )
    actor = django_filters.ModelChoiceFilter(
        "posting__created_by",
        label="By",
        queryset=User.objects.filter(pk__in=Posting.objects.values("created_by")).order_by("username"),
    )
    since = DayFilter("posting__created_at", "date__gte", label="From day")
    until = DayFilter("posting__created_at", "date__lte", label="To day")
    posting = django_filters.NumberFilter("posting", label="Posting no.", decimal_places=0, max_digits=15)

    def with_accounts(self, entries: QuerySet[Entry], name: str, value: Any) -> QuerySet[Entry]:
        """These act together, in `filter_queryset`: they must all match the same end of an entry."""
        return entries

    def of_kind(self, entries: QuerySet[Entry], name: str, value: str) -> QuerySet[Entry]:
        return entries.filter(posting__kind__in=KIND_GROUPS.get(value, [value]))

    def chosen_accounts(self) -> dict[str, Any]:
        chosen = self.form.cleaned_data
        return {lookup: chosen[name] for name, lookup in ACCOUNT_LOOKUPS.items() if chosen.get(name)}

    def is_valid(self) -> bool:
        if super().is_valid() and self.form.cleaned_data["direction"] and not self.chosen_accounts():
            self.form.add_error("direction", "Choose a term, period or account too.")
        return super().is_valid()

    @property
    def is_net(self) -> bool:
        """Whether money both enters and leaves the chosen accounts, so that amounts need a sign."""
        return self.is_valid() and bool(self.chosen_accounts()) and not self.form.cleaned_data["direction"]

    def filter_queryset(self, queryset: QuerySet[Entry]) -> QuerySet[Entry]:
        entries = super().filter_queryset(queryset)
        if not self.chosen_accounts():
            return entries
        accounts = Account.objects.filter(**self.chosen_accounts())
        arrives, leaves = Q(to_account__in=accounts), Q(from_account__in=accounts)
        if direction := self.form.cleaned_data["direction"]:
            return entries.filter(arrives & ~leaves if direction == Direction.IN else leaves & ~arrives)
        change = Case(
            When(arrives & leaves, then=ZERO), When(arrives, then=F("amount")), default=-F("amount")
        )
        return entries.filter(arrives | leaves).annotate(change=change)
