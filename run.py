#!/usr/bin/env python3
"""Set Relsite up in .venv and run it. `python3 run.py --help` lists the commands.

Any Python must be able to read this file, so that an old one gets a plain refusal. The rest is in `launcher`.
"""

import sys

if __name__ == "__main__":
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("Relsite needs Python 3.11 to 3.14; this is " + sys.version.split()[0] + ". Nothing was installed.")

    from launcher.main import main

    sys.exit(main(sys.argv[1:]))
