"""The vector language: what a kernel may write, and what it means.

A value holds WIDTH lanes, and scalars mix in freely. These exist only in compiled code, so nothing
here has a body: `arithmetic.py`, `cells.py`, `memory.py` and `sums.py` give each name its instructions.
"""

from typing import Protocol, Self, TypeVar, overload

import numpy as np


class Mask(Protocol):
    """A truth value in each lane."""

    def __and__(self, other: Self) -> Self: ...
    def __or__(self, other: Self) -> Self: ...
    def __invert__(self) -> Self: ...


class Lanes(Protocol):
    """A double in each lane."""

    def __add__(self, other: Self | float) -> Self: ...
    def __radd__(self, other: float) -> Self: ...
    def __sub__(self, other: Self | float) -> Self: ...
    def __rsub__(self, other: float) -> Self: ...
    def __mul__(self, other: Self | float) -> Self: ...
    def __rmul__(self, other: float) -> Self: ...
    def __truediv__(self, other: Self | float) -> Self: ...
    def __rtruediv__(self, other: float) -> Self: ...
    def __neg__(self) -> Self: ...
    def __lt__(self, other: Self | float) -> Mask: ...
    def __le__(self, other: Self | float) -> Mask: ...
    def __gt__(self, other: Self | float) -> Mask: ...
    def __ge__(self, other: Self | float) -> Mask: ...


class ComplexLanes(Protocol):
    """A complex number in each lane."""

    real: Lanes
    imag: Lanes

    def __add__(self, other: Self | Lanes | complex) -> Self: ...
    def __sub__(self, other: Self | Lanes | complex) -> Self: ...
    def __rsub__(self, other: complex) -> Self: ...
    def __mul__(self, other: Self | Lanes | complex) -> Self: ...


class Cell(Protocol):
    """Four complex numbers, whatever WIDTH is: the unit of the Fourier transform, whose loops need many registers.

    In an array it is four real parts and then four imaginary ones.
    """

    def __add__(self, other: Self | complex) -> Self: ...
    def __sub__(self, other: Self | complex) -> Self: ...
    def __mul__(self, other: Self | complex) -> Self: ...


class WordLanes(Protocol):
    """A 64-bit integer in each lane. Shifts are unsigned."""

    def __add__(self, other: Self | int) -> Self: ...
    def __sub__(self, other: Self | int) -> Self: ...
    def __rsub__(self, other: int) -> Self: ...
    def __mul__(self, other: Self | int) -> Self: ...
    def __rmul__(self, other: int) -> Self: ...
    def __and__(self, other: Self | int) -> Self: ...
    def __lshift__(self, other: Self | int) -> Self: ...
    def __rshift__(self, other: Self | int) -> Self: ...


class LongSum(Protocol):
    """One signed integer of 128 bits, in two ordinary registers."""


Vector = TypeVar("Vector", Lanes, ComplexLanes)
Real = Lanes | float
QUAD = 4  # fields of a record that move at once
Quad = tuple[Lanes, Lanes, Lanes, Lanes]


@overload
def broadcast(value: float) -> Lanes: ...
@overload
def broadcast(value: complex) -> ComplexLanes: ...
def broadcast(value: complex) -> Lanes | ComplexLanes:
    """A scalar in every lane."""


def broadcast_word(value: int) -> WordLanes:
    """An integer in every lane."""


def from_parts(real: Real, imag: Real) -> ComplexLanes:
    """real + i·imag."""


def lane_numbers() -> Lanes:
    """0, 1, 2, …"""


def lane(values: Lanes, index: int) -> float:
    """One lane's value."""


def total(values: Lanes) -> float:
    """The sum of the lanes."""


@overload
def muladd(a: Real, b: Real, c: Real) -> Lanes: ...
@overload
def muladd(a: ComplexLanes | Lanes | complex, b: ComplexLanes | complex, c: ComplexLanes | complex) -> ComplexLanes: ...
@overload
def muladd(a: Cell, b: Cell | complex, c: Cell | complex) -> Cell: ...
def muladd(a: object, b: object, c: object) -> Lanes | ComplexLanes | Cell:
    """a·b + c, fused where the processor can."""


def norm(z: Lanes | ComplexLanes) -> Lanes:
    """The squared modulus."""


def sqrt(x: Lanes) -> Lanes:
    """√x."""


@overload
def maximum(a: Lanes, b: Real) -> Lanes: ...
@overload
def maximum(a: WordLanes, b: WordLanes | int) -> WordLanes: ...
def maximum(a: object, b: object) -> Lanes | WordLanes:
    """The greater of the two; `b` if either is NaN."""


def minimum(a: Lanes, b: Real) -> Lanes:
    """The lesser of the two; `b` if either is NaN."""


def rough_minimum(a: Lanes, b: Lanes) -> Lanes:
    """The lesser of two that are not negative, to 20 bits. It leaves the multipliers free."""


