"""Cells that hold one of a few words: yes or no, a kind of repair, a cause group, a class of failure."""

import re
from collections.abc import Callable
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from fleet.importing.tables.headings import in_every_language
from fleet.importing.tables.words import plain
from fleet.kinds import Field

ANSWERS = {
    True: "yes, y, true, t, 1, так, т, да, д, є, есть, істина, истина, x, v",
    False: "no, n, false, f, 0, ні, н, нет, немає, нема, хибність, хибне, ложь",
}
TICKS = frozenset("+✓✔☑")
WORDS = {
    "maintenance": "ТО, ТО-1, ТО-2, ТО-3, ТОВ, ТОВ-1, ТОВ-2, техобслуговування, техобслуживание, тех. обслуговування, "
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
}
PADDING = re.compile(
    r"\b(?:група|группа|group|масив|массив|array|відмова|отказ|failure)\b|(?<=\d)[.,]0+$", re.IGNORECASE
)
ANSWER_OF_WORD = {plain(word): answer for answer, words in ANSWERS.items() for word in words.split(", ")}


def read_answer(text: str) -> bool:
    answer = True if text in TICKS else ANSWER_OF_WORD.get(_word(text))
    if answer is None:
        raise ValidationError(_("“%(text)s” is neither yes nor no.") % {"text": text})
    return answer


def choice_reader(field: Field) -> Callable[[str], Any]:
    choices = dict(field.flatchoices)
    known = {
        plain(word): value
        for value, label in choices.items()
        for whole in (value, *in_every_language(label), *WORDS[value].split(", "))
        for word in (whole, *whole.split(":"))  # "1: maker's fault" is also known by either half
    }

    def read(text: str) -> Any:
        # "ДР (деповський)" says it twice.
        halves = {known.get(_word(half)) for half in re.split(r"[(–—]| - ", text)}
        if value := known.get(_word(text)) or (halves.pop() if len(halves) == 1 else None):
            return value
        message = _("“%(text)s” is not one of: %(choices)s.")
        raise ValidationError(message % {"text": text, "choices": ", ".join(map(str, choices.values()))})

    return read


def _word(text: str) -> str:
    return "" if re.match(r"[-−]\d", text) else plain(PADDING.sub("", text[:100]))
