"""Which power the text is about. Any other formula that it names, or writes out, is refused."""

import re

from deepzoom.errors import InputError
from deepzoom.formats.conventions import refuse_formula
from deepzoom.formats.prose.statements import Statement, magnitude, surest
from deepzoom.formats.prose.tokens import Tokens
from deepzoom.formats.prose.vocabulary import Meaning
from deepzoom.support import checks

_OTHER_FRACTALS = re.compile(
    r"""\b(?:burning\ ?\w*|ship|tricorn|multicorn|mandel\ ?(?:bar|box|bulb)|celtic|buffalo|perpendicular|phoenix
      |nova|magnet|lambda|barnsley|collatz|tetration|simonbrot|quaternion|newton(?=\ (?:fractal|basins?))
      |(?<!embedded\ )julia(?!\ (?:morph\w*|islands?|medallions?|like|false|off|no)\b)(?:\ ?set|brot)?)\b""",
    re.VERBOSE,
)
_OTHERS_IN_TRANSLATION = re.compile(
    r"""жюлиа|горящ\w+\ кораб|barco\ (?:ardiente|en\ llamas)|navio\ em\ chamas|(?:navire|bateau)\ (?:en\ feu|brûlant)
      |brennende\w*\ schiff|nave\ (?:in\ fiamme|che\ brucia)|płonąc\w+\ stat|tricorn[ei]|juliamenge|julii
      |バーニング.?シップ|ジュリア|[朱茱茹][利莉丽麗][亚亞叶葉娅]|燃[烧燒]的?船|줄리아|쥘리아|불타는\ ?배""",
    re.IGNORECASE | re.VERBOSE,
)
_NAMED = re.compile(r"\b(?:formula|equation|fractal(?:[ _]?type)?) ?[:=] ?(?P<name>[^\s,;|}][^\n,;|}]{0,60})", re.I)
_OUR_NAMES = re.compile(r"(?:the )?(?:mandel|multibrot|standard|classic|default|0$)|.*z ?(?:\^|×)|z", re.IGNORECASE)
_ORDINALS = ["second", "third", "fourth", "fifth", "sixth", "seventh", "eighth", "ninth", "tenth"]
_ADJECTIVES = {"cubic": 3, "quartic": 4, "quintic": 5, "sextic": 6}
_IN_WORDS = re.compile(
    rf"""\b(?:(?P<adjective>{"|".join(_ADJECTIVES)})(?!\ (?:interpolation|spline|easing))
      |(?:(?P<ordinal>{"|".join(_ORDINALS)})|(?P<nth>[0-9]{{1,5}})(?:nd|rd|th))[\ -](?:power|degree|order)
      |(?:mandel(?:brot)?[\^_]?|multibrot[\ \^_-]?|order\ ?[:=]?\ ?)\(?(?P<number>[0-9]{{1,3}})(?![.,]?[0-9]))\b""",
    re.IGNORECASE | re.VERBOSE,
)
_Z = r"z(?:_?[nk](?:[+-]1)?|[(\[][nk][)\]])?"
_RAISED = re.compile(rf"(?<![\w|(]){_Z}(?:\ ?\^\ ?\(?(?P<power>[-\w.]*\w)\)?|(?P<product>(?:×{_Z})++))", re.IGNORECASE)
_PLUS_C = re.compile(r" ?\+ ?c\b(?! ?[-+×/^] ?[\w(])", re.IGNORECASE)
_ANY_MAP = re.compile(r"[^\s=:→>]{0,40}z[^\s=:]{0,40}(?: ?\^ ?\S{1,9})? ?[-+] ?c\b(?! ?[:=])", re.IGNORECASE)
_NEXT_Z = re.compile(r"\bz(?:_?\(?[nk] ?\+ ?1\)?|\[[nk] ?\+ ?1\])? ?(?:=|→|->|←) ?(?P<map>[^=\n;,]{1,80})", re.I)
_FOLDED = re.compile(r"= ?[^=\n;<>]{0,60}\b(?:f?abs|conj\w*)\(\W?(?:[0-9.]++×)?[xyzri]{1,4}\b[^=\n;<>]{0,60}$", re.M)
_OPERATOR = re.compile(r" ?[-+×/^] ?[\w(]")


