import pytest

from irandsge.analyses.claims.compute import ClaimRow, claim_row, verdicts_across
from irandsge.analyses.claims.measures import Measurer
from irandsge.analyses.claims.settings import Claim
from irandsge.base.files import read_csv, write_csv
from tests.study.fixtures import autoregression

PERSISTENCE = {"paper": 0.5, "fast": 0.2, "slow": 0.8, "slower": 0.9}
VARIANTS = ["fast", "slow", "slower"]


@pytest.fixture
def measurer(tmp_path):
    """In period 2, x is up by 10 * rho percent."""
    return Measurer(lambda scenario: autoregression(tmp_path, rho=PERSISTENCE[scenario]))


def row_of(measurer, scenario, variants=(), **keys):
    claim = Claim(**{"id": 1, "statement": "A claim", "shock": "e", "variable": "x", "periods": 2, **keys})
    return claim_row(claim, measurer, scenario, variants)


@pytest.mark.parametrize(
    ("keys", "outcome", "holds_under", "verdict"),
    [
        ({"above": 4}, "holds", "", "holds"),
        ({"above": 7}, "fails", "slow slower", "variant"),
        ({"below": 3}, "fails", "fast", "variant"),
        ({"above": 9.5}, "fails", "", "fails"),
        ({"above": 7, "untestable": "No size is given."}, "untestable", "", "untestable"),
    ],
)
def test_only_variants_in_which_a_failed_claim_holds_rescue_it(
    measurer, tmp_path, keys, outcome, holds_under, verdict
):
    row = row_of(measurer, "paper", VARIANTS, **keys)
    assert row[:7] == ("1", "A claim", outcome, pytest.approx(5), False, "paper", holds_under)
    write_csv(tmp_path / "claims.csv", ClaimRow._fields, [row])
    across = verdicts_across({"ar": read_csv(tmp_path / "claims.csv")})
    assert list(across) == [("ar", "1", "A claim", "false", verdict, holds_under)]


@pytest.mark.parametrize(("asked", "judged", "value"), [("paper", "slow", 8), ("slower", "slower", 9)])
def test_the_papers_file_judges_a_claim_in_its_home(measurer, asked, judged, value):
    row = row_of(measurer, asked, above=7, home="slow")
    assert (row.scenario, row.outcome, row.value) == (judged, "holds", pytest.approx(value))
