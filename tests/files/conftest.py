import io

import pytest
from django.core.management import call_command


@pytest.fixture
def import_file(db, tmp_path):
    """Run import_words on a file with this name and content; returns all that it printed."""

    def run(name, data, *arguments):
        path = tmp_path / name
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        output = io.StringIO()
        call_command("import_words", str(path), *arguments, stdout=output, stderr=output)
        return output.getvalue()

    return run


@pytest.fixture
def export_file(db):
    def run(*arguments):
        output = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
        call_command("export_words", *arguments, stdout=output, stderr=io.StringIO())
        return output.buffer.getvalue()

    return run
