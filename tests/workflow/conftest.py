import compileall
import shutil
from pathlib import Path

import pytest

import irandsge
from irandsge.base.shipped import template_folder
from tests.workflow.small import copy_of, small_study, tiny_study


@pytest.fixture(scope="session")
def package_copy(tmp_path_factory):
    """A copy of the source that tests may edit."""
    checkout = tmp_path_factory.mktemp("source")
    (checkout / "workflow").symlink_to(template_folder() / "workflow")
    folder = checkout / "src/irandsge"
    shutil.copytree(Path(irandsge.__file__).parent, folder, ignore=shutil.ignore_patterns("__pycache__"))
    compileall.compile_dir(folder, quiet=1)
    return folder


@pytest.fixture(scope="session")
def finished(tmp_path_factory, package_copy):
    """The small study after one run. Leave it as it is."""
    study = small_study(
        tmp_path_factory.mktemp("finished") / "a study", {"PYTHONPATH": str(package_copy.parent)}
    )
    study.run()
    return study


@pytest.fixture
def rerun(finished, tmp_path):
    """A copy of the finished study to change."""
    return copy_of(finished, tmp_path / "پژوهش من")


@pytest.fixture(scope="session")
def tiny_finished(tmp_path_factory):
    """Leave it as it is."""
    study = tiny_study(tmp_path_factory.mktemp("tiny"))
    study.run()
    return study


@pytest.fixture
def tiny(tiny_finished, tmp_path):
    return copy_of(tiny_finished, tmp_path / "study")
