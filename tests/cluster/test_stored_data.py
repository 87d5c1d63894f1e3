import pytest

from tests.compatibility import releases_with
from tests.compatibility.stored import MySQLStore
from tests.compatibility.suite import StoredDataSuite, Upgrade


@pytest.fixture(scope="module", params=releases_with(MySQLStore.ARCHIVE))
def upgrade(request, tmp_path_factory, mariadb):
    return Upgrade(request.param, MySQLStore(tmp_path_factory.mktemp("release"), mariadb))


class TestMySQL(StoredDataSuite):
    pass
