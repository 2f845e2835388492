"""The centre that the statements give: itself, or as the middle of a box."""

import dataclasses
import decimal
import re
from decimal import Decimal
from typing import NamedTuple

from deepzoom.errors import InputError
from deepzoom.formats.conventions import Box, operand
from deepzoom.formats.prose.statements import FEWEST_PIXELS, Form, Statement, magnitude, several_places
from deepzoom.formats.prose.vocabulary import Meaning
from deepzoom.support import checks

_AXES = {Meaning.RE_EDGE: Meaning.RE, Meaning.IM_EDGE: Meaning.IM}
_LENGTHS = (Meaning.WIDTH, Meaning.HEIGHT, Meaning.SIZE)
_SIDES = ({"left"}, {"right"}, {"top"}, {"bottom"})
_PLAINLY_A_POINT = re.compile(r"[ij]\b|[0-9][.,][0-9]{4}")


class Centre(NamedTuple):
    re: Decimal  # with its trailing zeros, which say how exact it is meant to be
    im: Decimal
    box: Box | None  # if the text gives edges or corners
    decimal_mark: str  # that its numbers were written with, if any

    @property
    def decimals(self) -> int:
        return max(-int(part.as_tuple().exponent) for part in (self.re, self.im))


def _exact(statement: Statement) -> Decimal:
    return operand(statement.meaning.value if statement.meaning else "", statement.number)


def _is_in_the_plane(statement: Statement) -> bool:
    return (magnitude(statement.number) or 0) < FEWEST_PIXELS


def _is_rounded_from(short: Decimal, long: Decimal) -> bool:
    """A whole number, or one with a single decimal, is taken as exact."""
    exponent = int(short.as_tuple().exponent)
    with decimal.localcontext(checks.EXACT):
        return short == long or (exponent < -1 and abs(short - long) < Decimal(1).scaleb(exponent))


def _coordinate(statements: list[Statement], meaning: Meaning) -> Statement | None:
    """The most exact statement of it. Any other must be the same number, rounded."""
    candidates = [each for each in statements if each.meaning is meaning]
    if any(each.form is Form.LABELLED for each in candidates):  # then a vaguer one must plainly be a point
        candidates = [each for each in candidates if each.form is Form.LABELLED or _PLAINLY_A_POINT.search(each.quote)]
    if candidates and not any(map(_is_in_the_plane, candidates)):
        raise InputError(f"{checks.brief(candidates[0].quote)} is far outside the set; it may be in pixels")
    candidates = [each.trusted() for each in candidates if _is_in_the_plane(each)]
    best = min(candidates, key=lambda each: (int(_exact(each).as_tuple().exponent), each.form), default=None)
    for other in candidates:
        assert best
        is_a_mention = Form.BARE in (other.form, best.form) and _is_rounded_from(_exact(other), _exact(best))
        if _exact(other) != _exact(best) and not is_a_mention:
            raise several_places(*sorted((best, other), key=candidates.index))
    return best


def _edges(statements: list[Statement], meaning: Meaning) -> list[Decimal]:
    by_label: dict[frozenset[str], Statement] = {}
    edges = [each.trusted() for each in statements if each.meaning is meaning]
    for edge in edges:
        earlier = by_label.setdefault(edge.words, edge)
        if earlier.quote != edge.quote and _exact(earlier) != _exact(edge):
            raise several_places(earlier, edge)
    return sorted(set(map(_exact, edges)))


def _box(statements: list[Statement]) -> Box | None:
    edges = [each for each in statements if each.meaning in _AXES and _is_in_the_plane(each)]
    if all(each.words in _SIDES for each in edges) and len(edges) < len(_SIDES):  # words of the prose
        return None
    across, up = (_edges(edges, meaning) for meaning in _AXES)
    if len(across) > 2 or len(up) > 2:
        raise InputError("it gives the edges of more than one place; paste one place at a time")
    if len(across) < 2 or len(up) < 2:
        raise InputError(
            f"{checks.brief(edges[0].quote)} is an edge, not the centre; give all four edges, or the centre"
        )
    return Box(across[0], across[1], up[0], up[1])


def _with_x0_as_centre(statements: list[Statement]) -> list[Statement]:
    """With no x1 it is the centre, unless a width or a height says that it may be a corner."""
    edges = [each for each in statements if each.meaning in _AXES]
    if not all("first" in each.words for each in edges) or any(each.meaning in _LENGTHS for each in statements):
        return statements
    return [
        dataclasses.replace(each, meaning=_AXES[each.meaning]) if each.meaning in _AXES else each for each in statements
    ]


def _with_real_centres(statements: list[Statement]) -> list[Statement]:
    """`c = -1.75` is on the real axis. Any other label of a point that has one number is prose, such as "Point: 3"."""
    parts = []
    for each in statements:
        if each.meaning is not Meaning.CENTRE:
            parts.append(each)
        elif "centre" in each.words or not each.number:
            if re.search("[0-9][, ][0-9]", each.trusted().number):
                raise InputError(f"cannot tell whether {checks.brief(each.quote)} is one number or two")
            parts.append(dataclasses.replace(each, meaning=Meaning.RE))
            if not any(other.meaning is Meaning.IM and not other.is_paired for other in statements):
                parts.append(dataclasses.replace(each, meaning=Meaning.IM, number="0"))
    return parts


def centre_of(statements: list[Statement]) -> Centre | None:
    """None if the text has no part of one."""
    statements = _with_x0_as_centre(_with_real_centres(statements))
    for each in statements:
        if each.meaning is Meaning.CORNER:
            raise InputError(f"{checks.brief(each.quote)} is a corner, and needs two numbers")
    real, imag = (_coordinate(statements, meaning) for meaning in _AXES.values())
    box = _box(statements)
    if real is None and imag is None:
        return box and Centre(*box.centre, box, "")
    if real is None or imag is None:
        given = real or imag
        assert given
        raise InputError(f"it has {checks.brief(given.quote)}, but no {'Im' if real else 'Re'} to go with it")
    marks = {mark for mark in ".," if mark in real.number + imag.number}
    centre = Centre(_exact(real), _exact(imag), box, marks.pop() if len(marks) == 1 else "")
    if box and not box.is_centred_on(centre.re, centre.im):
        raise InputError(f"{checks.brief(real.quote)} is not in the middle of its edges; paste one place at a time")
    return centre
