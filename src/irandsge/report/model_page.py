"""What a model's page holds, in order."""

from irandsge.report.calibration import calibration_table, scenario_table, steady_state_table
from irandsge.report.cautions import model_notes, model_warnings
from irandsge.report.content import Block, Equations, Messages, Page, Paragraph, Section
from irandsge.report.moments import comparison_table, theoretical_table, variance_table
from irandsge.report.posterior import convergence_table, density_charts, observables_table, posterior_table
from irandsge.report.responses import active_shocks, declared_chart, path_chart, shock_chart
from irandsge.report.scenario import ModelResults, Scenario


def model_page(model: ModelResults) -> Page:
    language, say = model.language, model.language.say
    blocks: list[Block] = [
        Messages(model_warnings(model)),
        Section(say("notes"), [Messages(model_notes(model), "note")], folded=True),
        Section(say("responses"), _responses(model), "responses"),
        Section(say("paths"), [path_chart("paths", model.main, model.variables)], "paths"),
        Section(say("moments"), _moments(model), "moments"),
        Section(say("estimation"), [_estimation(each) for each in model.estimated], "estimation"),
        Section(say("calibration"), _calibration(model), "calibration"),
        Section(say("equations"), _equations(model), "equations"),
    ]
    lead = [language.pick(model.description.get(key)) for key in ("question", "citation")]
    return Page(model.title, blocks, lead)


def _responses(model: ModelResults) -> list[Block]:
    figures = model.description.get("figures", {})
    declared = [declared_chart(model, name, figure) for name, figure in figures.items()]
    by_shock = [shock_chart(model.main, shock, model.variables) for shock in active_shocks(model.main[-1])]
    if not declared:
        return [Paragraph(model.paper.selection_note() if by_shock else ""), *by_shock]
    return [*declared, Section(model.language.say("every_shock"), by_shock, folded=True)]


def _moments(model: ModelResults) -> list[Block]:
    return [
        comparison_table(model),
        theoretical_table(model.main, model.variables),
        *(variance_table(each, model.variables) for each in model.main),
    ]


def _estimation(scenario: Scenario) -> Section:
    blocks: list[Block] = [
        observables_table(scenario),
        posterior_table(scenario),
        *density_charts(scenario, f"densities_{scenario.name}"),
        convergence_table(scenario),
    ]
    return Section(scenario.title, blocks)


def _calibration(model: ModelResults) -> list[Block]:
    *others, chosen = model.main
    return [
        scenario_table(model),
        calibration_table(chosen),
        *(Section(table.title, [table], folded=True) for table in map(calibration_table, others)),
        Section(model.language.say("steady_state"), [steady_state_table(model.main)], folded=True),
    ]


def _equations(model: ModelResults) -> list[Block]:
    language = model.language
    items = [(language.pick(each["name"]), each["tex"]) for each in model.paper.solution.get("equations", [])]
    return [Paragraph(language.say("equations_note")), Equations(items)]
