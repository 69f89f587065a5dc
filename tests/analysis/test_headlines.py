"""Over simulated fleets and periods, each study's opening sentence agrees with its own charts and figures."""

import html
import re
from collections import Counter
from datetime import date

import numpy as np
import pytest

from analysis.stats.samples import Lives
from analysis.studies.reliability.life_fit import fit_lives
from fleet.demo import storage, truth
from tests.analysis.test_presenting import answer_of

LAST_DAY = date(2025, 12, 31)
MODELS = truth.MODELS[:2]  # one wears, and the other does not
PERIODS = {"all": {}, "a year": {"from": "2024-01-01", "to": "2024-12-31"}, "half a year": {"from": "2025-07-01"}}
NUMBER = r"(\d[\d,]*(?:\.\d+)?)"


def numbers(pattern, text):
    return [float(each.replace(",", "")) for each in re.search(pattern.replace("#", NUMBER), text).groups()]


def near(said, drawn):
    """A sentence has two digits."""
    return said == pytest.approx(drawn, rel=0.06)


def check_flow(said, result, charts, pages, query):
    if not result.profile:
        return "too few"
    [bars] = charts["by_age"]["data"]

    def drawn(start, end):
        inside = [at for at, age in enumerate(bars["x"]) if start < age < end and bars["y"][at] is not None]
        return np.average([bars["y"][at] for at in inside], weights=[result.bins[at].exposure for at in inside])

    young, a, b, old, c, d = numbers("ω is # per 100,000 km at ages of # – # km, and # at # – # km", said)
    assert near(young, drawn(a, b))
    assert near(old, drawn(c, d))
    words = {
        "more often:": "rises with age",
        "less often:": "falls with age",
        "uneven": "uneven",
        "no clear": "no clear",
    }
    [claim] = (each for each in words if each in said)
    counts = [
        sum(each.failures for each in result.bins if start <= each.start < end) for start, end in ((a, b), (c, d))
    ]
    is_plain = sum(counts) >= 40 and max(young, old) > 3 * min(young, old)
    assert {"more often:": old > young, "less often:": old < young, "no clear": not is_plain}.get(claim, True)
    dashboard = pages.get("/", query).text
    assert words[claim] in re.search(rf'/analysis/flow/\?[^"]*model={query["model"]}[^"]*">([^<]*)<', dashboard)[1]
    return claim


def check_life(said, result, charts, *_page):
    line = charts["rate"]["data"][-1]
    ages, rates = np.array([point for point in zip(line["x"], line["y"], strict=True) if point[1] is not None]).T
    rates = rates[ages >= result.largest_age / 50]
    claims = {
        "this is wear": rates[-1] > rates[0] and rates[-1] > rates.max() / 1.3,
        "early failures, or": rates[-1] < rates[0] and rates[0] > rates.max() / 1.3,
        "nearly constant": rates.max() < 2 * rates.min(),
        "changes little": rates.max() < 2 * rates.min(),
        "lowest near": rates[-1] > rates.max() / 1.3,
        "highest near": rates[-1] < rates.max(),
    }
    made = [claim for claim in claims if claim in said]
    assert all(claims[claim] for claim in made), said
    if " pass " in said and "roughly" not in said:
        assert near(*numbers("pass # km", said), result.fit.gamma_life.value)
    return "".join(made)


def check_indicators(said, result, *_rest):
    mtbf, flow = numbers("once in # km: # failures", said)
    assert near(mtbf, result.run_km / result.failures_on_run)
    assert near(flow, 100_000 / mtbf)


def check_overhaul(said, result, charts, *_page):
    if "Overhaul at about" in said:
        cheapest = min((point for point in result.curve if point.unit_cost), key=lambda point: point.unit_cost)
        assert near(*numbers("Overhaul at about # km", said), cheapest.age)
        return "advised"
    assert ("no wear" in said) == (result.power_law.b.value <= 1)


