"""The `coccinella` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Carries out the command on the command line, and exits with its status."""
    # Python would wait for the command to end before it acted on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_native.command_line(sys.argv[1:]))


if __name__ == "__main__":
    main()
