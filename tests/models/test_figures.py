"""Figures from a separate implementation of each paper in Dynare, made before these files were written.

The stored references show that our solver agrees with Dynare on our files; these show that the files say
what they should. Each figure is text, and must be met to its last digit.
"""

from decimal import Decimal

import pytest

from irandsge.analyses.claims.settings import Measure
from tests.models.shipped import description, measurer, solution


def rounds_to(text):
    return pytest.approx(float(text), abs=0.5 * 10 ** Decimal(text).as_tuple().exponent)


def pairs(text):
    words = text.split()
    return list(zip(words[::2], words[1::2], strict=True))


STEADY_STATES = {
    "defence": "m 0.3276 x 0.0676 fm 0.2179 yd 1.0279 chi 0.2793 wedge 1.3217 om_fr 0.01616 a1 0.0657 "
    "a2 0.1946 other 0.0397 kf 0.0731",
    "oil_fund": "yp 0.5720 yg 0.1582 lg 0.2167 kp 4.0117 kg 0.7886 ipa 0.1645 ip 0.0178 ig 0.0543 ige 0.0339 "
    "ndf 0.9779 f 0.1467 nd 4.5348 m 3.7342 r 0.05988 pi 1.0464 PIMI 0.625 psi_l 0.4285 Ap 0.3671 Ag 0.3153 "
    "ta -0.18605",
    "bank_credit": "rh 0.05152 q 1.00533 phi 0.5608 delta 0.03389 psiL 0.4780 nu 0.09125 deltab 0.06969 "
    "gdp 15.0165 c/gdp 0.5321 tax/gdp 0.0492",
    "agriculture": "c 0.697 inv_na+inv_ag 0.143 s*M 0.303 s*OIL 0.253 z_ag 2.25 y_ag/(y_ag+y_na) 0.31",
    "monetary_regimes": "rr 0.1465 rd 0.0546 rl 0.0640 ri 0.0512 s 0.0128 k 11.74 l 0.8565 mc 0.9113 "
    "mb 0.2234 b 0.2678 omega 0.2503 z 0.0953 zeta 0.950 c 0.6553 imp 0.0721 n 0.9537 A 0.3653 "
    "chi 1.714e-4 t 0.0672",
}

LARGEST_ROOTS = {
    "defence": 0.969,
    "oil_fund": 0.989,
    "bank_credit": 0.971,
    "agriculture": 0.954,
    "monetary_regimes": 0.976,
}

# The shock's size and the unit of a response, where a row below does not give its own.
USUAL = {
    "defence": {"size": 0.01},
    "oil_fund": {"unit": "level"},
    "bank_credit": {"size": 0.1},
    "agriculture": {"size": 0.01},
    "monetary_regimes": {"size": 0.01},
}
POINTS = {"unit": "points"}

# Model, scenario, shock, then "variable@period figure" pairs, where the period is 1 unless given.
RESPONSES = [
    ("defence", "paper", "eps_oil", "gD 0.542 gD@2 0.219 gD@3 0.080 gD@4 0.020 gD@5 -0.007", {}),
    ("defence", "paper", "eps_oil", "shD 0.061 shD@2 -0.114 y 0.242 c -0.069", {}),
    ("defence", "paper", "eps_s", "gD 0.348 gD@8 0.139 gnD -0.072", {}),
    ("defence", "paper", "eps_o", "gD 0.008", {}),
    ("defence", "paper", "eps_T", "gD 0.600 gD@2 0.000", {}),
    ("defence", "paper", "eps_yf", "gD 0.017", {}),
    ("defence", "paper", "eps_rmb", "gD 0.009", {}),
    ("defence", "literal", "eps_oil", "gD -0.287", {}),
    ("defence", "literal", "eps_s", "gD -1.683", {}),
    ("defence", "literal", "eps_T", "gD -2.900", {}),
    ("oil_fund", "paper", "e_oil", "c 0.0023 c@16 0.0030 yno -0.0006 gc 0.0263 ig 0.0097 ige 0.0044", {}),
    ("oil_fund", "paper", "e_oil", "ndf@5 0.0197 f@5 0.00295 kp@12 0.019 yp -0.0005 yp@19 0.0032", {}),
    ("oil_fund", "paper", "e_oil", "pi -0.0041", {}),
    ("oil_fund", "inefficiency_20", "e_oil", "ige 0.0061", {}),
    ("oil_fund", "inefficiency_60", "e_oil", "ige 0.0035", {}),
    ("bank_credit", "paper", "e_g", "gdp 0.98 L 2.23 pi 0.32 pi@3 -0.15 i -1.03 d 0.58 d@2 -0.93", {}),
    ("bank_credit", "paper", "e_g", "b 0.51 b@2 -0.87 b@3 -0.67 b@4 -0.26 b@12 -0.0395 c -0.03", {}),
    ("bank_credit", "paper", "e_g", "gdp@40 -0.020 k@20 -0.07 i@8 -0.03", {}),
    ("bank_credit", "paper", "e_g", "rh 0.004", POINTS),
    ("bank_credit", "public_capital", "e_g", "gdp@40 0.011 k@20 -0.04 b@12 0.023", {}),
    ("bank_credit", "money_finance", "e_g", "pi 1.66 i 3.165 c 0.08 gdp@40 0.032 k@20 0.12 b@12 0.055", {}),
    ("bank_credit", "credit_ceiling", "e_g", "i -1.69 b -0.37", {}),
    ("bank_credit", "credit_ceiling", "e_g", "eta 0.95", POINTS),
    ("agriculture", "paper", "eps_b", "c_tag 0.094 c_ag -0.057 c_mag 0.530 p_tag 0.053 p_ag 0.081", {}),
    ("agriculture", "paper", "eps_b", "y_ag -0.191 l_ag -0.325 w_ag 0.215 inv_ag -1.218 x_ag -0.118", {}),
    ("agriculture", "paper", "eps_m", "y_ag -0.072 l_ag -0.112 inv_ag -0.336 x_ag 0.020 w_ag 0.045", {}),
    ("agriculture", "paper", "eps_m", "p_tag 0.012 c_tag -0.077", {}),
    ("agriculture", "paper", "eps_l", "l_ag 0.174 w_ag -0.094 inv_ag 0.096 y_ag 0.101 x_ag 0.078", {}),
    ("agriculture", "paper", "eps_l", "c_tag 0.014 p_tag -0.002", {}),
    ("agriculture", "cons_ces", "eps_b", "y_ag 0.081 l_ag 0.126 w_ag -0.015", {}),
    ("agriculture", "cons_lop", "eps_b", "x_ag -2.5", {}),
    ("agriculture", "float", "eps_m", "x_ag -0.078", {}),
    ("agriculture", "float", "eps_l", "x_ag -0.004", {}),
    ("agriculture", "lowpi", "eps_l", "inv_ag -0.104 inv_ag@3 0.186", {}),
    ("monetary_regimes", "paper", "eps_pol", "y -0.22 l -1.23 w -0.85 n -0.38 c -0.014 imp -0.50", {}),
    ("monetary_regimes", "paper", "eps_pol", "mb -0.32 rmb -0.68 di -0.10 pi -0.36 pi@2 -0.12 pi@3 0.01", {}),
    ("monetary_regimes", "paper", "eps_pol", "rreal 0.002 rl -0.15 rd -0.13 ri -0.15", POINTS),
    ("monetary_regimes", "reserve_ratio", "eps_pol", "rl 0.27", POINTS),
    ("monetary_regimes", "reserve_ratio", "eps_pol", "mb 1.36", {}),
    ("monetary_regimes", "adjustment_cost", "eps_pol", "rl 0.06", POINTS),
    ("monetary_regimes", "money_growth", "eps_pol", "rmb 0.41 mb 0.02 l 1.00 n 0.31 y 0.18 y@2 0.04", {}),
    ("monetary_regimes", "money_growth", "eps_pol", "c@2 0.013 imp@2 0.65 d 0.63 d@2 -0.13 d@3 -0.325", {}),
    ("monetary_regimes", "money_growth", "eps_pol", "pi 0.38 pi@4 -0.02", {}),
    ("monetary_regimes", "money_growth", "eps_pol", "rl 0.26", POINTS),
    ("monetary_regimes", "money_growth_reserve_ratio", "eps_pol", "rl -1.15", POINTS),
    ("monetary_regimes", "money_growth_reserve_ratio", "eps_pol", "mb -1.86", {}),
]

