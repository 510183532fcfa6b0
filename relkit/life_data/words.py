"""What the words in a header or a status column mean."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache


def _set(text: str) -> frozenset[str]:
    return frozenset(word.replace("_", " ") for word in text.split())


# Words in cells.
FAILED = _set("""f fail failed fails failure failures fault faulty broke broken dead death died event exact
    uncensored not_censored complete_failure ausfall ausgefallen defekt defaillance defaillant panne fallo
    falla falha guasto""")
SUSPENDED = _set("""s c r rc susp suspend suspended suspension suspensions cens censor censored censoring
    right_censored rightcensored running still_running working still_working operating in_service survived
    survivor surviving alive ok pass passed unfailed not_failed no_failure did_not_fail runout run_out
    zensiert intakt censure suspendu censurado suspendido suspenso censurato""")
OUTCOMES = FAILED | SUSPENDED
LEFT = _set("< left lc left_censored leftcensored left_censoring found_failed already_failed failed_before")
WITHIN = _set("interval ic interval_censored intervalcensored interval_censoring")
CENSORED = _set("c cens censor censored censoring")  # on one side or another
RIGHT = _set("right right_censoring")
YES = _set("1 true yes y t wahr ja vrai oui si verdadero")
NO = _set("0 false no n falsch nein faux non falso")
TICKS = _set("x * + ✓ ✔")
MISSING = _set("na n/a n.a. nan null none nil missing unknown inf infinity - -- – — ? . tbd")
INFINITE = _set("inf +inf infinity infinite ∞ +∞")
OPEN = INFINITE | _set("-inf na n/a n.a. #n/a nan null none * - -- – — .") | {""}  # a bound that is not there
NO_DATE = OPEN | SUSPENDED
TOTALS = _set("total totals subtotal grand_total sum summe gesamt somme suma totale")
AVERAGES = _set("mean average avg median mttf mtbf mittelwert moyenne promedio")
STATISTICS = _set("""min max minimum maximum count n std sd stdev stddev std_dev standard_deviation variance
    shape scale beta eta theta lambda slope intercept failure_rate sample_size""")

_UNIT_SPELLINGS = """h hr hrs hour hours std stunden heures horas ore, s sec secs second seconds, ms,
    min mins minute minutes, d day days tage jours dias, wk week weeks, month months, yr yrs years,
    cycle cycles zyklen ciclos, kcycles kilocycles, km kms kilometers kilometres, mi mile miles,
    rev revs revolutions, operations actuations demands landings"""
TIME_UNITS = {word: group.split()[0] for group in _UNIT_SPELLINGS.split(",") for word in group.split()}

# Words in headers.
_TIME = _set("""time times life lives lifetime lifetimes lifespan age ages duration ttf tbf runtime uptime
    mileage odometer distance failtime futime survtime zeit lebensdauer laufzeit betriebsstunden dauer
    kilohours khours megacycles survival ausfallzeit temps duree tiempo tempo vida""") | {
    unit for unit in TIME_UNITS if len(unit) > 2
} - {"std"}
_NOT_TIME = _set("""date datum timestamp stamp clock repair repairs down downtime ttr mttr install installed
    installation warranty rated expected predicted planned target limit mean average mttf mtbf per rate
    temp temperature speed rpm hz load stress pressure voltage current humidity flow cost price kg id serial
    sn rank log ln probability percent calendar inspector""")
_WINDOW = _set("start entry entered begin from lower left truncation truncated inspected")
CONDITIONS = _set("""temp temperature celsius kelvin fahrenheit degrees deg degc volt volts voltage kv amps
    current load stress strain pressure mpa psi ksi humidity speed rpm hz dose condition site location plant
    line batch lot group supplier vendor manufacturer make model material grade level class category region
    treatment design version position""")
USE = _set("mileage odometer distance runtime uptime betriebsstunden laufzeit kilohours operating running")
NOTES = _set("note notes comment comments remark remarks description")
SERIALS = _set("id serial serialno sn vin asset tag subject patient")
MACHINES = _set("""unit item system sys machine equipment device engine vehicle car truck bus aircraft plane
    ship locomotive pump compressor turbine generator motor robot server gearbox transformer
    tractor crane conveyor boiler printer""")
LABELS = CONDITIONS | NOTES | _set("""unit item sample specimen part component asset tag name index row
    rownames unnamed obs year bench rig station machine operator technician shift sex gender serialno colour
    color size customer chamber cell slot lab channel zone week quarter period""")  # fmt: skip
_ENDS = {  # of a span of ages or dates; the first that fits a name counts
    "entry": _set("entry enter entered ageentry truncation truncated trunc ltrunc tl"),
    "lower": _set("lower left from l lo low lb min xl yl ok good previous inspected after"),
    "start": _set(
        "start tstart begin install installed installation commissioned initial purchase prior first"
    ),
    "upper": _set("upper right u r hi high ub max xr yu until before found end stop tstop exit"),
}
_FAILURE = _set("""fail failed fails failure failures dead death deaths died broken event events ausfall
    uncensored ausgefallen ausfalle defaillance defaillances panne fallo falla fallas falha""")
_SUSPENSION = _set("""censored rightcensored suspended suspension suspensions susp survived survivor survivors
    surviving running working alive unfailed runout runouts zensiert censurado""")
_CENSOR = _set("censor censors cens censoring censure censura")  # programs differ on what 1 means here
_STATUS = _set("status state outcome result condition indicator flag delta zustand etat statut estado stato")
_COUNT = _set("""count counts cnt qty quantity freq frequency multiplicity occurrences pcs pieces anzahl menge
    quantite cantidad quantita quantidade aantal antal""")
_NUMBER = _set("n no nr num number nombre units items weight weights wt amount total")
_SIZES = ({"how", "many"}, {"group", "size"}, {"sample", "size"}, {"batch", "size"}, {"lot", "size"})
_FILLER = _set("of in is has was the at to or and right still flag indicator code yes no y n true false")
COUNT_NAMES = _COUNT | _NUMBER | _set("of in state unit samples specimens parts pcs pieces group")


def plain(text: str) -> str:
    """Text without case, accents or odd spacing."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def code(cell: str) -> str:
    """A status cell in a standard spelling: `1.0` is `1`, and `Right-Censored` is `right censored`."""
    text = re.sub(r"^(-?\d+)[.,]0*$", r"\1", plain(cell))
    return re.sub(r"(?<=[a-z])[-_](?=[a-z])", " ", re.sub(r"(?<=[a-z]{3})\.$", "", text))


