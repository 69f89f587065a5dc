"""Generated requests, valid and not, to every route of the API. FUZZ_EXAMPLES=100 makes it a long search."""

import json
import os
import subprocess
import sys

EXAMPLES = os.environ.get("FUZZ_EXAMPLES")
CHECKS = "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance"
LOAD = "from datetime import date; from fleet.demo import storage; storage.load(24, last_day=date(2025, 12, 31))"
# A made-up name or id would stop at a 404 or a 400, short of the code worth trying.
KNOWN = {
    "model": {"type": "string", "enum": ["SIM-G1", "SIM-T2"]},
    "number": {"type": "string", "enum": ["SIM-G1-001", "SIM-T2-001"]},
    "component": {"type": "string", "enum": ["wheelset", "brake"]},
    "id": {"type": "integer", "minimum": 1, "maximum": 30},
}


def aim_at_the_records(schema):
    for operations in schema["paths"].values():
        for operation in operations.values():
            for parameter in operation.get("parameters", []):
                parameter["schema"] = KNOWN.get(parameter["name"], parameter["schema"])
    for name, body in schema["components"]["schemas"].items():
        if name.endswith("Request") and "detected_at" in body.get("properties", {}):
            body["properties"]["number"] = KNOWN["number"]
    return schema


def test_no_request_gets_a_500_or_an_answer_that_breaks_the_schema(installation, tmp_path):
    installation.serve()
    assert installation.run("shell", "-c", LOAD).returncode == 0
    token = installation.token()
    schema = aim_at_the_records(installation.request("/api/v1/schema/?format=json", token)[1])
    (tmp_path / "schema.json").write_text(json.dumps(schema))
    options = {
        "--url": installation.address,
        "--header": f"Authorization: Token {token}",
        "--checks": CHECKS,
        "--phases": "coverage,fuzzing" if EXAMPLES else "fuzzing",
        "--max-examples": EXAMPLES or "4",
        "--seed": "1",
        "--generation-database": "none",
        "--suppress-health-check": "all",
        "--request-timeout": "60",
        "--warnings": "off",
    }
    command = [sys.executable, "-m", "schemathesis.cli", "run", "schema.json", "--no-shrink", "--no-color"]
    done = subprocess.run(
        command + [f"{name}={value}" for name, value in options.items()],
        cwd=tmp_path,
        env=os.environ | {"NO_PROXY": "127.0.0.1", "PYTHONIOENCODING": "utf-8"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    print(done.stdout, done.stderr, installation.output)
    assert done.returncode == 0
    assert f"Tested: {sum(map(len, schema['paths'].values()))}\n" in done.stdout
    assert "Traceback" not in installation.output
