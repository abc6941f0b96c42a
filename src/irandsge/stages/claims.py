"""A scenario's verdicts on the paper's claims, and the paper's own tables recomputed."""

from collections.abc import Iterator
from pathlib import Path

from irandsge.analyses.claims.settings import FROM_DATA, Claim, PublishedTable, needs_data, scenarios_named
from irandsge.base.files import read_csv, write_csv
from irandsge.base.schema import Strict
from irandsge.modfile.load import load_model
from irandsge.stages.runtime.job import Job
from irandsge.stages.runtime.stage import SCENARIO, Planning, Request, Some, Stage
from irandsge.study.scenarios import claims_in, variants_for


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
        subjects = [f"{model.name}/{each}" for each in needed]
        uses = {"models": subjects, "tables": subjects if any(map(needs_data, claims)) else [], **own}
        # Only an estimated scenario's claims are judged at every draw.
        yield Request(wildcards, settings, uses, light=not (scenario.estimated and claims))


def run(job: Job, out: Path) -> None:
    from irandsge.analyses.claims import compute
    from irandsge.analyses.claims.measures import Measurer
    from irandsge.solve.stoch_simul import DEFAULT_PERIODS

    settings, models = Settings(**job.settings), {path.parent.name: path for path in job.files("models")}
    stored = {(path.parents[1].name, path.stem): path for path in job.files("tables")}
    measurer = Measurer(
        lambda name: load_model(models[name]),
        settings.periods or DEFAULT_PERIODS,
        lambda name, table: read_csv(stored[name, table]) if (name, table) in stored else (),
    )
    scenario, sample = Path(job.folder).name, None
    if settings.seed is not None and settings.claims:
        tables = read_csv(job.file("sample")), read_csv(job.file("summary"))
        estimated = load_model(job.file("priors"), for_estimation=True)
        sample = compute.read_sample(*tables, load_model(models[scenario]), estimated, settings.seed)
    rows = compute.claim_rows(settings.claims, measurer, job.subject, settings.variants, sample)
    write_csv(out / STAGE.outputs["claims"], compute.ClaimRow._fields, rows)
    published = compute.published_rows(settings.tables, measurer, job.subject)
    write_csv(out / STAGE.outputs["published"], compute.PUBLISHED_COLUMNS, published)


STAGE = Stage(
    rule="judge_claims",
    topic="solve",
    subject=SCENARIO,
    folder=f"results/{SCENARIO}",
    inputs={
        "models": Some("solve.model"),
        "sample": Some("posterior.sample"),
        "summary": Some("posterior.summary"),
        "tables": Some(*(f"posterior.{table}" for table in ("observed", *FROM_DATA.values()))),
        "priors": Some("observe.model"),
    },
    outputs={"claims": "claims.csv", "published": "published.csv"},
    targets=("all", "solve"),
    heavy=True,
    jobs=jobs,
    run=run,
)