def says_failed(value: str) -> bool | None:
    """Whether a status code means a failure, or None if that depends on the column's name."""
    return True if value in FAILED else False if value in SUSPENDED else None


def split(name: str) -> list[str]:
    """The words of a name such as `timeToFailure (h)`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:200]).replace("#", " number ")
    return re.findall(r"[^\W\d_]+", plain(spaced))


@lru_cache(maxsize=4096)
def roles(name: str) -> frozenset[str]:
    """What a header suggests that its column holds; empty for an unknown name."""
    words = set(split(name))
    main = set(split(re.split(r"[(\[@]| at ", name)[0])) or words  # "Life at rated load" is a life
    if words & {"cum", "cumulative", "cumul"} and words & (_FAILURE | _SUSPENSION) and not words & _TIME:
        return frozenset({"running"})
    if words & {"risk", "inspected", "atrisk"} and words <= _NUMBER | _set("at of risk atrisk inspected"):
        return frozenset({"running"})  # a count in which a unit appears on several rows
    if main & {"install", "installed", "installation"} and words & set(TIME_UNITS):
        return frozenset({"window"})  # a meter reading at which the unit's life began
    if main & _NOT_TIME or re.search(r"/\s*(h|hr|min|s|day)\b", name) and not main & _TIME - set(TIME_UNITS):
        return frozenset({"other"})
    if names_left(name):
        return frozenset({"status"})
    if main & _WINDOW:
        return frozenset({"window"})
    if words & {"mode", "cause", "reason"}:
        return frozenset({"mode"})
    found = {
        "time": words & _TIME or words in ({"t"}, {"h"}) or re.search(r"[(\[](h|s|d|mi|km)[)\]]", name),
        "failure": words & _FAILURE or words == {"f"},
        "suspension": words & _SUSPENSION or words == {"s"},
        "censor": words & _CENSOR,
        "status": words & _STATUS or words in ({"f", "s"}, {"f", "or", "s"}, {"type"}),
        "count": words & _COUNT or words & _NUMBER and words & {"of", "in"} or words in _SIZES,
        "number": words & _NUMBER and (words <= _NUMBER or words & (_FAILURE | _SUSPENSION)),
    }
    if found["time"] and words & {"running", "working"} and "still" not in words:
        found["suspension"] = False  # "running hours"
    if found["time"] or found["count"]:
        found["status"] = False  # "hours in state", "number in state"
    if found["time"]:
        found["count"] = found["number"] = False  # "cycle count", "number of cycles"
    if words & {"yes", "y"}:
        found["number"] = False  # "failed (yes/no)"
    known = frozenset(role for role, present in found.items() if present)
    return known or frozenset({"other"} if words & LABELS else ())


def end(name: str) -> str:
    """Which end of a span a header names, if any: a key of `_ENDS`."""
    found = set(split(re.sub(r"[(\[]min\b", "", name)))  # minutes, not a minimum
    bare = found - _TIME - {"h", "date"}
    if found & {"observed", "observation", "monitored", "monitoring"} and found & {"from", "since", "start"}:
        return "entry"
    if "last" in found and found & {"pass", "passed", "working", "alive"}:
        return "lower"
    if bare in ({"to"}, {"first", "fail"}, {"first", "bad"}):
        return "upper"
    if found & _FAILURE or not found & (_TIME | {"seen", "use"}):
        found -= {"first", "initial", "purchase", "prior"}  # "time to first failure", "initial crack"
    return next((kind for kind, known in _ENDS.items() if found & known), "")


def names_left(name: str) -> bool:
    """Whether a flag under this header marks lives that had ended before their time."""
    flag = r"(is )?(left ?cens\w*|(found|already) failed|non ?detect\w*|bdl|below (limit|lod|detection.*))"
    return bool(re.fullmatch(flag, " ".join(split(name))))


def time_units(name: str) -> set[str]:
    """The units of time that a header names, in standard spelling."""
    bracketed = re.findall(r"[(\[]([hsd])[)\]]", name)
    return {TIME_UNITS[word] for word in split(name) if word in TIME_UNITS and len(word) > 1} | {*bracketed}


def names_times(name: str) -> bool:
    return bool(roles(name) & {"time", "failure", "suspension"})


def names_only_times(name: str) -> bool:
    """`Running time (h)` says nothing else, whereas `Cure time` may be a setting of the test."""
    return "time" in roles(name) and set(split(name)) <= _TIME | USE | _FILLER | set(TIME_UNITS) | {"t"}


def names_failures(name: str) -> bool:
    return not _FAILURE.isdisjoint(split(name))


def one_means_failed(name: str) -> bool | None:
    """Whether 1 (or yes, or true) is a failure under this header, or None if the header does not say."""
    stated = legend(name)
    if stated is not None or re.search(r"\d\s*[=:]|=\s*\d|[01] (if|for|is|means)", name):
        return stated
    words = set(split(name)) - _FILLER - {"unit", "item", "observed"}
    if split(name)[:1] == ["no"]:  # "no failure"
        return None
    if words and words <= _FAILURE | {"status"}:
        return True
    return False if words and words <= _SUSPENSION else None


def legend(text: str) -> bool | None:
    """Whether 1 is a failure according to a key such as `0 = failed`, or None without a clear key."""
    text = plain(text)
    pairs = re.findall(r"\b([01]) ?(?:[=:]|if|for|means) ?((?:right.|still |not )?[a-z]+)", text)
    pairs = pairs or [pair[::-1] for pair in re.findall(r"\b((?:not )?[a-z]{1,20}) ?= ?([01])\b", text)]
    meanings = [(digit == "1", says_failed(code(word))) for digit, word in pairs]
    verdicts = {one == failed for one, failed in meanings if failed is not None}
    return verdicts.pop() if len(verdicts) == 1 else None


def quoted(text: str) -> str:
    """The user's text, cut short, for a message."""
    return repr(text if len(text) <= 40 else text[:39] + "…")


def literal(text: str) -> str:
    """A cell as it is written in a call."""
    return text if re.fullmatch(r"0|[1-9][0-9]*", text) else repr(text)


def listed(items: Sequence[object], most: int = 12, joint: str = ", ") -> str:
    return joint.join(map(str, items[:most])) + f"{joint}…" * (len(items) > most)
