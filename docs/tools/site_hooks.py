"""What MkDocs needs beyond mkdocs.yml. The pages stay plain Markdown, which also reads well on its own.

Mathematics becomes MathML, which browsers draw without a script.
"""

import html
import re
import runpy
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

import irandsge

DOCS = Path(__file__).resolve().parents[1]
FONTS = DOCS.parent / "src/irandsge/document/figures/assets"
CONFIG_REFERENCE, PYTHON_REFERENCE = "reference/config.md", "reference/python.md"
MOST_USED = ("load", "Model", "Solution", "Posterior")
# The theme has one language for the whole site.
IN_PERSIAN = {
    '<html lang="en"': '<html lang="fa"',
    '<body dir="ltr"': '<body dir="rtl"',
    "Table of contents": "در این صفحه",
    "  Previous\n": "  قبلی\n",
    "  Next\n": "  بعدی\n",
}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the report's Persian font, so that no page asks the network for one."""
    for font in sorted(FONTS.iterdir()):
        files.append(File.generated(config, f"assets/fonts/{font.name}", abs_src_path=str(font)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.src_uri == CONFIG_REFERENCE:
        return runpy.run_path(str(DOCS / "tools/config_reference.py"))["current_page"]()
    if page.file.src_uri == PYTHON_REFERENCE:
        names = dict.fromkeys([*MOST_USED, *irandsge.__all__])
        return markdown + "".join(f"\n::: irandsge.{name}\n" for name in names)
    if _is_persian(page):
        # These turn the text round where the file is read as it is. Here the whole page is turned.
        markdown = re.sub(r'(?m)^(<div dir="rtl">|</div>)$', "", markdown)
    markdown = re.sub(r"(?ms)^```math\n(.*?)^```$", _displayed, markdown)
    folder = (DOCS / page.file.src_uri).parent
    return re.sub(r"\[([^]]+)]\((\.\./[^)#]*)[^)]*\)", lambda link: _within_site(link, folder), markdown)


def on_page_content(content: str, page: Page, **_: object) -> str:
    if page.file.src_uri == CONFIG_REFERENCE:
        # A whole path is too wide for the side bar, where its block stands above it anyway.
        for block in page.toc.items[0].children:
            for inner in block.children:
                inner.title = inner.title.replace(".NAME", "").partition(".")[2]
    return re.sub(r"\$<code>(.*?)</code>\$", lambda found: convert(html.unescape(found[1])), content)


def on_post_page(output: str, page: Page, **_: object) -> str:
    if _is_persian(page):
        for english, persian in IN_PERSIAN.items():
            output = output.replace(english, persian)
    return output


def _is_persian(page: Page) -> bool:
    return page.file.src_uri == "fa.md" or page.file.src_uri.startswith("fa/")


def _displayed(fence: re.Match[str]) -> str:
    return f'<div class="equation">{convert(fence[1], display="block")}</div>'


def _within_site(link: re.Match[str], folder: Path) -> str:
    """A link to source code, which the site lacks, becomes its words. A broken one is still reported."""
    target = (folder / link[2]).resolve()
    return link[1] if target.exists() and not target.is_relative_to(DOCS) else link[0]
