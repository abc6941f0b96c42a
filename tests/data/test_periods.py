from collections import Counter
from datetime import date, timedelta

import jdatetime
from hypothesis import given, settings
from hypothesis import strategies as st

from irandsge.data.periods import (
    gregorian_from_jalali,
    jalali_from_gregorian,
    parse_label,
    parse_period,
    period_label,
)

seeded = settings(derandomize=True, deadline=None, max_examples=60)
per_years = st.sampled_from([1, 4, 12])


@seeded
@given(st.integers(1900, 2100), st.integers(0, 11), per_years)
def test_a_gregorian_period_goes_to_the_jalali_one_with_most_of_its_days(year, month, per_year):
    index = year * per_year + month * per_year // 12
    days = (date(year, 1, 1) + timedelta(k) for k in range(366))
    inside = [day for day in days if day.year * per_year + (day.month - 1) * per_year // 12 == index]
    jalali = [jdatetime.date.fromgregorian(date=day) for day in inside]
    shared = Counter(day.year * per_year + (day.month - 1) * per_year // 12 for day in jalali)
    assert jalali_from_gregorian(index, per_year) == shared.most_common(1)[0][0]


@seeded
@given(st.integers(1250, 1499), st.integers(0, 11), per_years)
def test_periods_go_there_and_back(year, month, per_year):
    index = year * per_year + month * per_year // 12
    assert jalali_from_gregorian(gregorian_from_jalali(index, per_year), per_year) == index


@seeded
@given(st.integers(1900 * 12, 2100 * 12))
def test_converting_months_commutes_with_grouping_them_in_quarters(month):
    assert jalali_from_gregorian(month, 12) // 3 == jalali_from_gregorian(month // 3, 4)


@seeded
@given(st.integers(1250 * 4, 1499 * 4), st.sampled_from(["annual", "quarterly"]))
def test_labels_go_there_and_back_and_agree_with_the_readers(quarter, frequency):
    index = quarter if frequency == "quarterly" else quarter // 4
    assert parse_label(period_label(index, frequency)) == (index, frequency)
    assert parse_period(period_label(index, frequency)).ordinal == index
