"""Inputs drawn from the very ends of their declared limits: each is refused, or gives a sound result and page."""

import json
import math
import os
import random
from dataclasses import asdict

import pytest
from rest_framework.serializers import BooleanField, ChoiceField, Serializer, ValidationError

from analysis.calculators.mechanism.fields import ListOf, Whole
from analysis.calculators.mechanism.presentation import Asked
from analysis.calculators.mechanism.structure import GROUPS, NUMBERS, STANDBY, Structure
from analysis.registry.calculators import CALCULATORS

TRIES = int(os.environ.get("CALCULATOR_TRIES", "60"))  # of each; more make a deeper search
CHANCES = {"reliability", "first", "from_working", "from_failed", "k_g", "k_og", "exactly", "at_most", "birnbaum"}


def drawn(field, dice, length):
    if isinstance(field, ChoiceField):
        return dice.choice(list(field.choices))
    if isinstance(field, Structure):
        return structure(dice, 2) | {"count": 1}
    if isinstance(field, ListOf):
        return [drawn(field.child, dice, length) for _ in range(min(max(length, field.fewest), field.most))]
    if isinstance(field, Serializer):
        return {
            name: drawn(part, dice, length)
            for name, part in field.fields.items()
            if part.required or dice.random() < 0.5
        }
    if isinstance(field, BooleanField):
        return dice.random() < 0.5
    anywhere = math.exp(dice.uniform(math.log(max(field.least, 1e-15)), math.log(field.most)))
    number = min(
        max(dice.choice([field.least, field.most, anywhere, anywhere, 1, 1 + 1e-12, length]), field.least), field.most
    )
    return round(number) if isinstance(field, Whole) else number


def structure(dice, levels):
    def numbers(*names):
        return {name: drawn(NUMBERS[name], dice, 2) for name in names}

    if levels and dice.random() < 0.6:
        kind, parts = dice.choice(list(GROUPS)), [structure(dice, levels - 1) for _ in range(dice.randint(2, 3))]
        return {"type": kind, "parts": parts} | ({"k": 2} if GROUPS[kind] else {})
    standby = numbers(*STANDBY)
    standby |= {"type": "standby", "standby_rate": min(standby["rate"], standby["standby_rate"])}
    return dice.choice([numbers("rate"), numbers("shape", "scale"), standby]) | {"count": dice.choice([1, 1, 9])}


def check_chances(value, name=""):
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            check_chances(each, key)
    elif name in CHANCES and isinstance(value, float):
        assert 0 <= value <= 1 + 1e-12, name


@pytest.mark.parametrize("calculator", CALCULATORS, ids=lambda each: each.name)
def test_no_input_within_the_limits_breaks_a_calculator(calculator):
    dice, fields, answered = random.Random(calculator.name), calculator.inputs().fields, 0
    tries = TRIES // 4 if calculator.name == "life" else TRIES  # it fits six laws each time
    for _ in range(50 * tries):
        length = dice.randint(1, 4)
        data = {
            name: drawn(each, dice, length) for name, each in fields.items() if each.required or dice.random() < 0.8
        }
        print(data)  # the last one shown is the one that failed
        try:
            inputs, result = calculator.answer(data)
        except ValidationError:
            continue
        presentation = calculator.present(result, Asked(inputs, "km", ""))
        texts = [
            presentation.answer,
            *(step.formula for step in presentation.steps),
            *(row.text for row in presentation.figures),
        ]
        json.dumps(
            [asdict(result), list(presentation.charts.values()), [grid.lines for grid in presentation.grids]],
            allow_nan=False,
            default=str,
        )
        assert not any("NaN" in text or "Infinity" in text for text in texts)
        check_chances(asdict(result))
        if (answered := answered + 1) == tries:
            break
    assert answered > tries / 10
