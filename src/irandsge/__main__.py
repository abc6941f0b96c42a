"""The `irandsge` program: the command line, made to end quietly at Ctrl-C."""

import gc
import os
import signal
import sys
from typing import Any


def main() -> int:
    interrupts = []

    def interrupt(number: int, frame: object) -> None:
        interrupts.append(number)
        raise KeyboardInterrupt

    def swallowed(details: Any) -> None:
        # In a callback of the compiler an exception is printed and ignored.
        if interrupts:
            os._exit(130)
        sys.__unraisablehook__(details)

    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, interrupt)
    sys.unraisablehook = swallowed
    try:
        from irandsge import cli

        return cli.main()
    except BaseException:
        # An interrupted import can surface as any kind of error.
        if interrupts:
            return 130
        raise
    finally:
        # Spares the interpreter a last collection over all of scipy's objects.
        gc.freeze()


if __name__ == "__main__":
    sys.exit(main())
