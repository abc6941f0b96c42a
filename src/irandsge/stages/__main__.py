"""Runs one job: `python -m irandsge.stages TICKET`. With `--serve`, it runs those that the workflow sends."""

import os
import signal
import sys

if __name__ == "__main__":
    # Files appear whole or not at all, so Ctrl-C may simply end the process.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    from irandsge.base.threads import use_one_thread

    use_one_thread()
    if sys.argv[1] == "--serve":
        from irandsge.stages.runtime.pool import serve

        exit_code = serve()
    else:
        from irandsge.base.display import showing_progress
        from irandsge.stages.runtime.runner import run_ticket

        # Other jobs may be writing to the same terminal.
        with showing_progress(live=False):
            exit_code = run_ticket(sys.argv[1])
    sys.stdout.flush()
    sys.stderr.flush()
    # Unloading scipy and numba takes as long as a small job.
    os._exit(exit_code)
