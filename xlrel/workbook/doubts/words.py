"""What a header, a title or a note may be speaking of."""

from __future__ import annotations

import re
from enum import Enum, auto

from xlrel.workbook.names import key
from xlrel.workbook.patterns import lazy_pattern
from xlrel.workbook.reading.numerals import split_numeral
from xlrel.workbook.reading.unit_words import Unit, parse_unit


class Topic(Enum):
    OWN = auto()  # plainly the user's own
    QUANTITY = auto()
    TIME = auto()
    REPAIR = auto()
    FACTOR = auto()
    RATE = auto()
    UNKNOWN = auto()


def _any_of(words: str) -> str:
    """Not compiled: that is slow, and most workbooks have no header to ask about."""
    return rf"(?<![^\W\d])(?:{'|'.join(words.split())})s?(?![^\W\d])".replace("_", " ")


# These make a header the user's own whatever else it says: "Lead time", "Qty in stock".
_SURELY_OWN = _any_of(
    r"""cost price [$€£¥] usd eur gbp budget mass weight lead stock inventory on_hand order ordered
    purchase purchased buy moq reel pack spare warranty shelf labou?r effort man staff crew people
    engineer old previous prev former superseded was allocated allocation scrap attrition pin layer
    page date created modified updated printed exported timestamp production batch lot fleet
    delivery shipping power form safety annual available altitude speed
    share contribution of_total"""
)
# These do where it says nothing more telling.
_OWN = _any_of(
    """length width height depth diameter thickness size volume area dimension voltage volt watt
    current amp temp temperature frequency pressure torque resistance capacitance tolerance value
    rev revision version ver issue edition sheet year week line row seq sequence find pos position
    index idx item serial s/n id code cage nsn zone slot bay rack station room floor location plant
    priority rank class category cat group severity criticality complexity intricacy environment
    art trl mrl sil asil dal level risk score rating grade status state phase owner team supplier
    vendor manufacturer mfr footprint package drawing dwg figure fig paragraph section chapter ata
    ref reference step operation port address msl rohs material colou?r account project wbs eco
    ecn rotation sort key"""
)
_LABEL = lazy_pattern(r"(^|\w\.? ?)(no|nr|num|number|#)\.?$|^#$")  # "Slot no.", but not "No. of"
_TOPICS = {
    Topic.QUANTITY: _any_of(
        """q'?n?ty quantit(?:y|ies) quant qpa qpei qps count how_many (?:number|no\\.?|num|#)_of off
        pcs piece units copies instance multiplicity population installed fitted amount channels
        ^(?:number_|no\\.?_|#_)?per_(?!hour|year|day|million|cent|mission)[a-z]+ repeat repetition
        times_used menge anzahl stück stk"""
    ),
    Topic.REPAIR: _any_of("mttr mdt mct mldt repair restore downtime down_time recovery"),
    Topic.RATE: _any_of("fail(?:ure)?_rate λ[a-z]? lambda fit fpmh fr mtbf mttf"),
    Topic.TIME: _any_of(
        """time hour hr duration duty utili[sz]ation usage uptime runtime operating exposure life
        lifetime l10 b10 cycle interval minute %_on on_% %_active active_% betriebszeit"""
    ),
    Topic.FACTOR: _any_of(
        "factor multiplier mult coefficient derating adjustment π_?[a-z]* pi_?[a-z]"
    ),
}
_BRACKET = lazy_pattern(r"[(\[]([^()\[\]]+)[)\]]")
_OTHER_UNIT = lazy_pattern(
    r"[mkµμc]?(g|m|v|w|a|hz|pa|n|l|f|ω|ohms?)[23]?|lbs?|oz|in|ft|°?[cf]|db|psi|bar"
)


