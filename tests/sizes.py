"""How long a sweep is. `make test` runs the small size, and `make test FULL=1` and CI the full one."""

import os

FULL = bool(os.environ.get("RELKIT_FULL_TESTS"))


def size(small, full):
    return full if FULL else small
