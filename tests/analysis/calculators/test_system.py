import math

import numpy as np
import pytest

approx = pytest.approx


def group(kind, *parts, **more):
    return {"type": kind, "parts": list(parts), **more}


@pytest.mark.parametrize("shape", [0.1, 1, 100])
@pytest.mark.parametrize("scale", [1e-15, 5e5, 1e15])
def test_like_weibull_elements_in_series_are_a_weibull_element(calc, shape, scale):
    found = calc("system", structure=group("series", {"shape": shape, "scale": scale, "count": 200}))
    assert found["mttf"] == approx(scale * 200 ** (-1 / shape) * math.gamma(1 + 1 / shape), rel=1e-7, abs=0)


@pytest.mark.parametrize("k", [1, 2, 100, 199])
def test_k_of_n_lasts_through_its_stages(calc, k):
    found = calc("system", structure=group("k_of_n", {"rate": 0.5, "count": 200}, k=k))
    assert found["mttf"] == approx(sum(2 / each for each in range(k, 201)), rel=1e-7)


@pytest.mark.parametrize(("working", "spares"), [(1, 0), (3, 2), (1, 1000), (1000, 1000)])
@pytest.mark.parametrize("waiting", [0, 1e-9, 1e-7, 0.3, 2])
def test_a_standby_group_lasts_through_its_stages(calc, working, spares, waiting):
    structure = {"type": "standby", "working": working, "spares": spares, "rate": 2, "standby_rate": waiting}
    expected = sum(1 / (2 * working + left * waiting) for left in range(spares + 1))
    assert calc("system", structure=structure)["mttf"] == approx(expected, rel=1e-7)


def test_a_nested_system_and_its_redundancy_agree_with_a_simulation(calc):
    random, size = np.random.default_rng(6), 200_000

    def lives(copies):
        def best(draw):
            return np.max([draw() for _ in range(copies)], axis=0)

        voters = np.median([best(lambda: 9 * random.weibull(3, size)) for _ in range(3)], axis=0)
        spared = best(lambda: random.exponential(1 / 0.25, size) + random.exponential(1 / 0.2, size))
        return np.minimum(voters, np.maximum(spared, best(lambda: random.exponential(5, size))))

    standby = {"type": "standby", "working": 2, "spares": 1, "rate": 0.1, "standby_rate": 0.05}
    voting = group("k_of_n", {"shape": 3, "scale": 9, "count": 3}, k=2)
    found = calc("system", structure=group("series", voting, group("parallel", standby, {"rate": 0.2})), mission=6)
    for scheme, simulated in zip(
        found["redundancy"], [lives(1), np.maximum(lives(1), lives(1)), lives(2)], strict=True
    ):
        assert scheme["reliability"] == approx((simulated > 6).mean(), abs=0.004)
        assert scheme["mttf"] == approx(simulated.mean(), rel=0.004)


def test_the_limiting_element_need_not_be_the_least_reliable(calc):
    structure = group("series", {"name": "alone", "rate": 0.1}, group("parallel", {"rate": 0.2, "count": 2}))
    alone, paired = calc("system", structure=structure, mission=1)["elements"]
    one, other = math.exp(-0.1), math.exp(-0.2)
    pair = 1 - (1 - other) ** 2
    assert (alone["limiting"], paired["limiting"]) == (True, False)
    assert [alone["birnbaum"], paired["birnbaum"]] == approx([pair, one * (1 - other)])
    assert alone["share"] == approx((pair - one * pair) / (1 - one * pair))


def test_a_tiny_chance_of_failing_keeps_its_digits(calc):
    found = calc("system", structure=group("series", {"rate": 1e-15, "count": 4}), mission=1e-3)
    assert [each["gain"] for each in found["redundancy"]] == approx([1, 0.25e18, 1e18])


def test_a_fault_names_its_part(post):
    answer = post("system", {"structure": group("series", {"rate": 1}, group("parallel", {"rate": -1}))})
    assert answer.json() == {"structure": ["Part 2.1, Failure rate λ (rate): Enter a number above 0."]}


def test_names_stay_text_in_the_answer_and_the_diagram(pages):
    structure = '{"type": "series", "name": "<i>g</i>", "parts": [{"name": "<i>%(x)s</i>", "rate": 1}]}'
    page = pages.get("/calculators/system/", {"structure": structure})
    assert "<b>&lt;i&gt;%(x)s&lt;/i&gt;</b>" in page.text
    assert "<i>" not in page.text
