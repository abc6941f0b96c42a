"""A study with the config's quarterly example switched on, and real data from outside the repository."""

import csv
import shutil
from contextlib import contextmanager

import pytest

from tests.data.helpers import REPO, settings_from
from tests.data.server import forget_proxies, serving

SHARED = REPO.parent / "shared/data"
WORKBOOK = SHARED / "iran/quarterly_1369_1395.xlsx"
needs_shared_data = pytest.mark.skipif(not WORKBOOK.is_file(), reason=f"no real data files in {SHARED}")


def shared_wdi():
    data = {}
    for path in SHARED.glob("worldbank/long/*.csv"):
        with path.open(encoding="utf-8") as stream:
            for row in csv.DictReader(stream):
                if row["country_iso3"] == "IRN":
                    data.setdefault(row["variant_code"], {})[row["year"]] = (
                        float(row["value"]) if row["value"] else None
                    )
    return data


@contextmanager
def example_switched_on(root):
    """Write `root/config.yaml` with the example uncommented, and serve WDI on loopback meanwhile."""
    shutil.copy(WORKBOOK, root / "data/raw")
    text = (REPO / "config.yaml").read_text(encoding="utf-8").replace("#> ", "")
    with pytest.MonkeyPatch.context() as patch, serving(shared_wdi()) as api:
        forget_proxies(patch)
        text = text.replace(settings_from(text).fetch.base_url, api.url)
        settings = settings_from(text)
        assert settings.fetch.base_url == api.url
        (root / "config.yaml").write_text(text, encoding="utf-8")
        yield settings
