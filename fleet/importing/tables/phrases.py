"""The phrases by which headings name each column, in the ideas of `words`.

A phrase is the ideas that a heading must have, then after a slash those that it may have. `a|b` is either idea, and
a ~ marks a phrase that gives way to a more exact heading. A heading with any other word is not this column's: so
"Cost of parts" is not taken for the cost, nor "Run in the month" for the run. The first phrase that fits decides.
"""

from fleet import kinds

NUMBER = ["wagon / number", "~number"]
RUN = ["run / whole wagon reading", "run since build|operation / whole wagon start", "~reading / wagon"]
RUNS_SINCE = {
    "run_since_overhaul_km": ["run since overhaul / last repair wagon"],
    "run_since_repair_km": ["run since repair|depot / last planned overhaul wagon"],
}
MODEL = ["model / wagon name number kind"]
MAKER = ["maker / wagon name enterprise"]
COMPONENT = ["component / name fault wagon part group kind"]
CAUSE_GROUP = ["group cause / fault number code", "~group / fault number"]


def _stop(about: str) -> dict[str, list[str]]:
    return {
        "number": NUMBER,
        "started_time": [f"time start / {about}"],
        "finished_time": [f"time end / {about}"],
        "started_at": [f"start / date time {about}", f"~date / time {about}"],
        "finished_at": [f"end / date time since {about}"],
        "duration_hours": [f"duration|standstill / time count {about}", f"~time repair / {about}"],
    }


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
    },
    kinds.WAGONS: {
        "number": NUMBER,
        "model": [*MODEL, "~kind / wagon"],
        "maker": MAKER,
        "built_on": ["build / date year wagon"],
        "observed_from": ["observation start|date|since / wagon"],
        "retired_on": ["retirement / date wagon stock"],
    },
    kinds.READINGS: {
        "number": NUMBER,
        "date": ["date / time reading", "state / date", "~days"],
        "run_km": [*RUN, "run date / reading state"],
        **RUNS_SINCE,
    },
    kinds.REPAIRS: {
        **_stop("repair planned wagon"),
        "kind": ["kind / repair planned", "~repair / planned"],
        "run_km": [*RUN, "run repair|date / wagon"],
        "cost": ["cost / repair whole", "~price / repair"],
        "enterprise": ["enterprise / repair name"],
    },
    kinds.IDLE: {**_stop("standstill wagon"), "reason": ["cause / standstill", "~description|kind standstill"]},
    kinds.CARDS: {
        "number": NUMBER,
        "card_no": ["card / number fault", "~number fault"],
        "detected_time": ["time fault|detection / wagon", "time start repair"],
        "restoration_hours": [
            "time|duration restoration|repair|standstill / fault wagon whole",
            "standstill / repair wagon",
            "hours restoration|repair",
            "~duration",
        ],
        "restored_time": ["time end / repair restoration"],
        "filled_on": ["date filled|card"],
        "last_repair_on": [
            "date last|planned|depot|overhaul / repair",
            "last repair|depot|overhaul / planned",
        ],
        "detected_at": ["date fault|detection / time wagon", "detection / fault", "~date / time", "~days"],
        "restored_at": [
            "date restoration|end / time repair fault wagon since operation",
            "end repair|restoration / time",
            "~restoration",
        ],
        "run_km": [*RUN, "run fault|detection / whole wagon date time reading"],
        **RUNS_SINCE,
        "fault_code": ["code / fault"],
        "component": [*COMPONENT, "~part / fault name"],
        "model": [*MODEL, "~kind wagon"],
        "in_repair": ["in repair / still wagon"],
        "labour_hours": ["labour / repair restoration spending whole time"],
        "cost": ["cost / repair restoration whole fault", "~price / repair"],
        "cause_group": CAUSE_GROUP,
        "dependent": ["dependent / fault only"],
        "repeat": ["repeat / fault only"],
        "damage": ["damage only"],
        "symptoms": ["symptom / fault description", "~description / fault", "~fault / name kind"],
        "conditions": ["conditions / operation"],
        "cause": ["cause / fault description detection"],
        "consequences": ["consequence / fault"],
        "parts_count": ["count part / replaced piece", "number part replaced", "~count"],
        "parts_replaced": ["replaced / part piece name component"],
        "filled_by": ["who filled / card"],
        "last_repair_kind": ["kind last|planned / repair"],
        "last_repair_enterprise": ["enterprise last|planned / repair"],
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