SIZED_SHOCKS = {"of": "std", "unit": "relative", "shock": ["e_g", "e_mp", "e_z"]}
MOMENTS = [
    ("defence", {"of": "std", "unit": "relative"}, "y 0.165 c 0.179 i 0.289 e 0.488 gD 0.378 pi 0.087"),
    ("oil_fund", {"of": "std", "unit": "level"}, "yoil 0.0788 yno 0.2145 c 0.0679 gc 0.0492"),
    ("bank_credit", SIZED_SHOCKS, "gdp 0.0472 c 0.0226 i 0.1275 g 0.0614 d 0.1423 b 0.1245"),
    (
        "bank_credit",
        SIZED_SHOCKS | {"hp_filter": 1600},
        "gdp 0.0394 c 0.0044 i 0.1144 g 0.0580 d 0.1251 b 0.1131",
    ),
    (
        "agriculture",
        {"of": "autocorrelation", "hp_filter": 100},
        "y 0.45 y_ag 0.50 OIL 0.21 g 0.29 l_ag 0.42 M 0.31 pi 0.33",
    ),
]


def measured(name, scenario="paper", **keys):
    (value,) = measurer(name).measure(Measure(**keys), scenario)
    return value


@pytest.mark.parametrize("name", STEADY_STATES)
def test_steady_state(name):
    for expression, figure in pairs(STEADY_STATES[name]):
        assert measured(name, of="steady_state", variable=expression) == rounds_to(figure), expression


@pytest.mark.parametrize("name", LARGEST_ROOTS)
def test_largest_stable_root(name):
    assert round(solution(name).largest_stable_root, 3) == LARGEST_ROOTS[name]


@pytest.mark.parametrize(("name", "scenario", "shock", "figures", "keys"), RESPONSES)
def test_responses(name, scenario, shock, figures, keys):
    for dated, figure in pairs(figures):
        variable, _, period = dated.partition("@")
        value = measured(
            name, scenario, shock=shock, variable=variable, periods=int(period or 1), **USUAL[name] | keys
        )
        assert value == rounds_to(figure), dated


@pytest.mark.parametrize(("name", "keys", "figures"), MOMENTS)
def test_moments(name, keys, figures):
    for variable, figure in pairs(figures):
        assert measured(name, variable=variable, **keys) == rounds_to(figure), variable


def test_oil_fund_published_moments_are_table_3_over_its_means():
    rows = {(row.of, *row.variable): row for row in description("oil_fund").tables["moments"].rows}
    published = [moment for moment in description("oil_fund").moments.values() if moment.published_data]
    assert len(published) == 4
    for moment in published:
        std, mean = rows["std", moment.variable], rows["steady_state", moment.variable]
        assert moment.published_data["std"] == round(std.published_data / mean.published_data, 4)
        assert moment.published_model["std"] == round(std.published_model / mean.published_model, 4)
