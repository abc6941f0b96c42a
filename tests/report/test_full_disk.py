"""A full disk is the system's error, whichever library makes the file."""

from pathlib import Path

import numpy as np
import pytest

from irandsge.cli import main
from irandsge.document.content import Chart, Column, Line, Page, Panel, Table
from irandsge.document.wording.language import Language
from irandsge.errors import describe_os_error
from irandsge.report.publish import PageLocation, copy_assets, publish
from tests.study.fixtures import GROWTH

FULL = Path("/dev/full")
pytestmark = pytest.mark.skipif(not FULL.exists(), reason="there is no device that is always full")


@pytest.fixture
def fill(monkeypatch):
    """Sends the writing of one file to a device that has no space."""
    open_file = Path.open

    def at(name):
        def opened(path, mode="r", *more, **keys):
            hit = "w" in mode and path.match(str(Path(name).with_name(f"*{Path(name).name}")))
            return open_file(FULL if hit else path, mode, *more, **keys)

        monkeypatch.setattr(Path, "open", opened)

    return at


@pytest.mark.parametrize(
    "name",
    [
        *("tables.xlsx", "tables/t.csv", "tables/t.tex", "index.html", "assets/OFL.txt"),
        *("figures/f.pdf", "figures/f.svg", "figures/f.png", "figures/narrow/f.svg"),
    ],
)
def test_each_file_of_a_page_is_named_and_none_is_left_half_written(fill, tmp_path, name):
    chart = Chart("f", "Figure", [Panel("y", [Line(np.arange(2.0), np.ones(2))])])
    page = Page("Page", [chart, Table("t", "Table", [Column("x")], [[1.0]])])
    fill(name)
    with pytest.raises(OSError, match="No space left") as raised:
        publish([page], PageLocation("", Language("en"), ["en"]), tmp_path)
        copy_assets(tmp_path)
    assert describe_os_error(raised.value).startswith(
        f"{tmp_path / name}: No space left on device. Free some"
    )
    assert not (tmp_path / name).exists()
    assert not list(tmp_path.rglob(".part-*"))


@pytest.mark.parametrize("name", ["figures.pdf", "irf_e_a.svg", "irf.csv", "solution.json"])
def test_the_command_line_exits_with_2(fill, tmp_path, capsys, name):
    fill(name)
    assert main(["solve", str(GROWTH), "--out", str(tmp_path / "out")]) == 2
    assert f"{name}: No space left on device. Free some space" in capsys.readouterr().err
