"""The studies of one wagon model, from which a calculator's form is filled."""

from collections.abc import Callable
from dataclasses import dataclass, field

from analysis.studies.asking import SomeResult, ask
from analysis.studies.inputs import Inputs
from analysis.studies.notes import Note
from analysis.studies.reliability.life import LifeInputs, life_law


@dataclass(frozen=True)
class Records:
    model: str
    component: str = ""
    notes: list[Note] = field(default_factory=list)  # of the studies asked: the filled figures share their limits

    def ask(self, declared: type[Inputs], study: Callable[..., SomeResult], **options: str) -> SomeResult:
        """Over the whole period of the records. Raises ValidationError or Http404 for an unknown name."""
        given = {"model": self.model, "component": self.component, **options}
        inputs = declared(data={name: text for name, text in given.items() if text})
        inputs.is_valid(raise_exception=True)
        result = ask(study, inputs.validated_data)
        self.notes.extend(note for note in result.notes if note not in self.notes)
        return result

    def weibull(self) -> dict[str, float | None]:
        """The `shape` and the `scale` in km of the life to the first failure, or None for each."""
        fit = self.ask(LifeInputs, life_law, law="weibull").laws["weibull"]
        found = fit.parameters if fit else dict.fromkeys(("shape", "scale"))
        return {name: estimate.value if estimate else None for name, estimate in found.items()}
