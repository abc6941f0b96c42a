"""One thread a process: our matrices are too small to gain from more, and sums then have one order."""

import os


def use_one_thread() -> None:
    """Call before numpy is imported."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS"):
        os.environ[name] = "1"
