import subprocess
import sys

import pytest
from pydantic import ValidationError

from irandsge.data.catalogue import series_inputs
from irandsge.data.periods import Period
from irandsge.data.prepare import load_series
from irandsge.data.providers.provider import Provider, Published, Reading
from irandsge.data.providers.registry import PROVIDERS
from irandsge.data.settings import SOURCE_KINDS, DataSettings, Source


def test_every_kind_of_source_but_a_formula_has_a_provider():
    assert SOURCE_KINDS.keys() == PROVIDERS.keys() | {"formula"}
    assert all(key in Source.model_fields for kind in SOURCE_KINDS.values() for key in kind.takes)


def test_a_provider_gives_published_figures_and_the_rest_is_done_for_it(tmp_path, monkeypatch):
    class Bulletin(Provider):
        def files(self, request):
            return [request.root / "bulletin.txt"]

        def read(self, request, files):
            months = {Period(2020, "monthly", month): float(month) for month in (4, 5, 6)}
            return Reading({"m": Published(months, files[0].stem)}, request.source.wanted)

    monkeypatch.setitem(PROVIDERS, "snapshot", Bulletin())
    entry = {"measure": "flow", "sources": [{"snapshot": "2 * m", "scale": 10}]}
    settings = DataSettings.model_validate({"series": {"x": entry}})
    series = load_series("x", settings, tmp_path)
    assert series.quarterly.to_dict() == {4 * 1399: 300}
    assert series.describe() == "bulletin, 1399Q1"
    assert series_inputs("x", settings, tmp_path) == ([tmp_path / "bulletin.txt"], [])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ({}, "exactly one of file, url, feed, cbi, worldbank, imf, fred, snapshot, formula"),
        ({"file": "a", "formula": "b"}, "exactly one of"),
        ({"snapshot": "a.b", "series": "c"}, "'series' goes with file or url or feed, not with snapshot"),
        ({"file": "a", "database": 2}, "'database' goes with worldbank, not with file"),
        ({"url": "http://127.0.0.1/a.csv"}, "needs 'sha256'"),
        ({"worldbank": "'a b'"}, "not a World Bank indicator code"),
        ({"formula": "a", "frequency": "monthly"}, "never monthly"),
    ],
)
def test_keys_must_suit_the_kind_of_source(source, message):
    with pytest.raises(ValidationError, match=message):
        Source.model_validate(source)


def test_planning_loads_no_heavy_library_and_no_reader():
    heavy = {"requests", "numpy", "pandas", "irandsge.data.readers.read"}
    program = f"import sys, irandsge.data.catalogue, irandsge.data.series; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "set()"
