"""The doubt about a normal law whose parameters were typed in."""

from django.utils.translation import gettext_lazy as _

from analysis.stats.laws.families import Law
from analysis.studies import notes
from analysis.studies.notes import Note

NOTABLE_SHARE = 0.005

notes.declare(
    warnings={
        "negative_lives": _(
            "With so wide a scatter the normal law gives %(percent)s percent of lives a negative length, so it "
            "describes them badly. A Weibull law suits such lives better."
        ),
    }
)


def negative_life_notes(law: Law) -> list[Note]:
    share = law.negative_share()
    return [Note("negative_lives", {"percent": round(100 * share, 1)})] if share > NOTABLE_SHARE else []
