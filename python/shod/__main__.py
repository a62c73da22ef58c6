"""The `shod` command, which is also `python -m shod`."""

import signal
import sys

from . import _native


def main() -> int:
    # The command has its own way to end on Ctrl-C.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["shod", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