def check_weak_spots(said, result, *_rest):
    most = max(result.components, key=lambda spot: spot.failures)
    assert re.search(rf"(weakest spot is|Most cards:) {most.label}\b", said)


def check_alerts(said, result, charts, pages, query):
    whole = pages.get("/analysis/alerts/", {name: query[name] for name in query if name != "from"}).context["result"]
    assert result.current == whole.current
    assert ("No alert" in said) == (not result.current)
    for alert in result.current[:1]:
        own = (each for each in result.months if each.component == alert.component)
        drawn = sum(
            each.failures for each in own if f"{alert.first_day:%Y-%m}" <= each.month <= f"{alert.last_day:%Y-%m}"
        )
        assert numbers(r"\d{4}: #, against", said) == [drawn]
        page = pages.get("/analysis/alerts/", query).text
        address, count = re.search(r'href="(/reports/[^"]*from=[^"]*)">(\d+)<', page).groups()
        assert pages.get(html.unescape(address)).context["found"].totals.cards == int(count)
        return "current"


def check_spares(said, result, charts, pages, query):
    assert near(numbers("about # parts", said)[0], charts["demand"]["data"][0]["x"][0]) or "uncertain" in said
    alerts = pages.get("/analysis/alerts/", query).context["result"].current
    for alert in (each for each in alerts if not each.seasonal):
        [row] = (each for each in result.components if each.name == alert.component)
        yearly_cards = 365 * alert.cards / ((alert.last_day - alert.first_day).days + 1)
        assert max(row.demand.value, row.alert_demand or 0) > 0.8 * yearly_cards
        assert (f"{row.label.capitalize()} is on alert" in said) == bool(row.alert_demand)
    return "on alert" if "is on alert" in said else None


def check_compare(said, result, *_rest):
    standings = {group.standing for group in result.groups}
    assert ("No difference is proven" in said) == (standings - {"unknown"} == {"alike"})
    assert all(group.name in said for group in result.worse[:1])


CHECKS = [
    ("flow", {}, check_flow),
    ("life", {}, check_life),
    ("life", {"life": "between"}, check_life),
    ("life", {"life": "between", "law": "lognormal"}, check_life),
    ("indicators", {}, check_indicators),
    ("overhaul", {}, check_overhaul),
    ("weak-spots", {}, check_weak_spots),
    ("alerts", {}, check_alerts),
    ("spares", {}, check_spares),
    ("compare", {"by": "maker"}, check_compare),
]


@pytest.mark.parametrize("seed", [1, pytest.param(2, marks=pytest.mark.slow), pytest.param(3, marks=pytest.mark.slow)])
def test_each_headline_agrees_with_its_own_figures(pages, seed):
    storage.load(500, MODELS, last_day=LAST_DAY, seed=seed, planted=truth.Planted(batch=1.8, jump=10))
    claims = Counter()
    for query in ({"model": model.name} | period for model in MODELS for period in PERIODS.values()):
        for name, inputs, check in CHECKS:
            page = pages.get(f"/analysis/{name}/", query | inputs)
            said = html.unescape(answer_of(page.text))
            claims[check(said, page.context["result"], page.context["charts"], pages, query)] += 1
    assert claims["more often:"] == len(PERIODS), "wear is told from a short period too"
    assert {"this is wear", "highest near", "advised", "current", "on alert"} <= claims.keys()


def test_a_rate_that_rises_and_falls_is_not_called_constant(pages):
    ages = np.random.default_rng(3).lognormal(0, 0.9, 600)
    fit = fit_lives(Lives.complete(ages), 0.9)
    assert (fit.law, fit.pattern in ("random", "wear")) == ("lognormal", True)
    page = pages.post("/calculators/life/", {"table": "\n".join(f"{1000 * age:.0f}" for age in ages)}, follow=True)
    assert check_life(answer_of(page.text), page.context["result"], page.context["charts"]) == "highest near"
