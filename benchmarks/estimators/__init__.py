"""The estimators against SurPyval, reliability, lifelines and scipy: `python -m benchmarks.estimators`.

The first run installs the peers in build/peers, which needs the network. Both sides run there, in one process.
"""

import json
import os
import subprocess
import venv
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
REQUIREMENTS, ENVIRONMENT = ROOT / "benchmarks" / "requirements.txt", ROOT / "build" / "peers"
ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
HEADINGS = ("work", "Relsite", "against", "its time", "faster by", "goal")


@dataclass(frozen=True)
class Row:
    work: str
    seconds: float
    peer: str
    peer_seconds: float
    goal: float

    @property
    def ratio(self) -> float:
        return self.peer_seconds / self.seconds

    def cells(self) -> tuple[str, ...]:
        ours, theirs = (f"{float(f'{1000 * each:.3g}'):,g} ms" for each in (self.seconds, self.peer_seconds))
        verdict = "met" if self.ratio >= self.goal else "missed"
        return self.work, ours, self.peer, theirs, f"{self.ratio:,.1f}×", f"{self.goal:g}×, {verdict}"


def rows() -> list[Row]:
    """Takes about ten minutes. Raises CalledProcessError if no peer confirms one of our answers."""
    commands = ([str(_peers_python()), "-m", f"benchmarks.estimators.{name}"] for name in ("race", "more_race"))
    environment = os.environ | ONE_THREAD | {"MPLBACKEND": "Agg"}
    printed = (subprocess.check_output(command, cwd=ROOT, env=environment) for command in commands)
    return [Row(**each) for text in printed for each in json.loads(text)]


def table(found: list[Row]) -> str:
    lines = (HEADINGS, ("---",) * len(HEADINGS), *(row.cells() for row in found))
    return "\n".join(f"| {' | '.join(cells)} |" for cells in lines)


def _peers_python() -> Path:
    python = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    stamp, wanted = ENVIRONMENT / "installed", REQUIREMENTS.read_bytes() + (ROOT / "requirements.txt").read_bytes()
    if not stamp.exists() or stamp.read_bytes() != wanted:
        venv.create(ENVIRONMENT, with_pip=True)
        subprocess.run([python, "-m", "pip", "install", "--quiet", "-r", REQUIREMENTS], check=True)
        stamp.write_bytes(wanted)
    return python
