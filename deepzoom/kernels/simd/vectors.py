"""Numba types that are LLVM vectors, and the means to give them operations.

Numba vectorises no loop that has an exit, so the kernels hold their lanes explicitly. LLVM
lowers these vectors to whatever registers the processor has.
"""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AbstractTemplate, Signature, infer_global, signature
from numba.extending import lower_builtin, lower_cast, make_attribute_wrapper, models, register_model

from deepzoom.kernels.simd.cpu import HAS_WORD_MASKS, WIDTH

Pair = Sequence[ir.Value]  # the parts of complex lanes, on their way through an emitter
Emit = Callable[..., ir.Value | Pair | None]  # takes a builder, and the values of the arguments
Operation = Callable[..., object]  # a function of `language.py`, or one of Python's operators

INT32, INT64 = ir.IntType(32), ir.IntType(64)
DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
WORDS = ir.VectorType(INT64, WIDTH)


class VectorType(types.Type):
    def __init__(self, name: str, element: types.Type, count: int = WIDTH) -> None:
        super().__init__(name)
        self.element = element
        self.count = count


class ComplexVectorType(types.Type):
    def __init__(self, name: str, part: VectorType) -> None:
        super().__init__(name)
        self.part = part


REAL = VectorType("Lanes", types.float64)
WORD = VectorType("WordLanes", types.int64)
MASK = VectorType("Mask", types.int64 if HAS_WORD_MASKS else types.boolean)
COMPLEX = ComplexVectorType("ComplexLanes", REAL)
CELL = ComplexVectorType("Cell", VectorType("CellPart", types.float64, 4))
LONG_SUM = types.Integer("int128")
ARRAY = types.Type("Data")  # an array of whatever kind; an emitter gets its address


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, vector: VectorType) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.count))


@register_model(ComplexVectorType)
class _ComplexModel(models.StructModel):
    def __init__(self, manager: DataModelManager, vector: ComplexVectorType) -> None:
        super().__init__(manager, vector, [("real", vector.part), ("imag", vector.part)])


make_attribute_wrapper(ComplexVectorType, "real", "real")
make_attribute_wrapper(ComplexVectorType, "imag", "imag")


@lower_cast(types.IntEnumMember, types.Float)
def _enum_as_float(
    context: BaseContext, builder: ir.IRBuilder, given: types.IntEnumMember, wanted: types.Float, value: ir.Value
) -> ir.Value:
    """So that lanes, which are all doubles, can hold an IntEnum."""
    return context.cast(builder, value, given.dtype, wanted)


def constant(vector: ir.VectorType, value: float) -> ir.Constant:
    return ir.Constant(vector, [value] * vector.count)


def shuffle(builder: ir.IRBuilder, a: ir.Value, b: ir.Value, order: Iterable[int]) -> ir.Value:
    order = list(order)
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(INT32, len(order)), order))


def concatenate(builder: ir.IRBuilder, parts: list[ir.Value]) -> ir.Value:
    while len(parts) > 1:
        both = range(2 * parts[0].type.count)
        parts = [shuffle(builder, a, b, both) for a, b in zip(parts[::2], parts[1::2], strict=True)]
    return parts[0]


def call(builder: ir.IRBuilder, name: str, *arguments: ir.Value) -> ir.Value:
    """Call an LLVM intrinsic whose result has the type of its first argument."""
    prototype = ir.FunctionType(arguments[0].type, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, prototype, name), arguments)


