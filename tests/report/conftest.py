import pytest

from irandsge.report.render import render_data, render_index, render_model
from tests.report.sample import write_results

MODELS = ("oil", "bare")


@pytest.fixture
def results(tmp_path):
    return write_results(tmp_path / "results")


@pytest.fixture(scope="session")
def report(tmp_path_factory):
    """The whole report, of chains that have not converged and that repeat their priors."""
    results = write_results(tmp_path_factory.mktemp("results"), converged=False, repeats_prior=True)
    for language, out in (("en", results / "report"), ("fa", results / "report" / "fa")):
        for model in MODELS:
            render_model(results, model, language, out / model)
        render_data(results, language, out / "data")
        render_index(results, MODELS, language, out)
    return results / "report"
