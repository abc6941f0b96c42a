"""One likelihood against Dynare's, on the same file, data and parameters, and on ten times the sample.

python -m benchmarks.likelihood [--study FOLDER] [--only NAME] [--equations 700]
"""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.posteriors import (
    options_of,
    points_near_calibration,
    posteriors,
    seconds_each,
    simulated,
    time_evaluation,
)
from benchmarks.ring import ring_model
from irandsge.estimate.problem import Problem

RING_ESTIMATION = """
estimated_params;
sigma, gamma_pdf, 2, 0.3; nu, gamma_pdf, 1, 0.2; trade, beta_pdf, 0.1, 0.03;
stderr e0, inv_gamma_pdf, 0.01, 0.01;
end;
varobs y0 y1 y2 y3 y4 y5 y6;
estimation(datafile='simulated.csv', order=1);
"""


def with_longer_sample(problem: Problem) -> str:
    """The data ten times over, so that the gaps keep their share."""
    points, longer = points_near_calibration(problem, 10), problem.with_data(np.tile(problem.data, (10, 1)))
    once = seconds_each(problem.log_posterior, points)
    gradient, ten = (seconds_each(each, points) for each in (problem.with_gradient, longer.log_posterior))
    return f"{gradient / once:.1f} times as long with its gradient, {ten / once:.1f} on ten times the sample"


def main(folder: Path) -> None:
    parser = options_of(__doc__)
    parser.add_argument("--equations", type=int, nargs="*", default=[700])
    options = parser.parse_args()
    for name, problem in posteriors(options, folder):
        print(f"{name}: {time_evaluation(problem)}\n    {with_longer_sample(problem)}", flush=True)
    for equations in options.equations:
        ring = simulated(ring_model(equations) + RING_ESTIMATION, 7, 200, folder)
        print(f"{equations} equations, simulated data: {time_evaluation(ring, 3, 3)}", flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
