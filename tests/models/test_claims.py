"""Which of each paper's claims hold, and which variants change that."""

import re
from collections import Counter

import pytest

from irandsge.analyses.claims.compute import claim_row, judge, overall_verdict
from irandsge.study.scenarios import claims_in, variants_for
from tests.models.shipped import CASES, PAPERS, ROOT, description, measurer, scenarios

# Under the published values. A claim not listed holds.
FAILS = {
    "defence": "6 7 11",
    "oil_fund": "6 13 15 16",
    "bank_credit": "4 6 8a 9 10 11 12 13 14 15 16 18",
    "agriculture": "2 4 5 6 9 12 13 15 19 20 21 23 26",
    "monetary_regimes": "7 8 14 15 16a 17",
}
UNTESTABLE = {"defence": "9", "monetary_regimes": "18"}
NUMBERED = {"defence": 11, "oil_fund": 16, "bank_credit": 18, "agriculture": 26, "monetary_regimes": 18}

# The claims that a variant gains, and those it loses.
CHANGES = {
    ("defence", "literal"): ("6 11", "1 2 3 5 10"),
    ("defence", "literal_rial"): ("6 11", "2 5 10"),
    ("bank_credit", "public_capital"): ("12 13 15", ""),
    ("bank_credit", "money_finance"): ("4 11 12 13 14 15", "5 8b"),
    ("bank_credit", "rate_rule"): ("", "3"),
    ("bank_credit", "credit_ceiling"): ("8a 10", "7"),
    ("agriculture", "ces"): ("13", "10 14"),
    ("agriculture", "lop"): ("2 9 23", "3 18 22"),
    ("agriculture", "float"): ("12 21", ""),
    ("agriculture", "sticky"): ("9 12 19 20 21 23", "17 18 22 25"),
    ("agriculture", "lowpi"): ("19 23", "22"),
    ("agriculture", "zero"): ("9 19 23 26", "22"),
    ("agriculture", "cons_ces"): ("4 5 6 9 13", "10 14"),
    ("agriculture", "cons_lop"): ("4 5 6 9 23", "18 22"),
    ("monetary_regimes", "reserve_ratio"): ("7", "5"),
    ("monetary_regimes", "adjustment_cost"): ("7", ""),
    ("monetary_regimes", "money_growth_reserve_ratio"): ("14", "9 12 13"),
    ("monetary_regimes", "money_growth_adjustment_cost"): ("", "12"),
}


@pytest.mark.parametrize("name", PAPERS)
def test_every_numbered_claim_is_declared(name):
    claims = description(name).claims
    assert {int(claim.id.rstrip("abc")) for claim in claims} == set(range(1, NUMBERED[name] + 1))
    assert any(claim.headline for claim in claims)


@pytest.mark.parametrize("name", PAPERS)
def test_outcomes_under_the_published_values(name):
    outcomes = {
        claim.id: judge(claim, measurer(name), claim.home).outcome for claim in description(name).claims
    }
    expected = (
        dict.fromkeys(outcomes, "holds")
        | dict.fromkeys(FAILS[name].split(), "fails")
        | dict.fromkeys(UNTESTABLE.get(name, "").split(), "untestable")
    )
    assert outcomes == expected


@pytest.mark.parametrize(("name", "scenario"), [case for case in CASES if case[0] in PAPERS])
def test_what_a_variant_gains_and_loses(name, scenario):
    claims = claims_in(scenario, scenarios(name), description(name).claims)
    outcomes = {claim.id: judge(claim, measurer(name), scenario).outcome for claim in claims}
    failing = FAILS[name].split()
    gained = [each for each, outcome in outcomes.items() if outcome == "holds" and each in failing]
    lost = [each for each, outcome in outcomes.items() if outcome == "fails" and each not in failing]
    assert (" ".join(gained), " ".join(lost)) == CHANGES.get((name, scenario), ("", ""))


@pytest.mark.parametrize("name", PAPERS)
def test_the_readme_counts_the_verdicts_that_are_computed(name):
    claims = description(name).claims
    rows = [claim_row(x, measurer(name), "paper", variants_for(x, scenarios(name), claims)) for x in claims]
    counts = Counter(overall_verdict(row.outcome, row.holds_under) for row in rows)
    readme = (ROOT / "README.md").read_text("utf-8")
    assert "| Model | Hold | Only under a variant | Fail | Untestable |" in readme
    (printed,) = re.findall(rf"^\| \[.*\]\(docs/models/{name}\.md\) \|([ \d|]+)\|$", readme, re.MULTILINE)
    expected = [counts[each] for each in ("holds", "variant", "fails", "untestable")]
    assert [int(each) for each in printed.split("|")] == expected
