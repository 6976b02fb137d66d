from tests.bench.measure import median_seconds
from tests.harness.processes import ROOT, run_ercotas


def test_file_commands_on_the_examples(report):
    examples = ROOT / "examples"
    commands = [
        ["period_hours", "--rules", "current", "--start", "2026-12-01", "--end", "2027-03-31"],
        ["allocate", examples / "ers-plan.csv", "--budget", "50000000"],
        [
            "clear_ers",
            examples / "ers-offers.csv",
            "--periods",
            examples / "ers-periods.csv",
            "--rules",
            "2013",
            "--seed",
            "1",
        ],
        ["clear_rrs", examples / "rrs-bids.csv", "--hours", examples / "rrs-hours.csv", "--seed", "3"],
    ]
    for command in commands:
        seconds = median_seconds(lambda command=command: run_ercotas(*command).check_returncode())
        report(f"ercotas {command[0]}, from start to exit", seconds, "s", at_most=1)
