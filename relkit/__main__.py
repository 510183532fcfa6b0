"""`python -m relkit` is the `relkit` command, for when the command is not on the PATH."""

import sys

from relkit.course.cli import main

if __name__ == "__main__":
    sys.exit(main())
