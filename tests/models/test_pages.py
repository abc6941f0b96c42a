import pytest

from docs.models.update_pages import PAGES, current_page
from tests.models.shipped import MODELS


@pytest.mark.parametrize("name", MODELS)
def test_page_says_what_the_model_files_say(name):
    page = (PAGES / f"{name}.md").read_text(encoding="utf-8")
    assert page == current_page(name), "run python docs/models/update_pages.py"
