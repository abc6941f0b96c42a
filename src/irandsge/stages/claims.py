"""A scenario's verdicts on the paper's claims, and the paper's own tables recomputed."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from irandsge._core.files import read_csv, write_csv
from irandsge.errors import UserError
from irandsge.modfile.load import load_model
from irandsge.solve.stoch_simul import DEFAULT_PERIODS
from irandsge.stages.runtime.job import Job
from irandsge.study.claims.judge import judge
from irandsge.study.claims.measures import Measurer
from irandsge.study.claims.probabilities import Probability, claim_probabilities, prior_draws
from irandsge.study.claims.schema import Claim
from irandsge.study.claims.verdicts import ClaimRow, claim_row
from irandsge.study.model_yaml import PublishedTable

_COLUMNS = (*ClaimRow._fields, "probability", "prior_probability", "rests_on_prior")


def run(job: Job, out: Path) -> None:
    folder = Path(job.folder)
    measurer = Measurer(
        lambda name: load_model(folder.parent / name / "model.mod"),
        job.settings["periods"] or DEFAULT_PERIODS,
    )
    claims = [Claim(**entry) for entry in job.settings["claims"]]
    rows = [_verdict_row(job, claim, measurer) for claim in claims]
    chances = (
        _probabilities(job, claims, measurer)
        if job.settings["estimated"] and claims
        else [None] * len(claims)
    )
    write_csv(
        out / "claims.csv",
        _COLUMNS,
        ((*row, *(chance or (None,) * 3)) for row, chance in zip(rows, chances, strict=True)),
    )
    header = ("table", "row", "value", "published_model", "published_data")
    write_csv(out / "published.csv", header, list(_published_rows(job, measurer)))


def _verdict_row(job: Job, claim: Claim, measurer: Measurer) -> ClaimRow:
    variants = job.settings["variants"].get(claim.id, [])
    try:
        return claim_row(claim, partial(judge, claim, measurer), Path(job.folder).name, variants)
    except UserError as error:
        raise error.within(f"claim {claim.id} of {job.subject}") from None


def _probabilities(job: Job, claims: Sequence[Claim], measurer: Measurer) -> list[Probability | None]:
    folder = Path(job.folder)
    model = load_model(folder / "inputs/estimation.mod", for_estimation=True)
    structural = load_model(folder / "model.mod")
    known = structural.parameter_values | structural.shock_values
    sample = [
        {name: float(value) for name, value in row.items() if name in known}
        for row in read_csv(folder / "posterior/sample.csv")
    ]
    prior = [
        {name: draw[name] for name in sample[0]}
        for draw in prior_draws(model, len(sample), job.settings["seed"])
    ]
    unlearned = {
        row["parameter"]
        for row in read_csv(folder / "posterior/summary.csv")
        if row.get("repeats_prior") == "true"
    }
    return claim_probabilities(claims, measurer, folder.name, sample, prior, unlearned)


def _published_rows(job: Job, measurer: Measurer) -> Iterator[tuple[object, ...]]:
    for name, entry in job.settings["tables"].items():
        for index, row in enumerate(PublishedTable(**entry).rows):
            try:
                value = float(measurer.measure(row, Path(job.folder).name)[0])
            except UserError as error:
                raise error.within(f"the table '{name}' of {job.subject}") from None
            yield name, index, value, row.published_model, row.published_data
