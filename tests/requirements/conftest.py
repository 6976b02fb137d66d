import pytest

from tests.requirements import june_2010
from tests.requirements.studies import store


@pytest.fixture
def desk(client, staff):
    client.force_login(staff)
    return client


@pytest.fixture
def provider(django_user_model):
    return django_user_model.objects.create_user("bidder", role="provider")


@pytest.fixture
def june(db):
    store(june_2010.series_csv())
