"""Long leads and lags are solved up to a stated limit."""

import pytest

from irandsge.errors import UserError
from tests.solve.models import load, small, solve


@pytest.mark.parametrize(
    ("terms", "count"), [("y(-999)", 998), ("y(+999)", 998), ("y(-250) + 0.01*z(+250)", 498)]
)
def test_perturbation_names_its_limit(terms, count, tmp_path):
    model = load(tmp_path, small("y z", f"y = 0.5*y(-1) + e + 0.01*{terms};\nz = y;"))
    with pytest.raises(UserError, match=f"add {count} variables .* limit for perturbation is 400"):
        solve(model)


def test_a_path_may_have_longer_ones(tmp_path):
    rest = "shocks; var e; periods 1; values 1; end; simul(periods=502);"
    path = solve(load(tmp_path, small("y", "y = e + 0.5*y(-500);", rest=rest))).path["y"]
    assert path[path != 0].to_dict() == pytest.approx({1: 1, 501: 0.5})
