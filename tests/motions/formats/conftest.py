import pytest

from fragbench.motions.reading import read_records
from tests.shortcuts import write_anew


@pytest.fixture(scope="session")
def read(tmp_path_factory):
    """Read a text as a record file whose name says nothing of its format."""
    path = tmp_path_factory.mktemp("formats") / "record"

    def save_and_read(text, **options):
        write_anew(path, text)
        return read_records(path, **options)

    return save_and_read