def _widen(
    context: BaseContext, builder: ir.IRBuilder, value: ir.Value, given: types.Type, wanted: types.Type
) -> ir.Value | Pair:
    """A value as the wanted type. Scalars fill every lane; complex lanes become a pair."""
    if isinstance(wanted, ComplexVectorType):
        if given is wanted:
            return [builder.extract_value(value, part) for part in (0, 1)]
        if isinstance(given, types.Complex):
            parts = [builder.extract_value(value, part) for part in (0, 1)]
            return [_widen(context, builder, part, types.float64, wanted.part) for part in parts]
        real = _widen(context, builder, value, given, wanted.part)
        return [real, constant(context.get_value_type(wanted.part), 0.0)]
    if wanted is ARRAY:
        return context.make_array(given)(context, builder, value).data
    if given == wanted:
        return value
    if not isinstance(wanted, VectorType):
        return context.cast(builder, value, given, wanted)
    empty = ir.Constant(context.get_value_type(wanted), ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, wanted.element), INT32(0))
    return shuffle(builder, first, empty, [0] * wanted.count)


def _packed(context: BaseContext, builder: ir.IRBuilder, result: types.Type, value: ir.Value) -> ir.Value:
    if isinstance(result, types.UniTuple):
        return context.make_tuple(builder, result, [_packed(context, builder, result.dtype, each) for each in value])
    return cgutils.make_anonymous_struct(builder, value) if isinstance(result, ComplexVectorType) else value


def _fits(given: types.Type, wanted: types.Type) -> bool:
    if isinstance(wanted, ComplexVectorType):
        return given in (wanted, wanted.part) or isinstance(given, types.Number)
    if wanted is ARRAY:
        return isinstance(given, types.Array)
    element = wanted.element if isinstance(wanted, VectorType) and wanted is not MASK else None
    if isinstance(element, types.Float):
        return given is wanted or isinstance(given, types.Float | types.Integer | types.IntEnumMember)
    if isinstance(element, types.Integer) or wanted == types.int64:
        return given == wanted or isinstance(given, types.Integer)
    return bool(given == wanted)


class _Variant(NamedTuple):
    result: types.Type
    arguments: tuple[types.Type, ...]
    emit: Emit


_variants: dict[Operation, list[_Variant]] = {}


def _register(function: Operation) -> None:
    def choose(given: tuple[types.Type, ...]) -> _Variant | None:
        # Python's own operators keep their meaning between scalars.
        if function.__module__ == "_operator" and not any(isinstance(t, VectorType | ComplexVectorType) for t in given):
            return None
        for variant in _variants[function]:
            if len(given) == len(variant.arguments) and all(map(_fits, given, variant.arguments)):
                return variant
        return None

    class Typing(AbstractTemplate):
        key = function

        def generic(self, given: tuple[types.Type, ...], keywords: object) -> Signature | None:
            variant = choose(given)
            return variant and signature(variant.result, *given)

    def lower(context: BaseContext, builder: ir.IRBuilder, sig: Signature, values: Sequence[ir.Value]) -> ir.Value:
        variant = choose(sig.args)
        assert variant
        result, wanted, emit = variant
        arguments = [_widen(context, builder, *each) for each in zip(values, sig.args, wanted, strict=True)]
        value = emit(builder, *arguments)
        return _packed(context, builder, result, value)

    infer_global(function, types.Function(Typing))
    if function.__module__ != "_operator":
        lower_builtin(function, types.VarArg(types.Any))(lower)
        return
    vectors = (VectorType, ComplexVectorType)
    for vector in vectors:
        lower_builtin(function, vector)(lower)
        lower_builtin(function, types.Number, vector)(lower)
        for other in (*vectors, types.Number):
            lower_builtin(function, vector, other)(lower)


def define(function: Operation, result: types.Type, arguments: tuple[types.Type, ...], emit: Emit) -> None:
    """Make `function(*arguments)` compile to `emit(builder, *values)`. The first variant that fits wins."""
    if function not in _variants:
        _variants[function] = []
        _register(function)
    _variants[function].append(_Variant(result, arguments, emit))


def emits(function: Operation, result: types.Type, *arguments: types.Type) -> Callable[[Emit], Emit]:
    """`define`, as a decorator of the emitter."""

    def decorate(emit: Emit) -> Emit:
        define(function, result, arguments, emit)
        return emit

    return decorate
