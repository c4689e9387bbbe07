"""The ``ps2c`` command, which is also ``python -m ps2c``."""

import signal
import sys

from ps2c import _core


def main() -> None:
    """Runs the command line, and exits."""
    # Python would only note a Ctrl-C, and act on it once the command had ended.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.command(sys.argv))


if __name__ == "__main__":
    main()
