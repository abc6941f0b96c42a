"""A scenario's verdicts on the paper's claims, and the paper's own tables recomputed."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from irandsge.claim_probabilities import Probability, claim_probabilities, prior_draws
from irandsge.claim_schema import Claim
from irandsge.claims import judge
from irandsge.description import Table
from irandsge.errors import UserError
from irandsge.files import read_csv, write_csv
from irandsge.measures import Gauge
from irandsge.modfile.load import load_model
from irandsge.solve.run import DEFAULT_PERIODS
from irandsge.stages.job import Job
from irandsge.verdicts import ClaimRow, claim_row

_COLUMNS = (*ClaimRow._fields, "probability", "prior_probability", "rests_on_prior")


def run(job: Job, out: Path) -> None:
    folder = Path(job.folder)
    gauge = Gauge(
        lambda name: load_model(folder.parent / name / "model.mod"),
        job.settings["periods"] or DEFAULT_PERIODS,
    )
    claims = [Claim(**entry) for entry in job.settings["claims"]]
    rows = [_verdict_row(job, claim, gauge) for claim in claims]
    chances = (
        _probabilities(job, claims, gauge) if job.settings["estimated"] and claims else [None] * len(claims)
    )
    write_csv(
        out / "claims.csv",
        _COLUMNS,
        ((*row, *(chance or (None,) * 3)) for row, chance in zip(rows, chances, strict=True)),
    )
    header = ("table", "row", "value", "published_model", "published_data")
    write_csv(out / "published.csv", header, list(_published_rows(job, gauge)))


def _verdict_row(job: Job, claim: Claim, gauge: Gauge) -> ClaimRow:
    variants = job.settings["variants"].get(claim.id, [])
    try:
        return claim_row(claim, partial(judge, claim, gauge), Path(job.folder).name, variants)
    except UserError as error:
        raise error.within(f"claim {claim.id} of {job.subject}") from None


def _probabilities(job: Job, claims: Sequence[Claim], gauge: Gauge) -> list[Probability | None]:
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
    return claim_probabilities(claims, gauge, folder.name, sample, prior, unlearned)


def _published_rows(job: Job, gauge: Gauge) -> Iterator[tuple[object, ...]]:
    for name, entry in job.settings["tables"].items():
        for index, row in enumerate(Table(**entry).rows):
            try:
                value = float(gauge.measure(row, Path(job.folder).name)[0])
            except UserError as error:
                raise error.within(f"the table '{name}' of {job.subject}") from None
            yield name, index, value, row.published_model, row.published_data
