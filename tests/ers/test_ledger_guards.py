"""What the database refuses, and what `check_ledger` finds when its triggers are bypassed."""

import pytest
from django.core.management import CommandError, call_command
from django.db import DatabaseError, transaction

from procurement.ers.services.ledger_check import CHECKS, check_year
from tests.ers import market
from tests.ers.books import small_year, sql, whole_year


@pytest.fixture
def year(staff):
    return whole_year(staff, market.make_provider("QSE", "R1", "R2"))


def move(source, target, amount):
    """An entry added to the first year's last posting. Each end is a condition on accounts."""
    ends = [f"(SELECT min(id) FROM ers_account WHERE {each})" for each in (source, target)]
    posting = "(SELECT max(id) FROM ers_posting WHERE year_id = (SELECT min(id) FROM ers_budgetyear))"
    return (
        "INSERT INTO ers_entry (posting_id, from_account_id, to_account_id, amount) "
        f"VALUES ({posting}, {ends[0]}, {ends[1]}, {amount})"
    )


EXPIRED, POOL, HELD, SOURCE = (f"kind = '{kind}'" for kind in ("expired", "pool", "held_back", "source"))
OTHER_YEAR = "year_id = (SELECT max(id) FROM ers_budgetyear)"
REFUSED = {
    "UPDATE ers_entry SET amount = amount + 1": "Cannot update",
    "DELETE FROM ers_entry": "Cannot update or delete",
    "TRUNCATE ers_entry": "Cannot truncate",
    "UPDATE ers_posting SET reason = 'Rewritten'": "Cannot update",
    "DELETE FROM ers_posting": "Cannot update or delete",
    "TRUNCATE ers_posting CASCADE": "Cannot truncate",
    "UPDATE ers_account SET balance = balance + 1": "Cannot update",
    "DELETE FROM ers_account": "Cannot delete",
    "TRUNCATE ers_account CASCADE": "Cannot truncate",
    "INSERT INTO ers_account (year_id, kind, balance) VALUES (1, 'available', 1)": "Cannot insert",
    "UPDATE ers_period SET frozen_spend_cap = frozen_spend_cap + 1": "Cannot update",
    "UPDATE ers_budgetyear SET budget = budget + 1": "Cannot update",
    move(HELD, EXPIRED, "0.01"): "never_overdrawn",
    move(EXPIRED, HELD, 0): "moves_money",
    move(EXPIRED, OTHER_YEAR, 1): "between budget years",
    move(EXPIRED, POOL, 1): "left in the pool",
}
CORRUPTIONS = [
    (f"UPDATE ers_account SET balance = 1 WHERE {HELD}", "stored balance", "“Held back” shows $1.00"),
    (move(EXPIRED, OTHER_YEAR, 1), "another year", "uses an account of another year"),
    (move(SOURCE, EXPIRED, 1), "accounted for", "the accounts hold $25,100,001.00"),
    ("DELETE FROM ers_entry", "accounted for", "no entry shares out its $25,100,000.00"),
    ("UPDATE ers_entry SET amount = 800 WHERE amount = 1500", "overdrawn", "overdrawn by $100.00"),
    (move(EXPIRED, POOL, 1), "half shared", "$1.00 is still being shared out"),
    (move("kind = 'committed'", EXPIRED, 1), "Commitments", "$2,999.00 committed"),
    (move("kind = 'self_provided'", EXPIRED, 1), "Commitments", "$999.00 self-provided"),
    ("UPDATE ers_clearing SET state = 'discarded'", "Commitments", "results come to $0.00"),
    ("UPDATE ers_award SET cost = cost + 1", "awards", "its awards add up to $4,002.00"),
    ("UPDATE ers_clearing SET cost = 1", "awards", "its periods add up to $4,000.00"),
    ("UPDATE ers_periodresult SET cost = 5000.01", "more than its frozen cap", "has used $5,000.01"),
    ("UPDATE ers_period SET frozen_spend_cap = frozen_spend_cap + 1", "at the close", "held $5,000.00"),
    ("UPDATE ers_period SET frozen_spend_cap = NULL", "at the close", "must have a frozen cap"),
    ("UPDATE ers_periodresult SET spend_cap = 9", "at the close", "was cleared against $9.00"),
    (move(EXPIRED, HELD, 1), "closed year", "“Held back” still holds $1.00"),
]


def test_the_database_refuses_to_rewrite_overdraw_or_mix_the_books(staff, year):
    small_year(staff, "2013")
    for statement, message in REFUSED.items():
        with pytest.raises(DatabaseError, match=message), transaction.atomic():
            sql(statement)
    assert check_year(year).faults == []


def test_every_check_finds_the_corruption_that_it_is_for(staff, year):
    small_year(staff, "2013")
    tripped = set()
    for statement, rule, fault in CORRUPTIONS:
        with transaction.atomic():
            sql(f"SET LOCAL session_replication_role = replica; {statement}")
            [finding] = [each for each in check_year(year).findings if rule in each.rule]
            transaction.set_rollback(True)
        assert fault in " ".join(finding.faults), statement
        tripped.add(finding.rule)
    assert tripped == set(CHECKS)


def test_the_command_lists_its_checks_and_fails_naming_each_fault(year, capsys):
    call_command("check_ledger")
    said = capsys.readouterr().out
    assert f"{year}: " in said
    assert said.count("  ok  ") == len(CHECKS)

    sql(f"SET LOCAL session_replication_role = replica; {CORRUPTIONS[0][0]}")
    with pytest.raises(CommandError, match="has 1 fault") as failure:
        call_command("check_ledger")
    assert failure.value.returncode == 1
    assert "“Held back” shows $1.00, but its entries add up to $0.00." in capsys.readouterr().out
