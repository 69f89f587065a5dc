#!/usr/bin/env python3
"""Relsite's command line, for an environment that already has the libraries."""

import sys

from relsite.cli import main

if __name__ == "__main__":
    sys.exit(main())
