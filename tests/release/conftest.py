import tarfile

import pytest

from tests.release.make_stored_study import ARCHIVE
from tests.workflow.harness import Study


@pytest.fixture
def released_study(tmp_path):
    """A study that version 0.1.0 made and ran."""
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(tmp_path, filter="data")
    return Study(tmp_path / "study")
