"""What MkDocs needs beyond mkdocs.yml. The pages stay plain Markdown, which also reads well on its own."""

import html
import re
import runpy
from pathlib import Path

from latex2mathml.converter import convert
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files
from mkdocs.structure.pages import Page

DOCS = Path(__file__).resolve().parents[1]
FONTS = DOCS.parent / "src/irandsge/report/figures/assets"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    """Add the report's Persian font, so that no page asks the network for one."""
    for font in sorted(FONTS.iterdir()):
        files.append(File.generated(config, f"assets/fonts/{font.name}", abs_src_path=str(font)))
    return files


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    if page.file.src_uri == "reference/config.md":
        return runpy.run_path(str(DOCS / "tools/config_reference.py"))["current_page"]()
    if is_persian(page):
        # These turn the text round where the file is read as it is. Here the whole page is turned.
        markdown = re.sub(r'(?m)^(<div dir="rtl">|</div>)$', "", markdown)
    folder = (DOCS / page.file.src_uri).parent
    return re.sub(r"\[([^]]+)]\((\.\./[^)#]*)[^)]*\)", lambda link: _within_site(link, folder), markdown)


def on_page_content(content: str, **_: object) -> str:
    """Set the mathematics as MathML, which browsers draw without a script."""
    content = re.sub(r"\$<code>(.*?)</code>\$", lambda found: _math(found[1], "inline"), content)
    fenced = r'<div class="language-math[^>]*><pre>(?:<span></span>)?<code>(.*?)</code></pre></div>'
    return re.sub(fenced, lambda found: _math(found[1], "block"), content, flags=re.DOTALL)


def on_post_page(output: str, page: Page, **_: object) -> str:
    if not is_persian(page):
        return output
    output = output.replace('<html lang="en"', '<html lang="fa"', 1)
    return output.replace('<body dir="ltr"', '<body dir="rtl"', 1)


def is_persian(page: Page) -> bool:
    return page.file.src_uri == "fa.md" or page.file.src_uri.startswith("fa/")


def _within_site(link: re.Match[str], folder: Path) -> str:
    """A link to source code, which the site lacks, becomes its words. A broken one is still reported."""
    target = (folder / link[2]).resolve()
    return link[1] if target.exists() and not target.is_relative_to(DOCS) else link[0]


def _math(tex: str, display: str) -> str:
    return f'<span class="math-{display}">{convert(html.unescape(tex), display=display)}</span>'
