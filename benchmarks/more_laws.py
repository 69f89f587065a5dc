"""How often a threshold or a mixture is chosen, rightly or wrongly: `python -m benchmarks.more_laws`."""

import argparse
from collections import Counter
from dataclasses import astuple

import numpy as np

from analysis.stats.laws.families import MORE_LAWS, Law, Lognormal, ThresholdWeibull, Weibull, WeibullMixture
from analysis.stats.laws.fitting import best_law, fit_laws
from analysis.stats.laws.more_laws import clear_winner, contenders, fit_more_laws, proves_threshold
from analysis.stats.samples import Lives
from benchmarks.life_samples import inspected, suspended

CONFIDENCE = 0.9
THRESHOLD, MIXTURE = ThresholdWeibull(1.8, 1, 1), WeibullMixture(0.25, 1.4, 0.15, 4, 1)
CASES: tuple[tuple[Law, int, str], ...] = (
    (Weibull(3.5, 1), 20, "complete"),
    (Weibull(0.8, 1), 60, "suspended"),
    (Weibull(4, 1), 60, "complete"),
    (Weibull(2, 1), 200, "suspended"),
    (Weibull(3, 1), 200, "inspected"),
    (Weibull(2, 1), 1000, "suspended"),
    (Lognormal(0, 0.5), 200, "suspended"),
    (THRESHOLD, 50, "suspended"),
    (THRESHOLD, 300, "suspended"),
    (MIXTURE, 50, "suspended"),
    (MIXTURE, 300, "suspended"),
    (MIXTURE, 300, "inspected"),
)
HEADINGS = (
    "true law",
    "lives",
    "threshold is best",
    "mixture is best",
    "either, by AICc alone",
    "either beats all six clearly",
    "threshold is proven",
    "parameters held",
    "90-percent life held",
)


def sample(random: np.random.Generator, law: Law, size: int, kind: str) -> Lives:
    life, reach = law.age_at(-random.exponential(size=size)), law.gamma_life(10)
    end = random.uniform(0.3, 1.5, size) * reach
    if kind == "inspected":
        return inspected(life, end, random.uniform(0.05, 0.15, size) * reach)
    return Lives.complete(life) if kind == "complete" else suspended(life, end)


def row(law: Law, size: int, kind: str, samples: int) -> list[str]:
    random, counts, held = np.random.default_rng(size), Counter[str](), []
    for _ in range(samples):
        lives = sample(random, law, size, kind)
        fits = fit_laws(lives) | fit_more_laws(lives)
        counts[best_law(contenders(fits), size) or ""] += 1
        counts["by AICc"] += best_law(fits, size) in MORE_LAWS
        counts["clearly"] += clear_winner(fits) is not None
        counts["proven"] += proves_threshold(fits)
        if law.name in MORE_LAWS and (fitted := fits.get(law.name)):
            found = [*fitted.parameters(CONFIDENCE).values(), fitted.gamma_life(90, CONFIDENCE)]
            pairs = zip(found, [*astuple(law), law.gamma_life(90)], strict=True)
            held.append([bool(each and (each.lower or 0) <= truth <= (each.upper or np.inf)) for each, truth in pairs])
    coverage = ["", ""]
    if held:
        *parameters, life = 100 * np.mean(held, axis=0)
        coverage = [f"{min(parameters):.0f} to {max(parameters):.0f}", f"{life:.0f}"]
    shares = [f"{100 * counts[key] / samples:.1f}" for key in (*MORE_LAWS, "by AICc", "clearly", "proven")]
    return [f"`{law.name}` {', '.join(f'{each:g}' for each in astuple(law))}", f"{size:,}, {kind}", *shares, *coverage]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=300)
    samples = parser.parse_args().samples
    print("|", " | ".join(HEADINGS), "|\n" + "|---" * len(HEADINGS) + "|")
    for case in CASES:
        print("|", " | ".join(row(*case, samples)), "|", flush=True)


if __name__ == "__main__":
    main()
