"""Rewrite HTML, LaTeX, Markdown and Unicode as plain text. What is not known is left, to be refused if it matters."""

import html
import re
import unicodedata

from deepzoom.formats.prose.tables import labelled_rows
from deepzoom.support.typed_text import plain_text

_BLOCK_TAGS = "br|p|div|li|ul|ol|dl|dt|tr|table|thead|tbody|h[1-6]|hr|pre|blockquote|quote|html|body|center"
_INLINE_TAGS = "a|b|i|u|em|strong|span|font|code|tt|kbd|var|small|big|mark|wbr|nobr|dd|url|math"
_LATEX_SIGNS = {
    "times": "×",
    "cdot": "×",
    "approx": "≈",
    "simeq": "≈",
    "sim": "~",
    "pm": "±",
    "in": "∈",
    "to": "→",
    "mapsto": "→",
    "rightarrow": "→",
    "ldots": "...",
    "cdots": "...",
    "dots": "...",
    "Re": "Re",
    "Im": "Im",
    "log": "log",
    "min": "min",
    "max": "max",
    "imath": "i",
    "quad": " ",
    "qquad": " ",
    "left": "",
    "right": "",
    "displaystyle": "",
    "hline": "",
    "item": "",
}
_LATEX_FONTS = "text|textrm|textbf|textit|texttt|mathrm|mathbf|mathit|mathtt|operatorname|mbox|num|boxed"
_TYPES = "f32|f64|u32|u64|i32|i64|usize|float|double|int|number|str|complex"
_SHORTEST_WRAPPED = 8  # characters: a shorter number had no need to be wrapped
_LONGEST_WITH_EXPONENT = 64  # and one that ends in an exponent is whole, unless it is longer than this

_Rules = list[tuple[str, str]]  # patterns, each with what replaces it

_MARKUP: _Rules = [
    (r"[<\[]sup[>\]]\s*+([^<\[]{1,40}?)\s*+[<\[]/sup[>\]]", r"^(\1)"),
    (r"[<\[]sub[>\]]([^<\[]{1,40})[<\[]/sub[>\]]", r"_\1"),
    (r"</t[dh]>\s*+<t[dh]\b[^<>]*+>\s*+", " | "),
    (r"(?<=\w):?\s*+</dt>\s*+<dd\b[^<>]*+>", ": "),
    (r"</?t[dh]\b[^<>]*+>", ""),
    (rf"</?(?:{_INLINE_TAGS})\b[^<>]*+>|\[/?(?:{_INLINE_TAGS})(?:=[^\[\]]*+)?\]", ""),
    (
        r"<([\w-]{1,30})>([^<>\n]++)</\1>(?<!</p>)(?<!</li>)(?<!</tr>)(?<!</div>)(?<!</pre>)(?<!</h[1-6]>)",
        r"\n\1: \2\n",
    ),
    (rf"(?:</?(?:{_BLOCK_TAGS})\b[^<>]*+>\s*+|\[/?quote\])++", "\n"),
]
_LATEX: _Rules = [
    (r"(?<=[0-9.])\\\s++(?=[0-9])", ""),  # a wrapped number
    (r"\\(?:begin|end)\{[a-z*]++\}(?:\{[lcr| ]++\})?|\\\\", "\n"),
    (r"\^\{?\\circ\}?", "°"),
    (r"\\[()\[\]!]|\$", ""),
    (r"\\[,;: ]", " "),
    (r"\\(?=[-+*_.#|>~])", ""),  # Markdown's escapes
    *[(rf"\\(?:{_LATEX_FONTS})\s*+\{{([^{{}}]*+)\}}", r"\1")] * 2,  # which may be nested
    (r"&\s*+(?=[=≈])", ""),
    (r"\{\s*+([×,+=-])\s*+\}", r"\1"),
    (r"\^\s*+\{\s*+([^{}]{1,40}?)\s*+\}", r"^(\1)"),
    (r"_\{([^{}]{1,40})\}", r"_\1"),
]
_MARKDOWN: _Rules = [
    (r"^[ \t]*+(?:```|~~~)\w*+[ \t]*+$|^[ \t]*+(?:>[ \t]*+)++", ""),
    (r"(?<=[0-9z)])(?:\*\*| \*\* )(?=[(-]?[0-9])", "^"),
    (r"(?<=[0-9z)])(?:\*| \* )(?=[(-]?[0-9a-z])|(?<=\b[ij])(?:\*| \* )(?=[(.0-9-])", "×"),
    (r"[*`\"]|(?<![0-9a-z])'|'(?![0-9a-z])|(?<![0-9a-z])_++|_++(?![0-9a-z])", ""),
]
_CODE: _Rules = [
    (rf": ?(?:{_TYPES})(?= ?=)", ""),
    (r":=|=>", "="),
    (r"(?<=[a-z])_(?=[0-9])", ""),
]
_NUMBER = r"[+-]?[0-9]*+\.?[0-9]++(?:e[+-]?[0-9]++)?"
_TWO_NUMBERS = rf" ?({_NUMBER}) ?, ?({_NUMBER}) ?"
_IDIOMS: _Rules = [
    (r"\b(?:\w++[.:]{1,2})?c?pow(?:er|f)?\( ?([\w.]++) ?, ?([\w.-]++) ?\)", r"\1^\2"),
    (rf"(?<== )(?:\w++\.)?linspace\({_TWO_NUMBERS}(?:, ?(?:num ?= ?)?\w++ ?)?\)", r"[\1, \2]"),
    (rf"\[{_TWO_NUMBERS}\] ?[×x] ?\[{_TWO_NUMBERS}\]", r"\nx range = [\1, \2]\ny range = [\3, \4]"),
    (rf"(?:, ?)?\bextent ?= ?[\[(]{_TWO_NUMBERS},{_TWO_NUMBERS}[\])]", r"\nx range = [\1, \2]\ny range = [\3, \4]\n"),
    (rf"(?<![^\s(])({_NUMBER}) ?(?:≤|<=?) ?(x|y|re|im)(?: ?\(?[cz]\)?)? ?(?:≤|<=?) ?({_NUMBER})", r"\2 ∈ [\1, \3]"),
]
_GROUPED_DECIMALS = re.compile(r"\.[0-9]{3}(?:,[0-9]{3}){2,}+(?:,[0-9]{1,2})?(?![0-9]|\.[0-9])")
_EXPONENT = re.compile(r"e[+-]?[0-9]++(?!\w)", re.IGNORECASE)
_SUPERSCRIPTS = re.compile("[⁺⁻⁰¹²³⁴-⁹ⁿ]++")
_LETTERS = str.maketrans({"ℜ": "Re", "ℑ": "Im", "’": "'", "‘": "'"} | dict.fromkeys("·⋅∙✕⨯", "×"))
_MORE_DIGITS = re.compile(r"[0-9]++(?: [0-9]++)*+(?:e[+-]?[0-9]++)?(?=$| ?[,;)]| ?[ij]\b| ?[+-] ?[0-9]++\.)", re.I)
_LAST_NUMBER = re.compile(r"(?<![0-9.,])(?<![0-9] )[0-9]++[.,]?[0-9 ]*+(?P<exponent>e[+-]?[0-9]++)?$", re.IGNORECASE)


