"""The work that a server does in the background after a start or a write, so that pages find their results cached.

A page adds its own with `@warming.register`, on a function that yields one callable for each step. A step asks for
a result exactly as the page does when it is opened with no inputs. The server gives way to requests between steps.
"""

from collections.abc import Callable, Iterator
from functools import partial

from django.db.models import Count

from analysis.registry import Study, reliability, reports
from analysis.views import bar
from fleet import membership
from fleet.models import WagonModel

Step = Callable[[], object]
Work = Callable[[], Iterator[Step]]
MOST_MODELS = 30  # the studies of hundreds of models would not fit in the cache

_registered: list[Work] = []


def register(work: Work) -> Work:
    _registered.append(work)
    return work


def steps() -> Iterator[Step]:
    for work in (*_registered, _main_studies, _period_report):  # the last may push the models' arrays out of memory
        yield from work()


def _period_report() -> Iterator[Step]:
    yield lambda: reports.PERIOD.answer(reports.PERIOD.inputs(data={}))


def _main_studies() -> Iterator[Step]:
    yield from (membership.groups, membership.makers)  # which every study's page offers
    models = WagonModel.objects.annotate(size=Count("wagons")).filter(size__gt=0).order_by("-size", "name")
    for name in models.values_list("name", flat=True)[:MOST_MODELS]:
        for study in reliability.STUDIES:
            yield partial(_answer, study, name)


def _answer(study: Study, model: str) -> None:
    query = {"model": model}
    study.answer(study.inputs(data=query | bar.usual_cycle(query)))
