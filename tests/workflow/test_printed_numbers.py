"""The checks of the report's numbers, on results that the workflow itself wrote."""

import pytest

from tests.report.printed.audit import faults


@pytest.mark.xdist_group("tiny_study")
def test_every_number_of_a_bare_models_report_equals_its_result_file(tiny_finished):
    assert faults(tiny_finished.results) == []


@pytest.mark.system
@pytest.mark.xdist_group("small_study")
def test_every_number_of_a_described_studys_report_equals_its_result_file(finished):
    assert faults(finished.results) == []