def _rewritten(text: str, rules: _Rules) -> str:
    for pattern, replacement in rules:
        text = re.sub(pattern, replacement, text, flags=re.IGNORECASE | re.MULTILINE)
    return text


def _plain_characters(text: str) -> str:
    text = _SUPERSCRIPTS.sub(lambda raised: f"^({raised[0]})", text).replace(" · ", " • ")
    text = re.sub(r"(?<=[0-9]) • (?=10 ?\^)", "×", text)
    text = re.sub("[¼-¾⅐-⅞]", r" \g<0>", text)  # or 1½ would become 11/2
    text = unicodedata.normalize("NFKC", text.translate(_LETTERS))
    return plain_text(re.sub("[\u00ad\u200c-\u200f\u2060\ufe0f]", "", text))


def _ends_in_a_long_number(line: str) -> bool:
    number = _LAST_NUMBER.search(line)
    least = _LONGEST_WITH_EXPONENT if number and number["exponent"] else _SHORTEST_WRAPPED
    return number is not None and len(number[0]) >= least


def _unwrapped(lines: list[str]) -> list[str]:
    """Digits continue the line above if that ends in a long number, and is as long as a full line would be.

    An exponent continues any number.
    """
    joined: list[list[str]] = []
    above = ""
    is_open = False
    for line in lines:
        more = _MORE_DIGITS.match(line) if is_open else None
        if above[-1:].isdigit() and _EXPONENT.match(line):
            joined[-1].append(line)
        elif more and len(more[0]) <= len(above) + len(above) // 2:
            joined[-1].append(" " + line if " " in more[0] else line)
        else:
            joined.append([line])
        above = line
        is_open = _ends_in_a_long_number(line)
    return ["".join(parts) for parts in joined]


def normalised(text: str) -> str:
    text = _plain_characters(html.unescape(_rewritten(text, _MARKUP)))
    text = re.sub(r"\\([A-Za-z]++)", lambda command: _LATEX_SIGNS.get(command[1], command[0]), text)
    text = _rewritten(text, _LATEX + _MARKDOWN + _CODE + _IDIOMS)
    text = _GROUPED_DECIMALS.sub(lambda decimals: decimals[0].replace(",", ""), text)
    lines = labelled_rows([line.strip() for line in text.split("\n")])
    return "\n".join(_unwrapped([" ".join(line.split()) for line in lines]))
