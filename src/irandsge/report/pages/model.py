"""What a model's page holds, in order."""

from collections.abc import Sequence

from irandsge.analyses.claims.show import probability_table
from irandsge.analyses.presentation import section_blocks
from irandsge.analyses.registry import declared
from irandsge.document.content import (
    Block,
    Chart,
    Equations,
    Messages,
    OnRequest,
    Page,
    Paragraph,
    Section,
    Table,
    is_empty,
    walk,
)
from irandsge.report.sections import diagnostics, posterior
from irandsge.report.sections.calibration import (
    calibration_table,
    scenario_table,
    steady_state_table,
    symbol_table,
)
from irandsge.report.sections.history import History
from irandsge.report.sections.regimes import regime_chart, turbulent_periods
from irandsge.report.sections.responses import declared_chart, overlay_sections, path_chart, shock_chart
from irandsge.report.sections.summary import summary
from irandsge.views.cautions import guessed_parameters, model_warnings, warnings_of
from irandsge.views.scenario import ModelResults, ScenarioResults
from irandsge.views.titles import titled


def model_page(model: ModelResults) -> Page:
    language, say = model.language, model.language.say
    drawn = path_chart("paths", model.main, model.variables)
    paths: list[Block] = [model_warnings(model, "paths"), drawn]
    responses, solving = _responses(model), model_warnings(model, "solution")
    # The warnings of the solver go with whichever of the two it made.
    (paths if all(map(is_empty, responses)) else responses).insert(0, solving)
    # The forecast is made unasked, and names its section unless the config asks for more.
    asked = {x.kind for x in declared().values() if x.section == "outlook" and not x.unasked_name}
    more = any(result.kind in asked for result in model.analyses.values())
    sections = [
        Section(
            say("analyses_from_data" if more else "forecast"), section_blocks(model, "outlook"), "outlook"
        ),
        Section(say("responses"), responses, "responses"),
        Section(drawn.title, paths, "paths"),
        Section(say("findings"), section_blocks(model, "findings"), "findings"),
        Section(say("welfare"), section_blocks(model, "welfare"), "welfare"),
        Section(say("analyses"), section_blocks(model, "analyses"), "analyses"),
        Section(say("moments"), section_blocks(model, "moments"), "moments"),
        Section(say("estimation"), _estimations(model), "estimation"),
        Section(say("fit_section"), section_blocks(model, "fit"), "fit"),
        Section(say("calibration"), _calibration(model), "calibration"),
        Section(say("equations"), _equations(model), "equations"),
    ]
    brief: list[Block] = [
        *summary(model),
        _where_warnings_are(model, sections),
        model_warnings(model, "other"),
    ]
    lead = [language.pick(model.description.get(key)) for key in ("question", "citation")]
    return Page(model.title, [Section(say("summary"), brief, "summary"), *sections], lead)


def _where_warnings_are(model: ModelResults, sections: Sequence[Section]) -> Paragraph:
    say, links = model.language.say, []
    for section in sections:
        boxes = (each for each in walk(section.blocks) if isinstance(each, Messages))
        if count := sum(len(each.items) for each in boxes if each.tone == "warning"):
            words = say("qualified", name=section.title, detail=count)
            links.append((words, f"#{section.anchor}"))
    return Paragraph(say("warnings_below") if links else "", links)


def _folded(block: Table | Chart) -> Section:
    return Section(block.title, [block], folded=True)


def _responses(model: ModelResults) -> list[Block]:
    figures = model.description.get("figures", {})
    charts = [declared_chart(model, name, figure) for name, figure in figures.items()]
    by_shock = [shock_chart(model.main, shock, model.variables) for shock in model.main[-1].listed_shocks()]
    overlays = overlay_sections(model)
    if not charts:
        return [Paragraph(model.paper.selection_note() if by_shock else ""), *by_shock, *overlays]
    return [*charts, Section(model.language.say("every_shock"), by_shock, folded=True), *overlays]


def _estimations(model: ModelResults) -> list[Block]:
    """The first estimated scenario is open, and the others are folded."""
    if not model.estimated:
        return []
    sections = [
        Section(each.title, _estimation(model, each), folded=index > 0)
        for index, each in enumerate(model.estimated)
    ]
    return [diagnostics.run_table(model.estimated), *sections]


def _estimation(model: ModelResults, scenario: ScenarioResults) -> list[Block]:
    say, suffix = model.language.say, f"_{scenario.name}"

    def own(*charts: Chart) -> list[Block]:
        return [titled(each, scenario.title * (len(model.estimated) > 1), model.language) for each in charts]

    decomposition, *history = own(*History(scenario, model.variables, suffix).charts())
    convergence = [
        posterior.convergence_table(scenario),
        *own(diagnostics.brooks_gelman_chart(scenario, f"brooks_gelman{suffix}")),
        OnRequest(lambda: own(*diagnostics.chain_charts(scenario, suffix))),
    ]
    moments = [
        diagnostics.posterior_moment_table(scenario, model.variables),
        diagnostics.posterior_variance_table(scenario, model.variables),
    ]
    return [
        warnings_of([scenario], "observables"),
        posterior.observables_table(scenario),
        warnings_of([scenario], "identification"),
        warnings_of([scenario], "estimates"),
        posterior.posterior_table(scenario),
        warnings_of([scenario], "sampling"),
        *own(*posterior.density_charts(scenario, f"densities{suffix}")),
        probability_table(model, scenario),
        turbulent_periods(scenario),
        *own(regime_chart(scenario, suffix)),
        decomposition,
        Section(say("history"), history, folded=True),
        Section(say("posterior_moments"), moments, folded=True),
        Section(say("diagnostics"), convergence, folded=True),
    ]


def _calibration(model: ModelResults) -> list[Block]:
    *others, chosen = model.main
    guessed, notes = guessed_parameters(model), model_warnings(model, "series")
    return [
        scenario_table(model),
        model_warnings(model, "calibration", [model.language.say("guesses", count=guessed)] * bool(guessed)),
        calibration_table(chosen),
        *(_folded(calibration_table(each)) for each in others),
        _folded(steady_state_table(model.main)),
        Section(notes.title, [Messages(notes.items, notes.tone)], folded=True),
    ]


def _equations(model: ModelResults) -> list[Block]:
    equations = model.paper.solution.get("equations", [])
    # An equation with no name tag is called by its number, which the list shows anyway.
    items = [
        (
            "" if each["name"] == f"equation {number}" else model.paper.symbols.equation(each["name"]),
            each["tex"],
        )
        for number, each in enumerate(equations, 1)
    ]
    notes = ["equations_note", *["equations_of_paper"] * model.paper.has_paper]
    note = Paragraph(" ".join(map(model.language.say, notes)))
    return [note, Equations(items), _folded(symbol_table(model.paper))] if items else []
