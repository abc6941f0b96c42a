import pytest

from irandsge.data.periods import Period
from irandsge.data.readers.read import read_file, read_series
from irandsge.errors import UserError


def test_long_and_wide_tables_give_the_same_series(tmp_path):
    (tmp_path / "long.csv").write_text("series,period,value\ny,1379Q2,2.5\ny,1379Q1,1\np,1379Q2,7\n")
    (tmp_path / "wide.csv").write_text("period,y,p\n1379Q1,1,\n1379Q2,2.5,7\n")
    first, second = Period(1379, "quarterly", 1), Period(1379, "quarterly", 2)
    for name in ("long.csv", "wide.csv"):
        found = {series.name: list(series.values.items()) for series in read_file(tmp_path / name)}
        assert found == {"y": [(first, 1), (second, 2.5)], "p": [(second, 7)]}


def test_a_misspelt_series_gets_a_suggestion(tmp_path):
    (tmp_path / "a.csv").write_text("period,imports\n2001,1\n")
    with pytest.raises(UserError, match="Did you mean 'imports'"):
        read_series(tmp_path / "a.csv", "import")
