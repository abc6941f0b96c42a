"""A scenario's verdicts on the paper's claims, and the paper's own tables recomputed."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from irandsge.base.files import read_csv, write_csv
from irandsge.base.schema import Strict
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.study.claims.schema import Claim, scenarios_named
from irandsge.study.claims.verdicts import ClaimRow, claim_row
from irandsge.study.model_yaml import PublishedTable
from irandsge.study.scenarios import claims_in, variants_for

if TYPE_CHECKING:
    from irandsge.study.claims.measures import Measurer
    from irandsge.study.claims.probabilities import Probability

_COLUMNS = (*ClaimRow._fields, "probability", "prior_probability", "rests_on_prior")
_PUBLISHED_COLUMNS = ("table", "row", "value", "published_model", "published_data")


class Settings(Strict):
    claims: list[Claim]
    variants: dict[str, list[str]]
    tables: dict[str, PublishedTable]
    periods: int | None
    # Only if the scenario is estimated.
    seed: int | None


def jobs(planning: Planning) -> Iterator[Request]:
    """`paper` lists every claim, each judged in its home, and names the variants that rescue a failure."""
    for wildcards, model, scenario in planning.scenarios():
        name, about, scenarios = wildcards["scenario"], model.description, model.scenarios
        claims = list(about.claims) if name == "paper" else claims_in(name, scenarios, about.claims)
        variants = {each.id: variants_for(each, scenarios, claims) for each in claims if name == "paper"}
        needed = {name, *(row.scenario or name for table in about.tables.values() for row in table.rows)}
        for claim in claims:
            needed |= {
                *scenarios_named(claim),
                *([claim.home, *variants[claim.id]] if name == "paper" else []),
            }
        seed = planning.config.seed if scenario.estimated else None
        settings = Settings(
            claims=claims,
            variants=variants,
            tables={} if scenario.planner else about.tables,
            periods=about.periods,
            seed=seed,
        )
        own = dict.fromkeys(("sample", "summary", "priors"), [SCENARIO.format_map(wildcards)])
        uses = {"models": [f"{model.name}/{each}" for each in needed], **own}
        # Only an estimated scenario's claims are judged at every draw.
        yield Request(wildcards, settings, uses, light=not (scenario.estimated and claims))


def run(job: Job, out: Path) -> None:
    from irandsge.solve.stoch_simul import DEFAULT_PERIODS
    from irandsge.study.claims.measures import Measurer

    settings, models = Settings(**job.settings), {path.parent.name: path for path in job.files("models")}
    measurer = Measurer(lambda name: load_model(models[name]), settings.periods or DEFAULT_PERIODS)
    rows = [
        _verdict_row(job, claim, measurer, settings.variants.get(claim.id, [])) for claim in settings.claims
    ]
    chances = _probabilities(job, settings, measurer)
    cells = ((*row, *(chance or (None,) * 3)) for row, chance in zip(rows, chances, strict=True))
    write_csv(out / STAGE.outputs["claims"], _COLUMNS, cells)
    write_csv(
        out / STAGE.outputs["published"], _PUBLISHED_COLUMNS, list(_published_rows(job, settings, measurer))
    )


def _verdict_row(job: Job, claim: Claim, measurer: "Measurer", variants: list[str]) -> ClaimRow:
    from irandsge.study.claims.judge import judge

    try:
        return claim_row(claim, partial(judge, claim, measurer), Path(job.folder).name, variants)
    except UserError as error:
        raise error.within(f"claim {claim.id} of {job.subject}") from None


def _probabilities(job: Job, settings: Settings, measurer: "Measurer") -> list["Probability | None"]:
    from irandsge.study.claims.probabilities import claim_probabilities, prior_draws

    if settings.seed is None or not settings.claims:
        return [None] * len(settings.claims)
    estimated, structural = (
        load_model(job.file("priors"), for_estimation=True),
        load_model(Path(job.folder, "model.mod")),
    )
    known = structural.parameter_values | structural.shock_values
    sample = [
        {name: float(x) for name, x in row.items() if name in known} for row in read_csv(job.file("sample"))
    ]
    prior = [
        {name: draw[name] for name in sample[0]}
        for draw in prior_draws(estimated, len(sample), settings.seed)
    ]
    unlearned = {row["parameter"] for row in read_csv(job.file("summary")) if row["repeats_prior"] == "true"}
    return claim_probabilities(settings.claims, measurer, Path(job.folder).name, sample, prior, unlearned)


def _published_rows(job: Job, settings: Settings, measurer: "Measurer") -> Iterator[tuple[object, ...]]:
    for name, table in settings.tables.items():
        for index, row in enumerate(table.rows):
            try:
                value = float(measurer.measure(row, Path(job.folder).name)[0])
            except UserError as error:
                raise error.within(f"the table '{name}' of {job.subject}") from None
            yield name, index, value, row.published_model, row.published_data


STAGE = Stage(
    rule="judge_claims",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        "models": Some("solve.model"),
        "sample": Some("posterior.sample"),
        "summary": Some("posterior.summary"),
        "priors": Some("observe.model"),
    },
    outputs={"claims": "claims.csv", "published": "published.csv"},
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)
