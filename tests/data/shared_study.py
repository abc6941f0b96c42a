"""Real data from outside the repository, as a mirror."""

import csv
import os
from pathlib import Path

import pytest

from tests.data.helpers import REPO

SHARED = Path(os.environ.get("IRANDSGE_TEST_DATA", REPO.parent / "shared/data"))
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
