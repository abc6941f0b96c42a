"""The warning about a measurement error, against the table that stands under it."""

import numpy as np
import pytest

from irandsge.analyses.fit.checks import ErrorShare, _share, check_notices
from irandsge.analyses.fit.show import error_table
from irandsge.base.files import write_csv
from tests.report.test_content import read, texts


@pytest.mark.parametrize(
    ("figures", "warned", "shares"), [(4, "40", ["", "40.0"]), (20, "38", ["38.0", "40.0"])]
)
def test_the_warning_gives_the_first_share_that_the_table_prints(results, figures, warned, shares):
    # The error's variance is 0.4 and the signal's 0.6. Twenty figures of 1 and -1 have a variance of 20/19.
    found = _share("obs_y", np.resize([1.0, -1.0], figures), np.full(3, 0.4), np.full(3, 0.6))
    write_csv(results / "oil/data/measurement_errors.csv", ErrorShare._fields, [found])
    (row,), (warning,) = texts(error_table(read(results).estimated[0])), check_notices([], [found])
    assert ([row[3], row[-1]], warning["args"]["share"]) == (shares, warned)
