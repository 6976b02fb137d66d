from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

pytest_plugins = ["tests.harness.database", "tests.harness.processes", "tests.harness.browser"]

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before -m chooses
def pytest_collection_modifyitems(items):
    production = Path(__file__).parent / "production"
    for item in items:
        if item.path.is_relative_to(production):
            item.add_marker("production")


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not (folder / "data").is_dir():
        pytest.skip("ERCOT's public files are not in ../shared")
    return folder


@pytest.fixture
def staff(django_user_model):
    return django_user_model.objects.create_user("staff", "staff@example.com", "pw", role="staff")


@pytest.fixture
def auditor(django_user_model):
    return django_user_model.objects.create_user("auditor", "auditor@example.com", "pw", role="auditor")
