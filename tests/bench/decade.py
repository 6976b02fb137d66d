"""Ten years of synthetic data on top of the demo. One year and one day go through the real services, and SQL
copies them into the past.

- 90 providers and 3,400 resources, of which the demo's provider has 400.
- ERS: ten closed years of four settled terms, each with 27,000 offers and awards. The open term is as big.
- RRS: 3,650 published days with 24 results, 90 receipts, 90 statements and a notice for each provider.
- 120 more monthly plans, ten years of every series, and the runs and history of all that was copied.

Less than ten times ERCOT's size: only three RRS days (open, draft, published) hold bids, 2,000 an hour, and
the copied days' statements hold one hour's lines of the 24. Each provider submits once to a window. Renewals,
what-ifs, defaults, deployments, backtests and ramp studies are only the demo's few.
"""

import random
from datetime import timedelta
from decimal import Decimal
from itertools import cycle

from django.db import connection, models, transaction

from ercotas.core import audit, clock
from ercotas.core.models import Notice, Run, User
from ercotas.core.money import split
from ercotas.demo import ers_after, ers_auction
from ercotas.demo.ers_auction import DAY, LEAD, WINDOW, at
from ercotas.demo.people import Cast
from procurement.ers import models as ers
from procurement.ers.services import budget, clearings, terms, years
from procurement.models import Membership, Provider, Resource, Submission, Window
from procurement.rrs import models as rrs
from procurement.rrs.services import bids, shares
from requirements.models import Plan
from tests.ers import market
from tests.rrs import market as rrs_market

PROVIDERS, RESOURCES, BIGGEST = 90, 3_400, 400
OFFERS, BIDS_AN_HOUR = 27_000, 2_000
YEARS, DAYS, PLANS = 10, 3_650, 120
COPY_IDS = 10**7  # the nth copy of a row has its id plus n times this


def build():
    staff = User.objects.get(username="staff")
    add_providers()
    copy_year(hold_year(staff))
    copy_day(hold_days(staff))
    copy_plan()
    extend_series()
    with connection.cursor() as cursor:
        cursor.execute("VACUUM ANALYZE")


def bidders():
    users = User.objects.filter(membership__isnull=False).select_related("membership__provider")
    return list(users.order_by("pk"))


@transaction.atomic
def add_providers():
    for number in range(Provider.objects.count(), PROVIDERS):
        provider = Provider.objects.create(code=f"QSE{number}", name=f"QSE {number} (synthetic)")
        user = User.objects.create_user(f"qse{number}", role="provider")
        Membership.objects.create(user=user, provider=provider)
    own, *others = (user.membership.provider for user in bidders())
    owners = [own] * (BIGGEST - own.resources.count())
    rest = range(RESOURCES - Resource.objects.count() - len(owners))
    owners += [provider for provider, _ in zip(cycle(others), rest)]
    Resource.objects.bulk_create(
        Resource(provider=provider, code=f"{provider.code}_S{number}", name="Site (synthetic)")
        for number, provider in enumerate(owners)
    )


def offer(term):
    rng, left = random.Random(term.name), OFFERS
    for user in bidders():
        lines = [
            f"{code},NWS-30,{period.code},{rng.uniform(0.1, 1.7):.3f},{rng.uniform(0.1, 27):.2f},yes"
            for code in user.membership.provider.resources.values_list("code", flat=True)
            for period in term.bought_periods()
        ][:left]
        left -= len(lines)
        market.submit(user, term, *lines)


@transaction.atomic
def hold_year(staff):
    live, cast = ers.Term.objects.get(state="open"), Cast(staff, [])
    offer(ers.Term.objects.prefetch_related("periods").get(pk=live.pk))
    start = live.year.start_date.replace(year=live.year.start_date.year - 2)
    with clock.pretend(at(start - 2 * LEAD, 9)):
        rulebook = ers.Rulebook.objects.get(code="current")
        year = years.create_year(user=staff, rulebook=rulebook, start_year=start.year)
        budget.allocate(user=staff, year=year)
    for term in year.terms.prefetch_related("periods"):
        ers_auction.open_window(cast, term, term.start_date - LEAD)
        term = ers.Term.objects.prefetch_related("periods").get(pk=term.pk)
        with clock.pretend(at(term.start_date - LEAD, 12)):
            offer(term)
        with clock.pretend(at(term.start_date - LEAD + WINDOW + DAY, 9)):
            terms.close_term(user=None, term=term)
            run = ers_auction.finish(clearings.start_clearing(user=staff, term=term))
            clearings.publish(user=staff, clearing=ers.Clearing.objects.get(run=run))
            budget.carry_forward(user=staff, term=term)
        ers_after.settle(cast, ers.Term.objects.get(pk=term.pk))
    with clock.pretend(at(year.last_date + 60 * DAY, 9)):
        budget.close_year(user=staff, year=year)
    return year


def bid(day):
    rng, users = random.Random(str(day.date)), bidders()
    for turn, user in enumerate(users):
        records = [
            {
                "hour_ending": label,
                "bid": f"B{number}",
                "kind": rng.choice(("gen", "load")),
                "mw": str(rng.randrange(1, 5)),
                "price": f"{rng.uniform(0, 40):.2f}",
                "self_arranged": "no",
            }
            for label in day.hours.values_list("label", flat=True)
            for number in range(turn, BIDS_AN_HOUR, len(users))
        ]
        bids.submit_bids(user=user, day=day, table=bids.table_of(day, records))


