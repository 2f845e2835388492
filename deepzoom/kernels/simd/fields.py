"""Fields that are declared once, as a class, and laid out from that.

    class Pixels:
        z: ComplexLanes
        n: Lanes

    pixels_at = packet_view(Pixels, stride)

An array then has a row of `stride` doubles for each field, or two for a complex one. In a kernel, `pixels_at(array, i)`
stands for the WIDTH items from i on: `pixels.n` loads them, and `pixels.n = …` stores them.
"""

from collections.abc import Callable
from typing import TypeVar, get_type_hints

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing.templates import AttributeTemplate, Signature
from numba.extending import (
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
)

from deepzoom.kernels.simd.language import ComplexLanes, Lanes
from deepzoom.kernels.simd.vectors import COMPLEX, DOUBLES, INT64, REAL

Declared = TypeVar("Declared")

_ROWS = {Lanes: 1, ComplexLanes: 2}


def _sizes(declaration: type) -> dict[str, int]:
    """In rows. The fields of a base class come first."""
    return {name: _ROWS[kind] for name, kind in get_type_hints(declaration).items()}


def row_count(declaration: type) -> int:
    return sum(_sizes(declaration).values())


def rows_of(declaration: type) -> dict[str, int]:
    """The first row of each field."""
    sizes = _sizes(declaration)
    return dict(zip(sizes, np.cumsum([0, *sizes.values()]).tolist(), strict=False))


class _PacketType(types.Type):
    """To Numba, it is a pointer into the first row."""

    def __init__(self, declaration: type, stride: int, first_row: int) -> None:
        super().__init__(f"{declaration.__module__}.{declaration.__qualname__}[{first_row}×{stride}]")
        sizes = _sizes(declaration)
        self.offsets = {
            name: [(first_row + row + part) * stride for part in range(sizes[name])]
            for name, row in rows_of(declaration).items()
        }


@register_model(_PacketType)
class _PacketModel(models.PrimitiveModel):
    def __init__(self, manager: DataModelManager, packet: _PacketType) -> None:
        super().__init__(manager, packet, ir.DoubleType().as_pointer())


@infer_getattr
class _PacketAttributes(AttributeTemplate):
    key = _PacketType

    def generic_resolve(self, packet: _PacketType, name: str) -> types.Type | None:
        return {0: None, 1: REAL, 2: COMPLEX}[len(packet.offsets.get(name, ()))]


def _addresses(builder: ir.IRBuilder, packet: _PacketType, pointer: ir.Value, name: str) -> list[ir.Value]:
    return [builder.bitcast(builder.gep(pointer, [INT64(at)]), DOUBLES.as_pointer()) for at in packet.offsets[name]]


@lower_getattr_generic(_PacketType)
def _load(context: BaseContext, builder: ir.IRBuilder, packet: _PacketType, pointer: ir.Value, name: str) -> ir.Value:
    parts = [builder.load(address, align=8) for address in _addresses(builder, packet, pointer, name)]
    return parts[0] if len(parts) == 1 else cgutils.make_anonymous_struct(builder, parts)


@lower_setattr_generic(_PacketType)
def _store(context: BaseContext, builder: ir.IRBuilder, sig: Signature, values: list[ir.Value], name: str) -> None:
    pointer, value = values
    addresses = _addresses(builder, sig.args[0], pointer, name)
    if sig.args[1] != (REAL if len(addresses) == 1 else COMPLEX):
        raise TypeError(f"the field {name} cannot hold {sig.args[1]}")
    parts = [value] if len(addresses) == 1 else [builder.extract_value(value, part) for part in (0, 1)]
    for part, address in zip(parts, addresses, strict=True):
        builder.store(part, address, align=8)


def packet_view(declaration: type[Declared], stride: int, first_row: int = 0) -> Callable[[np.ndarray, int], Declared]:
    """A function for kernels, of an array of doubles and an index. The fields take its rows from `first_row` on."""
    packet = _PacketType(declaration, stride, first_row)

    def emit(context: BaseContext, builder: ir.IRBuilder, sig: Signature, values: list[ir.Value]) -> ir.Value:
        return builder.gep(context.make_array(sig.args[0])(context, builder, values[0]).data, [values[1]])

    @intrinsic
    def view(typing: object, array: types.Array, index: types.Type) -> tuple[Signature, Callable[..., ir.Value]]:
        return packet(array, types.int64), emit

    return view
