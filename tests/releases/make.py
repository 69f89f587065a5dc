"""Keep this release's backup for later releases to restore: `.venv/bin/python -m tests.releases.make`.

It holds a small simulated fleet, and the JSON file beside it the figures that this release gives for that fleet.
"""

import json
import sys
import tempfile
from pathlib import Path

from relsite import __version__
from tests.running import Installation

FOLDER = Path(__file__).parent
LOAD = """
from datetime import date
from fleet.demo import storage, truth
from fleet.models import FailureCard
storage.load(24, [*truth.MODELS[:2], truth.DEMO_MODELS[-1]], last_day=date(2025, 12, 31), with_remedies=True)
first, second = FailureCard.objects.order_by("id")[:2]
first.delete()
second.excluded_reason = "a simulated mistake"
second.save()
"""
FILES = {
    "codes.csv": "fault_code,description,component\n102,Тонкий гребінь,wheelset",
    "cards.csv": "number,detected_at,fault_code,restoration_hours\nSIM-G1-001,2025-12-30 08:30,102,2.5",
    "months.csv": "number,detected_month,fault_code,fault_code_2\nSIM-W5-001,2025-11,102,107",
    "prices.csv": "year,index\n2016,100\n2025,180",
    "groups.csv": "number,group,joined_on\nSIM-G1-001,Leased,2020-01-01",
}
COUNTED = [
    *["wagon-models", "components", "fault-codes", "wagons", "readings", "planned-repairs", "idle-periods"],
    *["price-indices", "group-members", "claims", "corrective-actions", "modifications", "wheel-measurements"],
]
SAVED = {"study": "indicators", "inputs": {"model": "SIM-G1"}, "title": "A simulated result", "conclusion": "Kept."}
INDICATORS = ("wagons", "failures", "run_km", "hours", "flow_per_km", "mtbf_km", "mttr_hours", "k_g", "k_tv", "k_v")
QUESTIONS = {
    **{f"{route}/": ("count",) for route in (*COUNTED, "failure-cards", "failure-cards/deleted", "past-imports")},
    **{
        f"analysis/indicators/?from=2016-01-01&to=2025-12-31{model}": INDICATORS
        for model in ("", "&model=SIM-G1", "&model=SIM-G1&component=wheelset", "&model=SIM-W5", "&group=Leased")
    },
    "saved-results/1/": ("title", "conclusion", "result"),
}


def main():
    backup = FOLDER / f"{__version__}.zip"
    if backup.exists():
        sys.exit(f"{backup} exists. A released version's backup is never made again.")
    with tempfile.TemporaryDirectory() as folder, Installation(Path(folder, "home")) as installation:
        installation.environment["RELSITE_TIME_ZONE"] = "UTC"
        installation.serve()
        for name, content in FILES.items():
            Path(folder, name).write_text(content, encoding="utf-8")

        def run(*command):
            done = installation.run(*command)
            assert done.returncode == 0, done.stdout + done.stderr

        run("shell", "-c", LOAD)
        run("import", *FILES)
        token, expected = installation.token(), {}
        assert installation.request("/api/v1/saved-results/", token, SAVED)[0] == 201
        run("backup", backup)
        for question, fields in QUESTIONS.items():
            answer = installation.request(f"/api/v1/{question}", token)[1]
            expected[question] = {field: answer[field] for field in fields}
    backup.with_suffix(".json").write_text(json.dumps(expected, indent=1) + "\n")


if __name__ == "__main__":
    main()
