"""Small studies for the data tests."""

import shutil
from pathlib import Path

from ruamel.yaml import YAML

from irandsge.data.periods import parse_label, parse_period
from irandsge.data.prepare import load_series
from irandsge.data.series import Point, Series
from irandsge.data.settings import DataSettings

REPO = Path(__file__).parents[2]


def settings_from(config_text):
    return DataSettings.model_validate(YAML(typ="safe").load(config_text)["data"])


def shipped_settings():
    return settings_from((REPO / "config.yaml").read_text(encoding="utf-8"))


def copy_snapshot(root):
    shutil.copytree(REPO / "data/raw/snapshot", root / "data/raw/snapshot")
    return root


def labelled(start, values):
    """Consecutive periods from `start` (1370, 1370Q1 or 1370M01); None leaves a gap."""

    first = parse_period(str(start))
    return {str(first.shifted(k)): value for k, value in enumerate(values) if value is not None}


def file_source(root, name, start, values, **keys):
    rows = "".join(f"x,{period},{float(value)!r}\n" for period, value in labelled(start, values).items())
    (root / f"{name}.csv").write_text("series,period,value\n" + rows)
    return {"file": f"{name}.csv", "series": "x", **keys}


def build(root, entry, **others):
    """The series `x` of a catalogue of `entry` and `others`."""
    return load_series("x", DataSettings.model_validate({"series": {"x": entry, **others}}), root)


def series_of(start, values):
    series = Series("x")
    for label, value in labelled(start, values).items():
        index, frequency = parse_label(label)
        series.points(frequency)[index] = Point(float(value), ("test",))
    return series


def codes(notices):
    return [each["code"] for each in notices]
