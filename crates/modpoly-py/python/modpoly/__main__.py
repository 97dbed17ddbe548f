"""The ``modpoly`` command."""

import signal
import sys

from . import _native


def main() -> int:
    """Run the command on the arguments of the process, and return its exit status."""
    # Python's own handler would only note a Ctrl-C until the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["modpoly", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
