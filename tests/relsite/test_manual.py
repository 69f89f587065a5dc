import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.running import ROOT

PAGES = [*ROOT.glob("README*.md"), *(ROOT / "docs").glob("*.md"), *(ROOT / "benchmarks").rglob("*.md")]


@pytest.mark.skipif(not (shutil.which("curl") and shutil.which("sh")) and not os.environ.get("CI"), reason="needs curl")
def test_the_examples_of_the_api_run(installation, tmp_path):
    installation.serve("--demo")
    blocks = re.findall(r"(?s)```(sh|python)\n(.*?)```", (ROOT / "docs" / "api.md").read_text(encoding="utf-8"))
    token = installation.run(*re.search(r"run\.py (.*?) \|", blocks[0][1])[1].split()).stdout.split()[-1]
    environment = os.environ | {"TOKEN": token, "API": f"{installation.address}/api/v1", "no_proxy": "127.0.0.1"}
    printed = "".join(
        subprocess.check_output(
            ["sh", "-ec", code] if language == "sh" else [sys.executable, "-c", code],
            env=environment,
            cwd=tmp_path,
            text=True,
        )
        for language, code in blocks[1:]
    )
    assert re.search(r'(?s)"verdict":"optimum".*"created":1.*K_G 0\.9.*shape 1\.93', printed)
    assert installation.request("/api/v1/failure-cards/?number=50000009", token)[1]["count"] == 1


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings]


@pytest.mark.parametrize("term", ["censored", "truncation", "NHPP", "Crow-AMSAA", "ROCOF", "MCF", "B10", "frailty"])
def test_the_methods_can_be_found_by_their_usual_names(term):
    assert any(term in page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
