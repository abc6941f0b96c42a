"""The templates of the pages and of the Word file. Whatever is put into one is escaped."""

from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template

from irandsge.document import cells
from irandsge.document.formats.equations import to_mathml
from irandsge.document.wording.language import plain

_ENVIRONMENT = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_ENVIRONMENT.filters |= {"mathml": to_mathml, "plain": plain, "kind": lambda x: type(x).__name__, "id": id}
_ENVIRONMENT.globals["cells"] = cells


def template(name: str) -> Template:
    return _ENVIRONMENT.get_template(name)