@transaction.atomic
def hold_days(staff):
    days = published, draft, _ = rrs.Day.objects.filter(state="open").order_by("date")[1:4]
    codes = Provider.objects.values_list("code", flat=True)
    parts = dict(zip(codes, split(Decimal(1), [1] * len(codes), 4), strict=True))
    shares.record_shares(user=staff, effective_date=published.date, shares=parts)
    for day in days:
        bid(day)
    rrs_market.publish(staff, published)
    rrs_market.clear(staff, rrs_market.close(staff, draft))
    return published


@transaction.atomic
def copy(rows, count, earlier, **columns):
    """Copy some querysets, with their history, `count` times. `earlier` is SQL for the nth copy's age.

    Keys between the copied models follow the copy. `columns` gives SQL for a value, by table__column.
    """
    events = {model: label for label, model in audit.tracked_models().items()}
    copied = {queryset.model for queryset in rows}
    history = [
        model._meta.apps.get_model(events[model]).objects.filter(pgh_obj__in=queryset)
        for queryset in rows
        if (model := queryset.model) in events
    ]
    chosen = [(each.model._meta, list(each.values_list("pk", flat=True))) for each in [*rows, *history]]

    def value(field):
        name = f'"{field.column}"'
        if field.primary_key or field.related_model in copied:
            name = f"{name} + n::bigint * {COPY_IDS}"
        elif isinstance(field, models.DateField):
            name = f"{name} - {earlier}"
        return columns.get(f"{field.model._meta.db_table}__{field.column}", name)

    with connection.cursor() as cursor:
        cursor.execute("SET LOCAL session_replication_role = replica")
        for meta, keys in chosen:
            fields = [field for field in meta.concrete_fields if field.column != "pgh_id"]
            names = ", ".join(f'"{field.column}"' for field in fields)
            cursor.execute(
                f"WITH originals AS MATERIALIZED (SELECT * FROM {meta.db_table} WHERE {meta.pk.column}"
                f" = ANY(%s) ORDER BY {meta.pk.column}) INSERT INTO {meta.db_table} ({names})"
                f" SELECT {', '.join(map(value, fields))} FROM generate_series(1, {count}) n,"
                " LATERAL (SELECT * FROM originals WHERE n > 0 OFFSET 0) original",
                [keys],
            )


def copy_year(year):
    paths = {
        "pk": [ers.BudgetYear],
        "year": [ers.Holiday, ers.Term, ers.Account, ers.Posting],
        "posting__year": [ers.Entry],
        "term__year": [Window, ers.Period, ers.Clearing, ers.Settlement],
        "window__term__year": [Submission],
        "period__term__year": [ers.Offer, ers.PeriodResult, ers.SettlementLine],
        "result__period__term__year": [ers.Award],
    }
    rows = [model.objects.filter(**{path: year.pk}) for path, group in paths.items() for model in group]
    runs = [
        each.run_id
        for model in (ers.Clearing, ers.Settlement)
        for each in model.objects.filter(term__year=year)
    ]
    renamed = "name || ', less ' || n"
    copy(
        [*rows, Run.objects.filter(pk__in=runs)],
        YEARS - 1,
        "n * interval '1 year'",
        ers_budgetyear__name=renamed,
        ers_term__name=renamed,
    )


def copy_day(day):
    clearing, notice = day.clearings.get(), Notice.objects.filter(user__username="provider").first()
    gap = day.date - rrs.Day.objects.market().earliest("date").date
    rows = [
        rrs.Day.objects.filter(pk=day.pk),
        Window.objects.filter(pk=day.window_id),
        Run.objects.filter(pk=clearing.run_id),
        Notice.objects.filter(subject=notice.subject),
        rrs.Line.objects.filter(posting__day=day, hour=day.hours.first()),
        day.window.submissions.all(),
        clearing.results.all(),
        *(related.all() for related in (day.hours, day.clearings, day.postings, day.statements)),
    ]
    copy(
        rows,
        DAYS,
        f"(n + {gap // timedelta(days=1)}) * interval '1 day'",
        procurement_submission__content="split_part(content, chr(10), 1)",
        core_notice__mail_state="'none'",
    )


def copy_plan():
    plan = Plan.objects.in_force().earliest("month")
    rows = [Plan.objects.filter(pk=plan.pk), Run.objects.filter(pk=plan.run_id)]
    copy(rows, PLANS, "n * interval '1 month'", requirements_plan__supersedes_id="NULL")


def extend_series():
    """Each earlier month repeats the values of the series' fullest."""
    with connection.cursor() as cursor:
        cursor.execute(
            """
            INSERT INTO marketdata_block
                (data_import_id, name, minutes, month, "values", zone, count, start_at, end_at)
            SELECT data_import_id, name, minutes, day, substr("values" || "values", 1, 8 * slots), zone,
                slots, day, day + interval '1 month'
            FROM (SELECT DISTINCT ON (name, minutes) *, min(month) OVER (PARTITION BY name, minutes) AS first
                  FROM marketdata_block ORDER BY name, minutes, count DESC) fullest,
                generate_series(first - make_interval(years => %s), first - 1, '1 month') day,
                LATERAL (SELECT ((day + interval '1 month')::date - day::date) * 1440 / minutes) size (slots)
            """,
            [YEARS],
        )