def equal(a: Lanes, b: Real) -> Mask:
    """Where the two are equal, and not NaN."""


@overload
def where(mask: Mask, a: Real, b: Real) -> Lanes: ...
@overload
def where(mask: Mask, a: ComplexLanes, b: ComplexLanes) -> ComplexLanes: ...
def where(mask: Mask, a: object, b: object) -> Lanes | ComplexLanes:
    """`a` in the lanes of the mask, and `b` in the others."""


def any_lane(mask: Mask) -> bool:
    """Whether it is true in some lane."""


def count(mask: Mask) -> int:
    """In how many lanes it is true."""


def exponent(x: Lanes) -> Lanes:
    """floor(log₂ x) for x > 0; −1023 at 0."""


def half_exponent(x: Lanes) -> Lanes:
    """A whole number within ½ of log₂ √x."""


def rough_log2_root(x: Lanes) -> Lanes:
    """log₂ √x, too low by at most 0.05; −511.5 at 0, and at least 512 at infinity and NaN."""


def power_of_two(n: Real) -> Lanes:
    """2ⁿ for whole n up to 1023; 0 below −1022."""


def weigh_quarters(values: WordLanes, weights: WordLanes) -> WordLanes:
    """Each signed 16 bits of a word, times the lowest 16 of its weight over 2¹⁵, rounded."""


def add_quarters(a: WordLanes, b: WordLanes) -> WordLanes:
    """With no carry from one 16 bits to the next."""


def subtract_quarters(a: WordLanes, b: WordLanes) -> WordLanes:
    """With no borrow from one 16 bits to the next."""


def add_low_product(total: WordLanes, a: WordLanes | int, b: WordLanes) -> WordLanes:
    """total + the low 52 bits of a·b, for factors of FACTOR_BITS."""


def add_high_product(total: WordLanes, a: WordLanes | int, b: WordLanes) -> WordLanes:
    """total + the rest of a·b, of which 26-bit factors have none."""


def long_sum(value: int) -> LongSum:
    """Where a sum starts."""


def add_product(total: LongSum, a: int, b: int) -> LongSum:
    """total + a·b, for signed factors of 64 bits."""


def add_sums(a: LongSum, b: LongSum) -> LongSum:
    """a + b."""


def split_sum(total: LongSum, bits: int) -> tuple[LongSum, int]:
    """The quotient and the remainder by 2^bits; at 64 bits the remainder is signed."""


def align_stack() -> None:
    """For the start of a kernel. Else vectors spill anywhere, and one astride two pages costs a fifth."""


# Indices count elements of the flattened array, and are not checked.


def load(array: np.ndarray, index: int) -> Lanes:
    """Consecutive doubles, one a lane."""


def load_words(array: np.ndarray, index: int) -> WordLanes:
    """Consecutive integers, one a lane."""


def store(array: np.ndarray, index: int, lanes: Lanes | WordLanes) -> None:
    """The reverse of `load` and `load_words`."""


def gather_pairs(array: np.ndarray, indices: WordLanes) -> tuple[WordLanes, WordLanes]:
    """`array[indices]` and `array[indices + 1]`."""


def prefetch(array: np.ndarray, indices: WordLanes | int) -> None:
    """Start to bring `array[indices]` into the cache."""


def load_fields(array: np.ndarray, index: int, starts: np.ndarray, first: int) -> Quad:
    """Four consecutive fields of WIDTH records, a record to a lane: the doubles at `index + starts[first + lane]`."""


def store_fields(array: np.ndarray, index: int, starts: np.ndarray, first: int, fields: Quad) -> None:
    """The reverse of `load_fields`."""


def store_whole(array: np.ndarray, index: int, lanes: Lanes) -> None:
    """Whole numbers into an array of int32."""


def matches(array: np.ndarray, value: int) -> int:
    """A bit for each of the first 64 items of an array of int32: whether it is this value."""


def lowest_bit(bits: int) -> int:
    """Its index. There must be one."""


# Cells. Indices count them.


def load_cell(array: np.ndarray, index: int) -> Cell:
    """From an array of doubles."""


def store_cell(array: np.ndarray, index: int, cell: Cell) -> None:
    """The reverse of `load_cell`."""


def times_i(a: Cell) -> Cell:
    """i·a, which costs nothing."""


def conjugate(a: Cell) -> Cell:
    """With the imaginary parts negated."""


def square(a: Cell) -> Cell:
    """a²."""


def transposed(a: Cell, b: Cell, c: Cell, d: Cell) -> tuple[Cell, Cell, Cell, Cell]:
    """The columns of the square whose rows these are."""


def shifted(a: Cell, b: Cell) -> Cell:
    """The last three of `a`, and then the first of `b`."""


def widest(bound: Cell, a: Cell) -> Cell:
    """Part by part, the greater of the bound and |a|."""


def largest_part(a: Cell) -> float:
    """Of all eight."""
