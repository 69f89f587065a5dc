from django.conf import settings

from analysis.saved.models import SavedResult
from fleet import disk


def store(answered: SavedResult, author: str, title: str = "", conclusion: str = "") -> SavedResult:
    disk.require_room()
    answered.title, answered.conclusion = title or answered.name, conclusion
    answered.author, answered.release = author, settings.RELEASE
    answered.save()
    return answered
