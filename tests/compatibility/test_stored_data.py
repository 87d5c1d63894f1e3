import pytest

from tests.compatibility import releases_with
from tests.compatibility.stored import SQLiteStore
from tests.compatibility.suite import StoredDataSuite, Upgrade


@pytest.fixture(scope="module", params=releases_with(SQLiteStore.ARCHIVE))
def upgrade(request, tmp_path_factory):
    return Upgrade(request.param, SQLiteStore(tmp_path_factory.mktemp("release")))


class TestSQLite(StoredDataSuite):
    pass
