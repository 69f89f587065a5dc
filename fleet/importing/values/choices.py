"""Cells that hold one of a few words: yes or no, a kind of repair, a cause group, a class of failure."""

import re
from collections.abc import Callable, Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from fleet.importing.tables.headings import in_every_language
from fleet.importing.tables.words import plain
from fleet.kinds import Field
from fleet.models import FailureCard, PlannedRepair, RepairKind

ANSWERS = {
    True: "yes, y, true, t, 1, так, т, да, д, є, есть, істина, истина, x, v",
    False: "no, n, false, f, 0, ні, н, нет, немає, нема, хибність, хибне, ложь",
}
TICKS = frozenset("+✓✔☑")
WORDS = {
    "maintenance": "ТО, ТО-1, ТО-2, ТО-3, ТОД, техобслуговування, техобслуживание, тех. обслуговування, "
    "тех. обслуживание, техническое обслуживание, обслуговування, обслуживание, service, servicing",
    "depot": "ДР, DR, деп., деп. ремонт, деповський, деповской, деповский, деповской ремонт, депо",
    "overhaul": "КР, КР-1, КР-2, КРП, KR, кап., кап. ремонт, капремонт, капітальний, капитальный, капитальный ремонт, "
    "capital, capital repair, major repair, major overhaul",
    "maker": "I, перша, первая, виробник, изготовитель, вина изготовителя, заводська, заводская, manufacturer",
    "misuse": "II, друга, вторая, порушення правил експлуатації, нарушение эксплуатации, нарушение правил эксплуатации",
    "ordinary": "III, третя, третья, обычная, обычный, звичайний, normal",
    "sudden": "раптовий, внезапный, внезапная",
    "gradual": "поступовий, постепенный, постепенная",
    "design": "конструкційний, конструктивна, конструктивный, конструктивная, конструкционный, конструкционная",
    "manufacture": "виробничий, производственный, производственная, manufacturing",
    "operation": "експлуатаційний, эксплуатационный, эксплуатационная, operational",
    "lasting": "стійкий, устойчивый, устойчивая, permanent",
    "self_clearing": "самоусувний, збій, самоустраняющийся, самоустраняющаяся, сбой",
    "complete": "повний, полный, полная, full",
    "partial": "частковий, частичный, частичная",
    "inspection": "огляд, огляд вагона, осмотр, технічний огляд, технический осмотр, ТО",
    "planned_repair": "плановий ремонт, плановый ремонт, деповський ремонт, деповской ремонт, ДР, КР",
    "technological": "1, I, технологічний, технологічні, технологическая, технологический, технологические, техн.",
    "operational": "2, II, експлуатаційний, експлуатаційні, эксплуатационная, эксплуатационный, эксплуатационные, "
    "експл., экспл., wear",
    "damage": "3, III, пошкодження, повреждение, повреждения, пошк., повр.",
    "current": "ТР, ТР-1, ТР-2, ТР-3, ТОР, ТОВ, ТОВ-1, ТОВ-2, TR, TR-1, TR-2, TR-3, TOR, поточний, поточний ремонт, "
    "поточний відчіпний ремонт, текущий, текущий ремонт, текущий отцепочный ремонт, позаплановий, внеплановый, "
    "current repair, unplanned, unscheduled",
    "storage": "ОТСТ, отстой, відстій, ВІДСТ, зберігання, хранение",
    "write_off": "ИСКЛ, исключение, исключен, списание, списан, ВИКЛ, виключення, виключено, списано, written off",
}
# What a row of a journal of repairs can be. Only a current repair is a failure.
CURRENT, STORAGE, WRITE_OFF = "current", "storage", "write_off"
JOURNAL_ENTRIES = {
    CURRENT: gettext_lazy("current repair: a failure card"),
    **dict(RepairKind.choices),
    STORAGE: gettext_lazy("storage"),
    WRITE_OFF: gettext_lazy("write-off"),
}
JOURNAL_FIELDS = (FailureCard._meta.get_field("repair_type"), PlannedRepair._meta.get_field("kind"))
PADDING = re.compile(
    r"\b(?:несправність|неисправность|група|группа|group|масив|массив|array|відмова|отказ|failure)\b|(?<=\d)[.,]0+$",
    re.IGNORECASE,
)
ANSWER_OF_WORD = {plain(word): answer for answer, words in ANSWERS.items() for word in words.split(", ")}


def read_answer(text: str) -> bool:
    answer = True if text in TICKS else ANSWER_OF_WORD.get(_word(text))
    if answer is None:
        raise ValidationError(_("“%(text)s” is neither yes nor no.") % {"text": text})
    return answer


def choices_of(field: Field) -> dict[str, str]:
    """Return what a user may say that a value of this field means, with labels. It is empty if any text will do."""
    if isinstance(field, models.BooleanField):
        return {"yes": _("yes"), "no": _("no")}
    choices = JOURNAL_ENTRIES if field in JOURNAL_FIELDS else dict(field.flatchoices)
    return {value: str(label) for value, label in choices.items()}


def choice_finder(choices: Mapping[str, Any]) -> Callable[[str], str | None]:
    """Return a function that finds one of `choices` by its name, its label in any language, or a usual word for it."""
    known = {
        plain(word): value
        for value, label in choices.items()
        for whole in (value, *in_every_language(label), *WORDS.get(value, value).split(", "))
        for word in (whole, *whole.split(":"))  # "1: maker's fault" is also known by either half
    }

    def find(text: str) -> str | None:
        # "ДР (деповський)" says it twice.
        halves = {known.get(_word(half)) for half in re.split(r"[(–—]| - ", text[:200])}
        return known.get(_word(text)) or (halves.pop() if len(halves) == 1 else None)

    return find


def choice_reader(field: Field) -> Callable[[str], Any]:
    choices = dict(field.flatchoices)
    find = choice_finder(choices)

    def read(text: str) -> Any:
        if value := find(text):
            return value
        message = _("“%(text)s” is not one of: %(choices)s.")
        raise ValidationError(message % {"text": text, "choices": ", ".join(map(str, choices.values()))})

    return read


def _word(text: str) -> str:
    return "" if re.match(r"[-−]\d", text) else plain(PADDING.sub("", text[:100]))
