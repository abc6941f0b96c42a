"""Has no jobs: `series` writes the checks. It goes when the pages no longer name it."""

from irandsge.stages.runtime.stage import Stage

STAGE = Stage(
    rule="check_series", topic="data", folder="results/data", jobs=lambda _: [], run=lambda job, out: None
)
