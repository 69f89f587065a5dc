"""Relsite's speed, as Markdown tables. Every fleet is simulated from a fixed seed, and every answer is checked."""

import argparse
import importlib
import os
import platform
import sys
from pathlib import Path

import psutil

from benchmarks import estimators
from benchmarks.folder import data_folder

SITE_PARTS = ("studies", "counters", "strategy", "cached", "pages", "imports", "crowd", "warm", "busy", "memory")
PARTS, SIZES = ("estimators", *SITE_PARTS), ("depot", "tenfold", "railway")


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS, help="default: all")
    parser.add_argument(
        "--sizes", nargs="+", choices=(*SIZES, "many_models"), default=SIZES, help="default: the first three"
    )
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the simulated fleets here for the next run")
    return parser.parse_args()


def main() -> None:
    options, memory = arguments(), psutil.virtual_memory().total / 2**30
    print(f"{os.cpu_count()} cores, {memory:.0f} GB, {platform.platform()}, Python {platform.python_version()}")
    if "estimators" in options.parts:
        print(f"\n## Estimators\n\n{estimators.table(estimators.rows())}", flush=True)
    if parts := [part for part in SITE_PARTS if part in options.parts]:
        with data_folder(options.keep):
            from benchmarks.site import fleets

            sizes = [size for size in fleets.SIZES if size.name in options.sizes]
            fleets.prepare(sizes)
            for part in parts:
                importlib.import_module(f"benchmarks.site.{part}").report(sizes)
                sys.stdout.flush()


main()
