import pytest

from tests.flows.prefect_api import Api, webhook_of


@pytest.fixture
def api(prefect_server):
    api = Api(prefect_server)
    with api.client:
        yield api


@pytest.fixture
def webhook(api):
    with webhook_of(api) as address_and_posts:
        yield address_and_posts
