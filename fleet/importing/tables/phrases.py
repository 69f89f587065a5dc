"""The phrases by which headings name each column, in the ideas of `words`.

A phrase is the ideas that a heading must have, then after a slash those that it may have. `a|b` is either idea, and
a ~ marks a phrase that gives way to a more exact heading; ~~ gives way to ~ too. A heading with any other word is not
this column's: so "Cost of parts" is not taken for the cost. The first phrase that fits decides.
"""

from fleet import kinds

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


def _stop(about: str, notices: bool) -> dict[str, list[str]]:
    phrases = {
        "number": NUMBER,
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


PHRASES: dict[kinds.Kind, dict[str, list[str]]] = {
    kinds.MODELS: {
        "model": [*MODEL, "~name"],
        "kind": ["kind / wagon"],
        "maker": MAKER,
        "price": ["price / wagon build cost", "cost wagon / build"],
        "service_life_years": ["term / operation norm wagon"],
        "depot_norm_km": ["depot norm|run / repair", "~norm run / repair"],
        "overhaul_norm_km": ["overhaul norm|run / repair"],
    },
    kinds.COMPONENTS: {
        "name_uk": ["ukrainian / name component"],
        "name": ["component / name english", "english / name", "~name"],
    },
    kinds.FAULT_CODES: {
        "code": ["code / fault"],
        "name_uk": ["ukrainian / name description fault"],
        "no_failure": ["not fault"],
        "name": ["name / fault english", "english", "~description|fault / kind"],
        "component": COMPONENT,
        "cause_group": CAUSE_GROUP,
        "fault_class": FAULT_CLASS,
    },
    kinds.WAGONS: {
        "number": [*NUMBER, "new number / wagon"],
        "former_number": ["old|last number / wagon"],
        "model": [*MODEL, "~kind / wagon"],
        "maker": [*MAKER, "maker build / wagon"],
        "built_on": ["build / date year wagon"],
        "observed_from": ["observation start|date|since / wagon"],
        "retired_on": ["retirement / date wagon stock"],
        "last_overhaul_on": ["overhaul date|last / repair planned wagon"],
        "last_depot_on": ["depot date|last / repair planned wagon"],
        "service_ends_on": ["end term|operation / date norm wagon", "~term operation / date norm wagon"],
        "depot_norm_km": ["limit|between run|depot / norm repair own wagon"],
        "owner": ["owner / wagon name enterprise"],
        "home_depot": ["home enterprise / wagon name"],
    },
    kinds.READINGS: {
        "number": NUMBER,
        "date": ["date / time reading", "state / date", "~date operation / time", "~days"],
        "month": ["months / year"],
        "month_km": ["run|distance months / wagon"],
        "run_km": [*RUN, "run date / reading state", "run state / wagon", "~~distance / wagon"],
        **COUNTERS,
        "old_meter_km": ["old meter / last reading run"],
    },
    kinds.REPAIRS: {
        **_stop("repair planned wagon", notices=True),
        "kind": ["kind / repair planned", "~repair / planned", "~kind code / repair"],
        "run_km": [*RUN, "run repair|date / wagon"],
        **COUNTERS,
        "run_since_repair_km": [*COUNTERS["run_since_repair_km"], "~between run / repair"],
        "cost": ["cost / repair whole", "~price / repair"],
        "enterprise": ["enterprise / repair name", "~who restoration|repair", "~~station repair / number"],
    },
    kinds.IDLE: {
        **_stop("standstill wagon", notices=False),
        "reason": ["cause / standstill", "~description|kind standstill"],
    },
    kinds.CARDS: {
        "number": NUMBER,
        "card_no": ["card / number fault", "~number fault"],
        "document_no": [f"vu23 / number {OUT}"],
        "return_document_no": [f"vu36 / number {BACK}"],
        "detected_time": ["time fault|detection / wagon", f"~time vu23 / {OUT}"],
        "repair_started_time": ["time start repair"],
        "restoration_hours": [
            "time|duration restoration|repair|standstill / fault wagon whole",
            "standstill / repair wagon",
            "hours restoration|repair",
            "~duration",
        ],
        "restored_time": ["time end / repair restoration", f"~time vu36 / {BACK}"],
        "filled_on": ["date filled|card"],
        "last_repair_on": [
            "date last|planned|depot|overhaul / repair",
            "last repair|depot|overhaul / planned",
        ],
        "detected_at": [
            "date fault|detection / time wagon",
            "detection / fault",
            f"~date vu23 / time {OUT}",
            "~~date / time",
            "~~days",
        ],
        "detected_month": ["months fault|detection / year wagon", "~~months / year repair"],
        "repair_started_at": ["start repair / date time", "~~start / date time"],
        "restored_at": [
            "date restoration|end / time repair fault wagon since operation",
            "end repair|restoration / time",
            f"~date vu36 / time {BACK}",
            "~~restoration",
        ],
        "run_km": [*RUN, "run fault|detection / whole wagon date time reading"],
        **COUNTERS,
        "fault_code": ["code / fault first", "code first number / fault"],
        "fault_code_2": ["code second / fault number", "~~fault second"],
        "fault_code_3": ["code third / fault number", "~~fault third"],
        "fault_class": FAULT_CLASS,
        "component": [*COMPONENT, "~part / fault name"],
        "model": [*MODEL, "~kind wagon"],
        "in_repair": ["in repair / still wagon"],
        "labour_hours": ["labour / repair restoration spending whole time"],
        "cost": ["cost / repair restoration whole fault", "~price / repair"],
        "cause_group": CAUSE_GROUP,
        "dependent": ["dependent / fault only"],
        "repeat": ["repeat / fault only"],
        "damage": ["damage only"],
        "symptoms": ["symptom / fault description", "~description / fault", "~fault / name kind first"],
        "conditions": ["conditions / operation"],
        "cause": ["cause / fault description detection"],
        "consequences": ["consequence / fault"],
        "parts_count": ["count part / replaced piece", "number part replaced", "~count"],
        "parts_replaced": ["replaced / part piece name component"],
        "filled_by": ["who filled / card"],
        "last_repair_kind": ["kind last|planned / repair"],
        "last_repair_enterprise": ["enterprise last|planned / repair"],
        "repair_type": ["kind repair / reading", "~kind repair code"],
        "station": ["station detection|sending / name number fault wagon", "~~station / name"],
        "repaired_by": [
            "who restoration|repair",
            "~enterprise repair / name",
            "~~station repair / number",
            "~~repairer / name",
        ],
    },
}
# What a sheet's name, its title or the file's name may say of its kind. The first that fits decides.
TITLES = {
    kinds.FAULT_CODES: {"code"},
    kinds.CARDS: {"fault", "detection"},
    kinds.READINGS: {"run", "reading"},
    kinds.IDLE: {"standstill"},
    kinds.REPAIRS: {"repair"},
    kinds.MODELS: {"model"},
    kinds.COMPONENTS: {"component"},
    kinds.WAGONS: {"wagon", "stock"},
}
