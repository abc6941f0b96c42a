"""Holds every text of every page against the result files. A number that nothing accounts for is a fault."""

import re
from dataclasses import dataclass, field, replace

from irandsge.base.files import read_csv
from irandsge.document.cells import cell_text
from irandsge.document.content import (
    Chart,
    Equations,
    Messages,
    OnRequest,
    Paragraph,
    Section,
    Stack,
    Table,
    is_empty,
    walk,
)
from irandsge.document.wording.language import Language
from irandsge.report.pages.data import data_page
from irandsge.report.pages.front import front_page
from irandsge.report.pages.model import model_page
from irandsge.report.pages.oil import oil_page
from irandsge.views.scenario import ModelResults
from tests.report.printed import latest, sentences, tables
from tests.report.printed.files import Study
from tests.report.printed.matching import Said, cell_agrees, unexplained

ENGLISH = Language("en")


def pages_of(results, language):
    """By the model's name, or `front`, `oil page` and `data`."""
    names = sorted(each.parent.name for each in results.glob("*/description.json"))
    models = [ModelResults(results, name, language) for name in names]
    ranked = read_csv(results / "compare.csv") if (results / "compare.csv").is_file() else []
    return {each.name: with_all_charts(model_page(each)) for each in models} | {
        "front": front_page(results, models, language, ranked),
        "oil page": oil_page(models, language),
        "data": data_page(results, language),
    }


def with_all_charts(part):
    """A page or a section, with the charts that are drawn on request in their places."""
    blocks = []
    for block in part.blocks:
        if isinstance(block, OnRequest):
            blocks += block.charts()
        else:
            blocks.append(with_all_charts(block) if isinstance(block, Section) else block)
    return replace(part, blocks=blocks)


def words_of(block):
    """All that a block prints, apart from a table's headings and cells and a figure's ticks."""
    match block:
        case Section():
            return [block.title]
        case Paragraph():
            return [block.opening, block.text, *(words for words, _ in block.links)]
        case Messages():
            return [block.title, *block.items]
        case Equations():
            return [name for name, _ in block.items]
        case Table():
            return [block.title, *block.warnings, block.caption]
    found = [block.title, *block.warnings, block.caption]
    for panel in block.panels:
        found += [panel.title, panel.unit, panel.x_label]
        for layer in panel.layers:
            found += [part[0] for part in layer.parts] if isinstance(layer, Stack) else [layer.label]
    return found


@dataclass(frozen=True)
class Expected:
    """What a page may print: `anywhere`, in a figure or table by its name, and in a section by its key."""

    anywhere: list
    tables: dict
    blocks: dict = field(default_factory=dict)
    sections: dict = field(default_factory=dict)
    # The estimated scenarios whose marks may stand on it.
    estimated: list = field(default_factory=list)


def faults(results, pages=None):
    """Of the English pages."""
    study, pages = Study(results), pages or pages_of(results, ENGLISH)
    fixed = [*sentences.fixed_words(study), *sentences.notices(results / "data")]
    models = study.models.values()
    notices = {each: sentences.notices(each.path) for each in models}
    estimated = [scenario for each in models for scenario in each.estimated]
    expected = {
        each.name: Expected(
            [*fixed, *notices[each], *sentences.model_prose(each), *_warning_counts(pages[each.name])],
            tables.model_tables(each),
            sentences.model_blocks(each),
            {name: list(sentences.analysis(*own[1:])) for name, own in each.analyses.items()},
            each.estimated,
        )
        for each in models
    }
    available = sum(each["available"] for each in study.series.values())
    keys = {each: sentences.key_figure(each) for each in models}
    expected["front"] = Expected(
        [*fixed, Said("{} of {} series have data", available, len(study.series))],
        tables.front_tables(study),
        {
            f"key_{each.name}": list(sentences.shock_sizes(sentences.figure_scenarios(each, x), x["shock"]))
            for each, x in keys.items()
        },
        {f"model-{each.name}": [*notices[each], *sentences.in_brief(each)] for each in models},
        estimated,
    )
    scaling = [Said("oil revenue averages 10% above"), Said("oil revenue is 10% higher")]
    expected["oil page"] = Expected([*fixed, *scaling], tables.oil_tables(study), estimated=estimated)
    expected["data"] = Expected(
        [*fixed, *sentences.data_prose(study)], latest.data_tables(study), sentences.data_blocks(study)
    )
    return [
        f"{name}: {fault}"
        for name, page in pages.items()
        for fault in _faults(
            [Paragraph(x) for x in (page.title, *page.lead)] + [*page.blocks], expected[name]
        )
    ]


