"""Builds, serves, tests and benchmarks OpenNest. It needs only Python 3.11 or later, and sets up the rest.

python build.py serve [--port N] [--no-browser]   builds the page and opens it
python build.py site                              writes the static site to dist/
python build.py test [PYTEST ARGUMENTS]           every check; with arguments, only those tests
python build.py bench [NAME...]                   runs benchmarks/NAME.py, or all
"""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("OpenNest needs Python 3.11 or later.")
    if len(sys.argv) < 2 or sys.argv[1] not in ("serve", "site", "test", "bench"):
        sys.exit(__doc__)

    from builder.environment import run_task

    run_task(*sys.argv[1:])
