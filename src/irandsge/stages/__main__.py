"""Runs one job: `python -m irandsge.stages TICKET`."""

import os
import signal
import sys

if __name__ == "__main__":
    # Files appear whole or not at all, so Ctrl-C may simply end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    from irandsge._core.threads import use_one_thread
    from irandsge.stages.runtime.runner import run_ticket

    use_one_thread()
    exit_code = run_ticket(sys.argv[1])
    sys.stdout.flush()
    sys.stderr.flush()
    # Unloading scipy and numba takes as long as a small job.
    os._exit(exit_code)
