import pytest


@pytest.fixture(autouse=True)
def words(add_word, settings, tmp_path):
    settings.MEDIA_ROOT = tmp_path / "stored"
    settings.WORDGUARD_SCAN_CHUNK_ROWS = 2
    add_word("笨蛋", category="abuse", rank="low")
    add_word("赌博", category="prohibited", rank="medium")
