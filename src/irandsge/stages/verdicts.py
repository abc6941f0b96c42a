"""One table across the papers: what holds, what holds only under a variant, and what fails."""

from pathlib import Path

from irandsge.files import read_csv, write_csv
from irandsge.stages.job import Job


def run(job: Job, out: Path) -> None:
    rows = [
        (
            model,
            row["id"],
            row["statement"],
            row["headline"],
            "variant" if row["holds_under"] else row["outcome"],
            row["holds_under"],
        )
        for model, file in zip(job.settings["models"], job.inputs, strict=False)
        for row in read_csv(Path(file))
    ]
    write_csv(out / "claims.csv", ("model", "id", "statement", "headline", "verdict", "holds_under"), rows)