def topic(header: str) -> Topic:
    text = key(re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", header)).replace("_", " ")
    bracket = _BRACKET.search(text)
    if re.search(_SURELY_OWN, text) or (bracket and _OTHER_UNIT.fullmatch(bracket[1])):
        return Topic.OWN
    for name, pattern in _TOPICS.items():
        if re.search(pattern, text):
            return name
    if bracket and (unit := parse_unit(bracket[1])) and unit.measures in ("hours", "rate"):
        return Topic.TIME if unit.measures == "hours" else Topic.RATE
    is_label = _LABEL.search(text) and text not in ("no", "no.", "number", "num", "#")
    return Topic.OWN if re.search(_OWN, text) or is_label else Topic.UNKNOWN


def is_of_something_else(text: str) -> bool:
    return re.search(_SURELY_OWN, key(text)) is not None


_OF_RATES = lazy_pattern(r"\brates?\b|failure|λ|lambda|\bfr\b|\bunits?\b|\bvalues\b|\bfigures\b")
_NAMED_RATE_UNIT = lazy_pattern(r"(?<!press )(?<!form )(?<!form, )\b(fits?|fpmh|fpmch)\b", re.I)
_PER = lazy_pattern(r"(?:% ?)?(?:\bper\b|/) ?(?:[\w^*,+]+ ?){1,3}")
_POWER = lazy_pattern(r"(?<![\d.])(?<!\d )(?:[x×*] ?)?(?:10 ?\^? ?\(?-|1?e-0?)([69])\b")
_OTHER_BASE = lazy_pattern(
    r"per (\S+ )?(day|week|month|cycle|mission|flight|demand|km|mile|operation)s?\b"
)
_NUMBER_BEFORE = lazy_pattern(r"(\d[\d.,]*(?:e[+-]?\d+)?) ?(?:failures? |f)?$")
_STATED = lazy_pattern(
    r"(?=(?:^|\bin |\bare |[(\[:,=] ?|\bunits? )((?:\w+ ){0,2}?\w+)\.?(?:$|[)\].,;]| \w))"
)


def rate_units(text: str) -> list[tuple[Unit | None, float | None]]:
    """Each unit of rate in ``text``, with the number before it. None is one that xlrel lacks."""
    lower, spots = key(text), list[tuple[Unit | None, int]]()
    is_of_rates = _OF_RATES.search(lower) and not is_of_something_else(text)
    for found in _NAMED_RATE_UNIT.finditer(lower):
        is_verb = found[1].startswith("fit") and "FIT" not in text
        if not is_verb or re.search(r"(^|\bin |[(\[:\d] ?)fits?($|[)\].,;])", lower):
            spots.append((parse_unit(found[1]), found.start()))
    for found in _PER.finditer(lower):
        words = found[0].split()
        units = (parse_unit(" ".join(words[:n]).rstrip(",")) for n in range(len(words), 0, -1))
        unit = next((unit for unit in units if unit and unit.measures == "rate"), None)
        is_alone = len(found[0]) > len(lower) - 4
        if unit and (is_of_rates or is_alone or unit.name in ("FIT", "FPMH")):
            spots.append((unit, found.start()))
    if is_of_rates or len(lower) < 10:
        if power := _POWER.search(lower):
            spots = [(parse_unit(f"/1e{power[1]} h"), power.start())]
        elif not spots and (other := _OTHER_BASE.search(lower)):
            spots.append((None, other.start()))
    return [(unit, _number_before(lower[:start])) for unit, start in spots]


def _number_before(text: str) -> float | None:
    found = _NUMBER_BEFORE.search(text)
    return number_in(found[1]) if found else None


def number_in(text: str) -> float | None:
    numeral = split_numeral(text)
    return numeral.value(numeral.decimal_mark or ".") if numeral else None


def other_units(text: str) -> list[Unit]:
    """The units of time and of size that ``text`` states, as in "Times in minutes"."""
    text = re.sub(r"(thousand|million)s? of ", r"\1 ", key(text))
    if is_of_something_else(text):
        return []
    units = []
    for start in _STATED.finditer(text):
        words = re.findall(r"\w+", text[start.start(1) :])[:2]
        for written in (" ".join(words), words[0]):
            unit = (
                parse_unit(written)
                if (len(written) > 2 or written == text) and not written[0].isdigit()
                else None
            )
            is_leading = start.start(1) == 0 and len(written) < len(text) - 1  # "Second draft"
            if unit and unit.measures in ("hours", "lines") and not is_leading:
                units.append(unit)
                break
    return units


_SPELT = {"two": 2, "three": 3, "four": 4, "five": 5, "six": 6, "eight": 8, "ten": 10}
_N = rf"(\d{{1,4}}|{'|'.join(_SPELT)})"
_COUNT = lazy_pattern(
    rf"(?:^|[(\[,;] ?|(?<!pcie)(?<!pci)(?<!\d) )[x×] ?{_N}(?=$|[)\],;.](?!\d)| per\b)"
    rf"|(?:^|[(\[]){_N} ?[x×](?=$|[)\]]| [^\W\d])"
    rf"|(?<![\w.]){_N}[ -]?(?:off|pcs|pieces|ea|places|plcs|fitted|installed|identical|of these)\b"
    rf"|^{_N} (?:units|used|required|needed)\b"
    rf"|\b(?:qty|quantity)\.? ?(?:of|is|[:=])? ?{_N}\b"
    rf"|(?<![\w.]){_N} (?:\w+ )?(?:per|in each|on each) "
    r"(?:system|assembly|assy|unit|aircraft|vehicle|ship|rack|board|channel|side|site)\b"
    rf"|\b(?:there are|system has|one of) {_N}\b|\bper (?:channel|side|string), {_N}\b"
)


def count_in(text: str) -> int | None:
    """The quantity that ``text`` gives, as in "x2", "2 off" or "two per system"."""
    found = _COUNT.search(key(text))
    if not found or is_of_something_else(text) or "build" in key(text):
        return None
    written = next(filter(None, found.groups()))
    return _SPELT.get(written) or int(written)


_DURATION = lazy_pattern(r"(?<![\w.^])(\d[\d,.]*)[ -]?([a-z]+)\b")
_OF_MISSION = lazy_pattern(
    r"\b(mission|operating time|sortie|flight|over|for|during|after|at|within|t ?=)"
)
_OF_ALL_UNITS = lazy_pattern(
    r"\b(rates?|fit|figures?|mtbf|total)\b.{0,12}\b(for (both|all|the (pair|set|line))\b"
    r"|includes? (the )?(qty|quantit))"
)
_PART_TIME = lazy_pattern(
    r"\d ?% (duty|of (the )?(time|mission))|duty( cycle)?( of| is|:)? ?=? ?[\d.]"
    r"|\d ?(h|hrs?|hours?|min|minutes) ?(per|a|/) ?(day|mission|week|year|flight)"
)


def mission_times(text: str, *, must_say_mission: bool) -> list[float]:
    """The hours of "over 1,000 h" or "a 24-hour mission"."""
    text = key(text)
    if not (
        re.search("mission|operating time", text) if must_say_mission else _OF_MISSION.search(text)
    ):
        return []
    spans = ((parse_unit(m[2]), m[1].rstrip(".,")) for m in _DURATION.finditer(text))
    return [
        unit.convert(number)
        for unit, digits in spans
        if unit and unit.name == "hours" and (number := number_in(digits))
    ]


def speaks_of_whole_line(text: str) -> bool:
    return _OF_ALL_UNITS.search(key(text)) is not None


def speaks_of_duty(text: str) -> bool:
    return _PART_TIME.search(key(text)) is not None
