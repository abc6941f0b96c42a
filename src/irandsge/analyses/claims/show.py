"""Which of the papers' findings and tables reproduce: for one model, and across them."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import filterfalse
from typing import Literal

from irandsge.analyses.claims.settings import overall_verdict
from irandsge.document.cells import fixed, given
from irandsge.document.content import Badge, Block, Cell, Column, Paragraph, Section, Table
from irandsge.document.wording.language import Language
from irandsge.results.tables import flag, value
from irandsge.views.scenario import ModelResults, ScenarioResults, marks_of

PERSIAN_PARTS = dict(zip("abcdefgh", ("الف", "ب", "پ", "ت", "ث", "ج", "چ", "ح"), strict=True))
TONES: dict[str, Literal["good", "mixed", "bad", "neutral"]] = {
    "holds": "good",
    "variant": "mixed",
    "fails": "bad",
    "untestable": "neutral",
}


@dataclass(frozen=True)
class Finding:
    id: str
    # Starred if it is a headline.
    number: str
    statement: str
    headline: bool
    verdict: str
    value: float | None
    home: ScenarioResults
    holds_under: list[ScenarioResults]
    note: str


def blocks(model: ModelResults) -> list[Block]:
    """Return the findings' part of a model's page."""
    by_scenario = findings_by_scenario(model)
    folded = Section(by_scenario.title, [by_scenario], folded=True)
    return [Paragraph(findings_sentence(model)), findings_table(model), folded]


def _number(claim: str, language: Language) -> str:
    """Return a claim's number as the language writes it: in Persian, `6a` is ۶-الف."""
    parts = re.fullmatch("([0-9]+)([a-h]?)", claim)
    if not (parts and language.persian):
        return language.name(claim)
    return language.digits(parts[1]) + (f"-{PERSIAN_PARTS[parts[2]]}" if parts[2] else "")


def read_findings(model: ModelResults) -> list[Finding]:
    """Return every claim, judged in the scenario that it is about, from the file under `paper`."""
    language, findings = model.language, []
    declared = {each["id"]: each for each in model.description.get("claims", [])}
    for row in model.paper.files.table("claims.csv").rows:
        claim, headline = declared.get(row["id"], {}), flag(row, "headline")
        variants = [model.scenarios[name] for name in row.get("holds_under", "").split()]
        notes = (language.pick(claim.get(key)) for key in ("untestable", "note"))
        findings.append(
            Finding(
                id=row["id"],
                number=_number(row["id"], language) + "*" * headline,
                statement=language.pick(claim.get("statement"), row["statement"]),
                headline=headline,
                verdict=overall_verdict(row["outcome"], row.get("holds_under", "")),
                value=value(row, "value"),
                home=model.scenarios[row.get("scenario") or "paper"],
                holds_under=variants,
                note=" ".join(filter(None, notes)),
            )
        )
    return findings


def _are_checks(model: ModelResults) -> bool:
    """Return whether the claims are checks on the estimates of a model that has no paper."""
    return not model.paper.has_paper and all(x.home is not model.paper for x in read_findings(model))


def _first_cells(finding: Finding, verdict: str, language: Language) -> list[Cell]:
    """Return what every list of findings starts with: the number, the statement and a verdict."""
    badge = Badge(language.term("verdict", verdict), TONES.get(verdict, "neutral"))
    return [finding.number, finding.statement, badge]


def _first_columns(language: Language, verdict: str) -> list[Column]:
    say = language.say
    return [Column(say("number"), "short"), Column(say("finding"), "prose"), Column(verdict, "short")]


def _marks(findings: Sequence[Finding]) -> list[str]:
    return marks_of(list(dict.fromkeys(x for each in findings for x in (each.home, *each.holds_under))))


def _marks_across(models: Sequence[ModelResults], language: Language) -> list[str]:
    papers = filterfalse(_are_checks, models)
    marks = ((model, mark) for model in papers for mark in _marks(read_findings(model)))
    return [language.say("about", subject=model.title, message=mark) for model, mark in marks]


def findings_sentence(model: ModelResults, in_full: bool = True) -> str:
    findings, say = read_findings(model), model.language.say
    if not findings:
        return ""
    counts, headlines = Counter(x.verdict for x in findings), [x.verdict for x in findings if x.headline]
    count = "findings_count_headlines" if headlines else "findings_count"
    sentence = say(
        "own_checks_count" if _are_checks(model) else count,
        holds=counts["holds"],
        total=len(findings),
        headline_holds=headlines.count("holds"),
        headlines=len(headlines),
    )
    rest = [say(f"rest_{name}", count=counts[name]) for name in TONES if name != "holds" and counts[name]]
    more = say("findings_rest", rest=model.language.join(rest))
    return f"{sentence} {more}" if rest and in_full else sentence


