"""Writes study_e52f73d.tar.xz. Run it from the checkout's root, with that commit's `src` first on PYTHONPATH.

The archive holds SIMULATED series after `snakemake estimate`, with the tickets. The scenario `data`
names its filter, `unnamed` does not, and `gapped` lacks a quarter.
"""

import shutil
import tarfile
import tempfile
from pathlib import Path

import numpy as np
from scipy import signal

from tests.release.make_stored_study import anonymous
from tests.workflow.harness import SHORT_CHAINS, Study

ARCHIVE = Path(__file__).with_name("study_e52f73d.tar.xz")
MODEL = """\
var y (long_name='Output'); varexo e; parameters rho;
rho = 0.5;
model; log(y) = rho * log(y(-1)) + e; end;
steady_state_model; y = 1; end;
shocks; var e; stderr 0.01; end;
estimated_params; rho, beta_pdf, 0.5, 0.2; stderr e, inv_gamma_pdf, 0.01, 0.01; end;
"""
CONFIG = f"""\
seed: 7
estimation: {SHORT_CHAINS}
report: {{languages: [en]}}
data:
  series:
    whole: {{measure: flow, sources: [{{file: output.csv, series: whole}}]}}
    broken: {{measure: flow, sources: [{{file: output.csv, series: broken}}]}}
models:
  ar:
    file: ar.mod
    observables:
      output: {{series: whole, variable: y, detrend: growth}}
    scenarios:
      unnamed: {{observables: {{output: {{series: whole, variable: y}}}}}}
      gapped: {{observables: {{output: {{series: broken, variable: y, detrend: growth}}}}}}
    estimate: [data, unnamed, gapped]
"""


def main() -> None:
    values = 100 * np.exp(signal.lfilter([0.01], [1, -0.7], np.random.default_rng(0).standard_normal(32)))
    rows = [
        f"{1390 + t // 4}Q{t % 4 + 1},{x:.4f},{'' if t == 20 else f'{x:.4f}'}\n" for t, x in enumerate(values)
    ]
    files = {"output.csv": "period,whole,broken\n" + "".join(rows), "ar.mod": MODEL, "config.yaml": CONFIG}
    with tempfile.TemporaryDirectory() as scratch:
        study = Study.create(Path(scratch, "study"))
        for name, text in files.items():
            (study.folder / name).write_text(text)
        study.run("estimate")
        # These name the machine's paths, or are large and have no bearing.
        for unwanted in (".snakemake", "data", "docs", "workflow/models", "results/logs", "results/.cache"):
            shutil.rmtree(study.folder / unwanted, ignore_errors=True)
        with tarfile.open(ARCHIVE, "w:xz") as archive:
            archive.add(study.folder, "study", filter=anonymous)


if __name__ == "__main__":
    main()
