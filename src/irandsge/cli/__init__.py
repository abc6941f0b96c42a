"""The `irandsge` command. A subcommand imports only what it needs, after the number of threads is set."""

import io
import os
import sys
from collections.abc import Sequence

from irandsge.base.display import showing_progress
from irandsge.base.home import make_caches_writable
from irandsge.base.threads import use_one_thread
from irandsge.cli.parser import parse
from irandsge.errors import UserError, describe_os_error


def main(arguments: Sequence[str] | None = None) -> int:
    use_one_thread()
    make_caches_writable()
    # Windows gives a pipe or a file an encoding without Persian letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8")
    try:
        parsed = parse(sys.argv[1:] if arguments is None else arguments)
        with showing_progress():
            parsed.run(parsed)
    except UserError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:  # as under `| head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        print(f"Error: {describe_os_error(error)}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0
