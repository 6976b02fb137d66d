"""`make bench`. A benchmark fails only if its result is wrong; a missed speed target is reported as such."""

import pytest

_lines = []


@pytest.fixture
def report():
    def add(work, value, unit, *, at_most=None, at_least=None):
        target = f"at most {at_most}" if at_most is not None else f"at least {at_least}" if at_least else ""
        missed = value > at_most if at_most is not None else at_least is not None and value < at_least
        verdict = f"{target}: {'MISSED' if missed else 'met'}" if target else ""
        _lines.append(f"{work:<78} {value:>9.3f} {unit:<6} {verdict}")

    return add


def pytest_terminal_summary(terminalreporter):
    for line in _lines:
        terminalreporter.write_line(line)
