"""Rewrites the reference half of each model's page from its model.mod and model.yaml.

Run it after changing either file: python docs/models/update_pages.py
"""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

from irandsge.analyses.claims.compute import judge
from irandsge.analyses.claims.measures import Measurer
from irandsge.base.schema import Text
from irandsge.base.yaml_file import read_layer
from irandsge.modfile.load import load_model
from irandsge.modfile.model import Model
from irandsge.modfile.tex import equation_tex, expression_tex, name_tex
from irandsge.solve.policy.planner import find_steady_state
from irandsge.study.model_yaml import Description
from irandsge.study.scenarios import ResolvedScenario, resolve_scenarios, variants_for

PAGES = Path(__file__).parent
MODELS = PAGES.parents[1] / "workflow" / "models"
MARKER = "<!-- The rest of this page is written by docs/models/update_pages.py. -->\n"

Scenarios = Mapping[str, ResolvedScenario]


def current_page(name: str) -> str:
    """The page's own text down to the marker, and the reference sections as the files now give them."""
    file = MODELS / name / "model.mod"
    description = Description.model_validate(read_layer(file.with_suffix(".yaml")).content)
    scenarios = resolve_scenarios(description, (), [])
    models = {
        scenario: load_model(file, each.defines, each.parameters)
        for scenario, each in scenarios.items()
        if each.ratios == "paper"
    }
    sections = {
        "Scenarios": _scenarios(scenarios),
        "Claims": _claims(description, scenarios, Measurer(models.__getitem__)),
        "Equations": _equations(models),
        "Variables and shocks": _variables(models["paper"]),
        "Parameters": _parameters(models["paper"], description),
        "Priors": _priors(models["paper"], description),
    }
    written = (PAGES / f"{name}.md").read_text(encoding="utf-8").partition(MARKER)[0]
    return written + MARKER + "".join(f"\n## {title}\n\n{body}" for title, body in sections.items() if body)


def _scenarios(scenarios: Scenarios) -> str:
    rows = []
    for name, each in scenarios.items():
        settings = ", ".join(f"`{key}={value}`" for key, value in (each.defines | each.parameters).items())
        rows.append([f"`{name}`", each.ratios, settings, _english(each.note or each.title)])
    return _table(["Scenario", "Ratios", "Sets", "Meaning"], rows)


def _claims(description: Description, scenarios: Scenarios, measurer: Measurer) -> str:
    # Those that need data are in the page's own text.
    claims = [each for each in description.claims if scenarios[each.home].ratios == "paper"]
    if not claims:
        return ""
    rows = []
    for claim in claims:
        outcome = judge(claim, measurer, claim.home).outcome
        variants = variants_for(claim, scenarios, description.claims)
        differing = [f"`{each}`" for each in variants if judge(claim, measurer, each).outcome != outcome]
        statement = f"**{claim.statement.en}**" if claim.headline else claim.statement.en
        note = _english(claim.untestable or claim.note)
        rows.append([claim.id, statement, outcome, ", ".join(differing), note])
    table = _table(["", "Claim", "Outcome", "Reversed under", "Note"], rows)
    return f"Outcomes are at the published values. Headline claims are in bold.\n\n{table}"


def _equations(models: Mapping[str, Model]) -> str:
    def typeset(model: Model) -> list[tuple[str, str]]:
        return [(each.name, _math(equation_tex(model, each))) for each in model.equations]

    paper = models["paper"]
    shorthands = [
        ("Shorthand", _math(f"{name_tex(paper, name)} = {expression_tex(paper, value)}"))
        for name, value in paper.local_variables.items()
    ]
    baseline = typeset(paper)
    numbered = any(letter.isdigit() for name, _ in baseline for letter in name)
    text = "Numbers in a name are the paper's. " * numbered + "Terms dated after t are expectations.\n\n"
    text += _table(["Equation", ""], shorthands + baseline)

    users: dict[tuple[str, str], list[str]] = {}
    for scenario, model in models.items():
        for equation in typeset(model):
            if equation not in baseline:
                users.setdefault(equation, []).append(f"`{scenario}`")
    if users:
        text += "\nVariants put these in place of their counterparts above.\n\n"
        text += _table(
            ["Equation", "", "Scenarios"], [[*key, ", ".join(names)] for key, names in users.items()]
        )
    return text


def _variables(model: Model) -> str:
    steady = find_steady_state(model).named()
    rows = [
        [f"`{name}`", _math(each.tex), each.long_name, _number(steady.get(name, 0))]
        for name, each in (model.variables | model.shocks).items()
    ]
    return _table(["Name", "Symbol", "Meaning", "Steady state"], rows)


def _parameters(model: Model, description: Description) -> str:
    values = {**find_steady_state(model).parameters, **model.shock_values}
    rows = []
    for name in (*model.parameters, *model.shock_values):
        declared = model.parameters.get(name)
        symbol = [_math(declared.tex), declared.long_name] if declared else ["", "Size of the shock"]
        stated, ratio = description.parameters.get(name), description.ratios.get(name)
        origin = stated.origin + (", digits guessed" if stated.guess else "") if stated else "derived"
        note = _english(stated.note if stated else None)
        series = f"`{ratio.series}`" if ratio else ""
        rows.append([f"`{name}`", *symbol, _number(values[name]), origin, note, series])
    return _table(["Name", "Symbol", "Meaning", "Value", "Origin", "Note", "Series under `data`"], rows)


def _priors(model: Model, description: Description) -> str:
    rows = []
    for each in model.estimated:
        if each.prior:
            plausible = " to ".join(map(_number, description.plausible.get(each.name, ())))
            moments = [_number(value) for value in (each.prior.mean, each.prior.sd) if value is not None]
            rows.append([f"`{each.name}`", each.prior.family, *moments, plausible])
    return _table(["Parameter", "Family", "Mean", "S.d.", "Plausible range"], rows) if rows else ""


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Without the columns that are empty."""
    columns = [[title, "---", *cells] for title, *cells in zip(header, *rows, strict=True) if any(cells)]
    return "".join(f"| {' | '.join(row)} |\n" for row in zip(*columns, strict=True))


def _math(tex: str) -> str:
    # The backticks keep Markdown from reading the underscores and backslashes.
    return f"$`{tex}`$"


def _number(value: float) -> str:
    return f"{round(value, 12) + 0:.5g}"


def _english(text: Text | None) -> str:
    return text.en if text else ""


if __name__ == "__main__":
    for folder in sorted(MODELS.iterdir()):
        (PAGES / f"{folder.name}.md").write_text(current_page(folder.name), encoding="utf-8")