def findings_table(model: ModelResults) -> Table:
    language, say, findings = model.language, model.language.say, read_findings(model)
    rows: list[list[Cell]] = []
    for finding in findings:
        home = "" if finding.home is model.paper else say("judged_under", scenario=finding.home.title)
        variants = language.join(variant.title for variant in finding.holds_under)
        remarks = filter(None, (home, variants and say("holds_under", scenarios=variants), finding.note))
        number = fixed(finding.value, 0) if finding.value and finding.value.is_integer() else finding.value
        rows.append([*_first_cells(finding, finding.verdict, language), number, " ".join(remarks)])
    columns = [*_first_columns(language, say("verdict")), Column(say("value")), Column(say("flags"), "prose")]
    title, caption = say("findings_title"), f"{say('headline_caption')} {say('findings_caption')}"
    if _are_checks(model):
        title, caption = say("own_checks_title"), say("findings_caption")
    return Table("claims", title, columns, rows, caption, _marks(findings)).without_empty_columns()


def probability_table(model: ModelResults, scenario: ScenarioResults) -> Table:
    """Return each finding's prior and posterior probability in an estimated scenario."""
    language, say = model.language, model.language.say
    judged = scenario.files.table("claims.csv").groups("id")
    rows: list[list[Cell]] = [
        [
            *_first_cells(finding, row["outcome"], language),
            *(fixed(value(row, name), 2) for name in ("prior_probability", "probability")),
            say("rests_on_prior") if flag(row, "rests_on_prior") else "",
        ]
        for finding in read_findings(model)
        for row in judged.get(finding.id, [])
        if row.get("probability")
    ]
    columns = _first_columns(language, say("at_point_estimate"))
    columns += [Column(say(each), group=say("probability")) for each in ("prior", "posterior")]
    columns += [Column(say("flags"), "short")]
    title = say("probabilities_of", scenario=scenario.title)
    caption = f"{say('headline_caption')} {say('probabilities_caption')}"
    table = Table(f"claim_probabilities_{scenario.name}", title, columns, rows, caption, scenario.marks)
    return table.without_empty_columns()


def findings_by_scenario(model: ModelResults) -> Table:
    """Return a row for each scenario, with the numbers of the findings that hold and fail in it."""
    language, say = model.language, model.language.say
    numbers = {each.id: each.number for each in read_findings(model)}
    outcomes = ("holds", "fails", "untestable")
    judged: dict[ScenarioResults, dict[str, str]] = {each: {} for each in model.scenarios.values()}
    for scenario in model.scenarios.values():
        for row in scenario.files.table("claims.csv").rows:
            judged[model.scenarios[row.get("scenario") or scenario.name]][row["id"]] = row["outcome"]
    rows = [
        [scenario.title, *(language.join(numbers[x] for x in numbers if own.get(x) == y) for y in outcomes)]
        for scenario, own in judged.items()
        if own
    ]
    columns = [Column(say("scenario"), "label"), *(Column(say(f"verdict_{x}"), "label") for x in outcomes)]
    marks = marks_of([scenario for scenario, own in judged.items() if own])
    table = Table("claims_by_scenario", say("by_scenario"), columns, rows, say("headline_caption"), marks)
    return table.without_empty_columns()


def tally_table(models: Sequence[ModelResults], language: Language) -> Table:
    """Return the front page's count of each paper's findings by verdict."""
    say = language.say
    rows: list[list[Cell]] = []
    for model in filterfalse(_are_checks, models):
        if findings := read_findings(model):
            headlines = [each.verdict for each in findings if each.headline]
            counts = Counter(each.verdict for each in findings)
            share = say("count_of", count=headlines.count("holds"), total=len(headlines))
            rows.append([model.title, *(counts[name] for name in TONES), share if headlines else ""])
    columns = [Column(say("paper"), "label")]
    columns += [Column(say(f"verdict_{name}"), group=say("findings")) for name in TONES]
    columns += [Column(say("headlines_holding"))]
    marks = _marks_across(models, language)
    return Table("claims_tally", say("tally_title"), columns, rows, say("tally_caption"), marks)


def all_findings_table(models: Sequence[ModelResults], language: Language) -> Table:
    say = language.say
    rows: list[list[Cell]] = []
    for model in filterfalse(_are_checks, models):
        for finding in read_findings(model):
            variants = language.join(variant.title for variant in finding.holds_under)
            rows.append([model.title, *_first_cells(finding, finding.verdict, language), variants])
    columns = [Column(say("paper"), "heading"), *_first_columns(language, say("verdict"))]
    columns += [Column(say("variant"), "label")]
    title, marks = say("all_findings"), _marks_across(models, language)
    return Table("claims", title, columns, rows, say("headline_caption"), marks).without_empty_columns()


def published_table(model: ModelResults, name: str) -> Table:
    """Return a table that the paper prints, beside the same figures recomputed in the main scenarios."""
    language, say, declared = model.language, model.language.say, model.description["tables"][name]
    recomputed = [each.files.table("published.csv").groups("table", "row") for each in model.main]
    rows: list[list[Cell]] = [
        [
            language.pick(row["label"]),
            *(value(each.get((name, str(index)), [{}])[0], "value") for each in recomputed),
            given(row["published_model"]),
            given(row["published_data"]),
        ]
        for index, row in enumerate(declared["rows"])
    ]
    columns = [Column("", "label"), *(Column(each.title, group=say("recomputed")) for each in model.main)]
    columns += [Column(say(each), group=say("published")) for each in ("model", "data")]
    title, note = language.pick(declared["title"]), language.pick(declared["note"])
    table = Table(f"published_{name}", title, columns, rows, note, marks_of(model.main))
    return table.without_empty_columns()
