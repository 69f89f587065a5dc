"""From checked inputs to a result, through the cache."""

import pickle
from collections.abc import Callable
from dataclasses import fields, replace
from typing import Any, TypeVar

from analysis.observation.observed import Observation, usual_cycle
from analysis.observation.selection import Cycle, Selection, data_version, period, selected_models
from analysis.observation.turns import turn
from analysis.studies.notes import Note
from analysis.studies.result import Result
from fleet.caching import key_of, results
from fleet.filters import named_model
from fleet.models import WagonModel
from fleet.snapshots import snapshot

Answer = TypeVar("Answer")
SomeResult = TypeVar("SomeResult", bound=Result)


def ask(study: Callable[..., SomeResult], inputs: dict[str, Any]) -> SomeResult:
    """Run a study on checked inputs, through the cache. Raises Http404 for an unknown model."""
    with snapshot():
        selection, models, options = select(inputs)
        result = cached(study, selection, models, options)
    if inputs["to"] and inputs["to"] > selection.to:
        return replace(result, notes=[*result.notes, Note("period_cut")])
    return result


def ask_usual_cycle(inputs: dict[str, Any]) -> Cycle:
    """Return the cycle that the records of the model and period in `inputs` support."""
    with snapshot():
        selection, models, _options = select(inputs)
        return cached(usual_cycle, Selection(selection.model, selection.from_, selection.to), models, {})


def select(inputs: dict[str, Any]) -> tuple[Selection, list[WagonModel], dict[str, Any]]:
    """The selection with its defaults filled in, its models, and the inputs that are the study's own."""
    options = dict(inputs)
    name, component = options.pop("model"), options.pop("component")
    model = named_model(name) if name else None
    models = selected_models(model)
    dates = period(options.pop("from"), options.pop("to"), simulated=any(each.simulated for each in models))
    shared = {field.name: options.pop(field.name) for field in fields(Selection) if field.name in options}
    return (
        Selection(model.name if model else None, *dates, component=component and component.name, **shared),
        models,
        options,
    )


def cached(
    study: Callable[..., Answer], selection: Selection, models: list[WagonModel], options: dict[str, Any]
) -> Answer:
    """Call it inside a snapshot, so that the data version kept with the answer is that of the records read."""
    key, version = key_of((study.__module__, study.__name__, selection, sorted(options.items()))), data_version(models)
    if not (packed := results.get(key, version)):
        with turn(models):
            if not (packed := results.get(key, version)):  # whoever had the turn may have been asked the same
                answer = study(Observation.load(selection, models), **options)
                results.put(key, version, answer)
                return answer
    return pickle.loads(packed)


def for_each_model(study: Callable[..., Answer], observation: Observation, **options: Any) -> list[Answer]:
    """A study of each of the observation's models on its own. Each is cached under its own data version."""
    selection = observation.selection
    return [cached(study, replace(selection, model=model.name), [model], options) for model in observation.models]