def _refuse_other_fractals(tokens: Tokens) -> None:
    if named := _OTHER_FRACTALS.search(" ".join(tokens.words(0, len(tokens)))):
        raise refuse_formula(checks.brief(named[0].title()))
    if named := _OTHERS_IN_TRANSLATION.search(tokens.text):
        raise refuse_formula(checks.brief(named[0].title()))
    for named in _NAMED.finditer(tokens.text):
        is_a_caption = named[0].lower().startswith(("fractal:", "fractal :")) and re.search("[:=]|[0-9]", named["name"])
        if not _OUR_NAMES.match(named["name"]) and not is_a_caption:
            raise refuse_formula(f"the formula {checks.brief(named['name'].strip())}")


def _refuse_other_maps(text: str) -> None:
    """Whatever gives z a value from z must be a power of it, and no step may fold the plane."""
    for step in _NEXT_Z.finditer(text):
        if re.search(r"\bz\b", step["map"], re.IGNORECASE) and not _RAISED.search(step["map"]):
            raise refuse_formula(f"the formula {checks.brief(step[0])}")
    if folded := _FOLDED.search(text.replace(";", "\n")):
        raise refuse_formula(f"the formula {checks.brief(folded[0].lstrip('= '))}")


def _written_powers(text: str) -> list[str]:
    """Of each z^k + c in the text; k may be a letter."""
    powers = []
    ends = set()
    for raised in _RAISED.finditer(text):
        plus_c = _PLUS_C.match(text, raised.end())
        is_scaled = re.search(r"[0-9)] ?[×/] ?$|[0-9)]$", text[max(raised.start() - 4, 0) : raised.start()])
        if is_scaled or (not plus_c and _OPERATOR.match(text, raised.end())):
            raise refuse_formula(f"the formula {checks.brief(text[raised.start() :][:30].splitlines()[0])}")
        powers.append(raised["power"] or str(raised["product"].count("×") + 1))
        ends.add(plus_c.end() if plus_c else 0)
    for line in re.finditer(r"^.*[-+] ?c\b.*$", text, re.IGNORECASE | re.MULTILINE):
        for written in _ANY_MAP.finditer(text, *line.span()):
            if written.end() not in ends and not re.search("[a-y]{2}z|z[a-y]{2}", written[0], re.IGNORECASE):
                raise refuse_formula(f"the formula {checks.brief(written[0])}")
    return powers


def _spoken_powers(text: str) -> list[str]:
    return [
        said["nth"]
        or said["number"]
        or str(_ORDINALS.index(said["ordinal"].lower()) + 2 if said["ordinal"] else _ADJECTIVES[said[1].lower()])
        for said in _IN_WORDS.finditer(text)
    ]


def _whole(number: str) -> int:
    size = magnitude(number)
    if size is None or number.startswith("-") or size != size.to_integral_value() or size < 2:
        raise refuse_formula(f"the power {checks.brief(number)}")
    return checks.power(size)


def power_of(tokens: Tokens, statements: list[Statement]) -> int:
    _refuse_other_fractals(tokens)
    _refuse_other_maps(tokens.text)
    for each in statements:
        if each.meaning in (Meaning.START, Meaning.SKEW) and magnitude(each.number or "1") != 0:
            raise refuse_formula(checks.brief(each.quote))
    written = _written_powers(tokens.text)
    numbers = [each for each in written if not each.isalpha()] + _spoken_powers(tokens.text)
    numbers += [each.trusted().number for each in statements if each.meaning is Meaning.POWER]
    letters = {each.lower() for each in written if each.isalpha()}
    if not numbers and (letters or "multibrot" in tokens.text.lower()):
        named = [each for each in statements if each.quote[0].lower() in (letters or "ndpk")]
        if not (letter := surest(named, Meaning.LETTER)):
            raise InputError("it speaks of a Multibrot, but does not say which power; add it as Power:")
        numbers = [letter.number]
    powers = sorted(set(map(_whole, numbers))) or [2]
    if len(powers) > 1:
        raise InputError(f"it speaks of both power {powers[0]} and power {powers[1]}; paste one place at a time")
    return powers[0]
