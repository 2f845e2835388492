"""Scalar types of our own, with operators. Like the vectors, they exist only in compiled code."""

from collections.abc import Callable
from typing import Any, get_type_hints

from llvmlite import ir
from numba import typeof, types
from numba.core import cgutils
from numba.core.base import BaseContext
from numba.core.datamodel import DataModelManager
from numba.core.typing import Signature
from numba.extending import intrinsic, make_attribute_wrapper, models, overload, register_model

from deepzoom.kernels.simd.jit import INLINE_OPTIONS

Operator = Callable[..., object]


class PairType:
    """For a class that declares two fields. `make(first, second)` gives a value of it."""

    def __init__(self, declaration: type) -> None:
        fields = [(name, typeof(kind())) for name, kind in get_type_hints(declaration).items()]
        numba_class = type(f"{declaration.__name__}Type", (types.Type,), {})
        self._type = numba_type = numba_class(declaration.__name__)

        @register_model(numba_class)
        class Model(models.StructModel):
            def __init__(self, manager: DataModelManager, kind: types.Type) -> None:
                super().__init__(manager, kind, fields)

        for name, _ in fields:
            make_attribute_wrapper(numba_class, name, name)

        def emit(context: BaseContext, builder: ir.IRBuilder, sig: Signature, values: list[ir.Value]) -> ir.Value:
            return cgutils.make_anonymous_struct(builder, values)

        @intrinsic
        def make(typing: object, first: types.Type, second: types.Type) -> tuple[Signature, Callable[..., ir.Value]]:
            return numba_type(*(kind for _, kind in fields)), emit

        self.make: Callable[[Any, Any], Any] = make

    def define(self, operator: Operator, between_two: Operator, with_scalar: Operator | None = None) -> None:
        """Give `operator(a, b)` a body, for an `a` of this type."""

        @overload(operator, jit_options=INLINE_OPTIONS, strict=False)
        def choose(a: types.Type, b: types.Type) -> Operator | None:
            if a is self._type:
                return between_two if b is self._type else with_scalar
            return None
