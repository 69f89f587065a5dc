"""Phrases that several kinds share. A kind's `phrases` say by which headings files name its columns.

A phrase is written in the ideas of `fleet.importing.tables.words`, each of which stands for words in three languages.
It has the ideas that a heading must have, then after a slash those that it may have. `a|b` is either idea, and
a ~ marks a phrase that gives way to a more exact heading; ~~ gives way to ~ too. A heading with any other word is not
this column's: so "Cost of parts" is not taken for the cost. The first phrase that fits decides.
"""

NUMBER = ["wagon / number", "~number"]
RUN = [
    "run / whole wagon reading",
    "run since build|operation / whole wagon start",
    "distance whole / wagon",
    "~reading / wagon",
]
SINCE_REPAIR = "since last planned repair wagon state"
COUNTERS = {
    "run_since_overhaul_km": ["run|distance since overhaul / last repair wagon"],
    "run_since_repair_km": ["run|distance since repair|depot / last planned overhaul wagon"],
    "loaded_km": [f"loaded / run distance {SINCE_REPAIR}"],
    "empty_km": [f"empty / run distance {SINCE_REPAIR}"],
    "remaining_km": ["remaining run|distance / norm planned repair depot wagon"],
    "norm_km": ["limit run / between repair depot planned wagon", "~limit / between"],
}
MODEL = ["model / wagon name number kind"]
MAKER = ["maker / wagon name enterprise"]
COMPONENT = ["component / name fault wagon part group kind"]
CAUSE_GROUP = ["group cause / fault number code", "~group / fault number defect"]
FAULT_CLASS = ["class fault / code", "~class"]
# The notice ВУ-23 takes a wagon out of service, and ВУ-36 returns it.
OUT, BACK = "notice filled fault detection", "notice filled restoration end repair"


def stop_phrases(about: str, notices: bool) -> dict[str, list[str]]:
    phrases = {
        "started_time": [f"time start / {about}"],
        "finished_time": [f"time end / {about}"],
        "started_at": [f"start / date time {about}", f"~~date / time {about}"],
        "finished_at": [f"end / date time since {about}"],
        "duration_hours": [f"duration|standstill / time count {about}", f"~time repair / {about}"],
    }
    if notices:
        phrases["started_time"].append(f"~time vu23 / {OUT}")
        phrases["finished_time"].append(f"~time vu36 / {BACK}")
        phrases["started_at"] += [f"~date vu23 / time {OUT}", "~~months repair"]
        phrases["finished_at"].append(f"~date vu36 / time {BACK}")
    return phrases