def _warning_counts(page):
    for section in page.blocks:
        boxes = [x for x in walk(section.blocks) if isinstance(x, Messages) and x.tone == "warning"]
        yield Said("{} ({})", section.title, sum(len(each.items) for each in boxes))


def _section_key(section):
    """Its anchor, or the name of the analysis whose figures and tables it holds."""
    names = (each.name for each in section.blocks if isinstance(each, Chart | Table))
    analyses = (re.fullmatch(r"analysis_(.+)_[a-z]+", name) for name in names)
    return section.anchor or next((found[1] for found in analyses if found), "")


def _faults(blocks, expected):
    shown = [each for each in blocks if not is_empty(each)]
    names = [each.name for each in shown if isinstance(each, Chart)]
    for block in shown:
        sayings, name = expected.anywhere, getattr(block, "name", type(block).__name__)
        if isinstance(block, Chart | Table):
            whole = _whole(block)
            part = Said(
                "({} of {})",
                [x for x in names if x.startswith(whole)].index(name) + 1 if name in names else 0,
                sum(bool(re.fullmatch(rf"{re.escape(whole)}(_\d+)?", x)) for x in names),
            )
            sayings = [*sayings, *expected.blocks.get(whole, []), part]
        for text in dict.fromkeys(words_of(block)):
            own = (
                [*sayings, *_marks(text, name, expected)]
                if text in getattr(block, "warnings", ())
                else sayings
            )
            if numbers := unexplained(text, own):
                yield f"{name}: nothing accounts for {' '.join(numbers)} in: {text}"
        if isinstance(block, Table):
            yield from (f"{name}: {each}" for each in _table_faults(block, expected))
        if isinstance(block, Section):
            within = [*sayings, *expected.sections.get(_section_key(block), [])]
            yield from _faults(block.blocks, replace(expected, anywhere=within))


def _whole(block):
    """The name of the first of the figures that one too large for a page was cut into."""
    return re.sub(r"_\d+$", "", block.name) if re.search(r"\(\d+ of \d+\)", block.title) else block.name


def _marks(text, name, expected):
    """Those of the scenario that the mark or its figure names, or else of any."""
    owners = [each for each in expected.estimated if each.model.title in text]
    alike = [each for each in expected.estimated if name.endswith(f"_{each.name}")]
    owners = [each for each in owners or expected.estimated if each.title in text] or owners or alike
    return [said for each in owners or expected.estimated for said in sentences.marks(each)]


def _headings(table):
    flat = [f"{each.group}: {each.title}" if each.group else each.title for each in table.columns]
    return [f"{flat[i - 1]} / {x}" if x.endswith("90% interval") else x for i, x in enumerate(flat)]


def _table_faults(table, expected):
    if table.name not in expected.tables:
        yield "no check covers this table"
        return
    candidates, headings, before = list(expected.tables[table.name]), _headings(table), None
    for heading in (x for x in headings if not any(x in each for each in candidates)):
        if unexplained(heading, expected.anywhere):
            yield f"nothing accounts for the heading {heading}"
    for cells in table.rows:
        printed = {x: cell_text(cell, ENGLISH) for x, cell in zip(headings, cells, strict=True)}
        open_to = [each for each in candidates if each.get("after", before) is before]
        wrong, before = _nearest(printed, open_to, expected.anywhere)
        candidates = [each for each in candidates if each is not before]
        if wrong:
            yield f"in the row {list(printed.values())[:2]}: {'; '.join(wrong)}"


def _nearest(printed, candidates, sayings):
    """The row of the files that is most like a printed one, and first how they differ."""
    stray = {heading for heading, text in printed.items() if unexplained(text, sayings)}
    best = ["the files have no such row"] * (len(printed) + 1), None
    for row in candidates:
        wrong = [
            f"'{heading}' is {text!r}, not {row.get(heading, 'covered')!r}"
            for heading, text in printed.items()
            if (not cell_agrees(row[heading], text, sayings) if heading in row else heading in stray)
        ]
        best = min(best, (wrong, row), key=lambda each: len(each[0]))
        if not wrong:
            break
    return best
