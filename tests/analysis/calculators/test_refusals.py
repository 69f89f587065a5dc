from functools import reduce

import pytest

ONE = {"rate": 1}
TEST = {"n": 3, "failures": [10, 20]}


def nested(levels):
    return reduce(lambda inner, _: {"type": "series", "parts": [inner]}, range(levels), ONE)


@pytest.mark.parametrize(
    ("name", "data", "field"),
    [
        ("mean-life", {"n": 1, "mean": 5, "sd": 1}, "n"),
        ("mean-life", {"n": True, "mean": 5, "sd": 1}, "n"),
        ("mean-life", {"n": 5, "mean": "NaN", "sd": 1}, "mean"),
        ("mean-life", {"n": 5, "mean": 10**400, "sd": 1}, "mean"),
        ("mean-life", {"n": 5, "mean": 5, "sd": None}, "sd"),
        ("mean-life", {"n": 5, "mean": 5, "sd": 1, "confidence": 90}, "confidence"),
        ("mean-life", {"n": 5, "mean": 5, "sd": 1, "confidance": 0.5}, "confidance"),
        ("mean-life", [1], "non_field_errors"),
        ("availability", {"mtbf": 1, "mttr": 1, "at": [1] * 501}, "at"),
        ("availability", {"mtbf": 1, "mttr": 1, "at": [1, -1]}, "at"),
        ("coefficients", {"work": 0, "repair": 0}, "work"),
        ("counts", {"n": 3, "chance": 0.5, "m": 4}, "m"),
        ("counts", {"law": "poisson", "mean": 1e7, "m": 4}, "mean"),
        ("law", {"law": "lognormal", "mu": 500_000, "sigma": 1}, "mu"),
        ("renewal", {"law": "weibull", "cv": 0.2}, "shape"),
        ("renewal", {"law": ["weibull"]}, "law"),
        ("overhaul-count", {"costs": [1, 2], "cycles": [5]}, "cycles"),
        ("overhaul-count", {"costs": [1], "cycles": [5], "yearly_loss": 0.1}, "yearly_run"),
        ("overhaul-run", {"points": [[5, 1], [5, 2]]}, "points"),
        ("overhaul-run", {"points": [[5, 0], [6, 2]]}, "points"),
        ("overhaul-run", {"a": 1}, "b"),
        ("test-result", TEST, "plan"),
        ("test-result", TEST | {"plan": "NUN"}, "failures"),
        ("test-result", TEST | {"plan": "NUT", "time": 15}, "failures"),
        ("test-result", TEST | {"plan": "NUT", "time": 25, "n": 1}, "failures"),
        ("test-result", TEST | {"plan": "NUr", "r": 4}, "r"),
        ("test-result", TEST | {"plan": "NRr", "r": 3}, "failures"),
        ("test-result", TEST | {"plan": "NUrT", "r": 1, "time": 25}, "failures"),
        ("test-plan", {"goal": "no_failures", "reliability": 1}, "reliability"),
        (
            "test-plan",
            {"goal": "control", "good_mtbf": 1, "bad_mtbf": 1, "maker_risk": 0.1, "customer_risk": 0.1},
            "good_mtbf",
        ),
        ("system", {"structure": nested(21)}, "structure"),
        ("system", {"structure": {"type": "series", "parts": [ONE] * 201}}, "structure"),
        ("system", {"structure": {"type": "series", "parts": [nested(1) | {"count": 200}] * 2}}, "structure"),
        ("system", {"structure": {"type": "series", "parts": []}}, "structure"),
        ("system", {"structure": {"type": "k_of_n", "k": 2, "parts": [ONE]}}, "structure"),
        ("system", {"structure": {"type": {}, "parts": [ONE]}}, "structure"),
        ("system", {"structure": {"rate": 1, "shape": 2, "scale": 3}}, "structure"),
        ("system", {"structure": ONE | {"type": "standby", "working": 1, "spares": 1, "standby_rate": 2}}, "structure"),
    ],
)
def test_impossible_input_gets_a_message_at_its_field(post, name, data, field):
    answer = post(name, data)
    assert (answer.status_code, list(answer.json())) == (400, [field])
    assert all(isinstance(message, str) for message in answer.json()[field])


@pytest.mark.parametrize("body", ["[" * 100_000, "{", b"\xff\xfe\xfd", '{"mtbf": NaN, "mttr": 1}'], ids=range(4))
def test_a_body_that_is_not_json_is_refused(api, body):
    assert api.post("/api/v1/calc/availability/", body, content_type="application/json").status_code == 400


def test_an_input_that_the_case_does_not_use_is_named(calc):
    [note] = calc("renewal", law="normal", cv=0.2, shape=3)["notes"]
    assert note["message"] == "This case does not use these inputs: shape."


def test_calculators_need_a_login(client, db):
    assert client.post("/api/v1/calc/mean-life/", {}, content_type="application/json").status_code == 401
    assert client.get("/calculators/mean-life/").status_code == 302
