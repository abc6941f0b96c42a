import numpy as np
import pytest

import irandsge
from irandsge import UserError


def test_a_file_is_a_dated_frame_with_its_gaps(tmp_path):
    (tmp_path / "a.csv").write_text("period,gdp,cpi\n1399Q4,1,10\n1400Q1,,11\n1400Q2,3,12\n1399,9,\n")
    with pytest.raises(UserError, match="annual and quarterly figures"):
        irandsge.read_data(tmp_path / "a.csv")
    frame = irandsge.read_data(tmp_path / "a.csv", "quarterly")
    assert list(map(str, frame.index)) == ["1399Q4", "1400Q1", "1400Q2"]
    np.testing.assert_array_equal(frame.loc["1400"], [[np.nan, 11], [3, 12]])
    with pytest.raises(UserError, match="Did you mean 'sheet'"):
        irandsge.read_data(tmp_path / "a.csv", shet="x")


def test_a_studys_series_come_from_its_folder(tmp_path):
    (tmp_path / "a.csv").write_text("period,gdp\n1398,1\n1399,2\n1400,4\n")
    (tmp_path / "config.yaml").write_text(
        "data:\n  sample: {start: 1399, end: 1400}\n  series:\n"
        "    gdp: {sources: [{file: a.csv}]}\n    twice: {sources: [{formula: 2 * gdp}]}\n"
    )
    assert irandsge.study_series("twice", tmp_path)["1398"] == 2
    assert irandsge.study_series(["gdp", "twice"], tmp_path, within_sample=True).to_numpy().tolist() == [
        [2, 4],
        [4, 8],
    ]
