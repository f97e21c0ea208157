"""Numba values that hold one number for each of WIDTH independent simulations.

Arithmetic on them compiles to vector instructions on any CPU that LLVM knows, so a kernel reads like scalar
physics and does not depend on the auto-vectoriser. The classes here exist for the type checker; the values
live only in compiled code.
"""

import operator
from collections.abc import Callable
from typing import Any, Protocol, Self, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import lower_builtin, models, register_model, type_callable

from solvers.kernel.compiling import Function, cpu_features

# With narrower registers, sixteen lanes are no faster than eight and take twice as long to compile.
WIDTH = 16 if "+avx512f" in cpu_features() else 8


class Mask(Protocol):
    def __and__(self, other: Self) -> Self: ...
    def __or__(self, other: Self) -> Self: ...
    def __invert__(self) -> Self: ...


class _Arithmetic(Protocol):
    def __add__(self, other: Self | float) -> Self: ...
    def __radd__(self, other: float) -> Self: ...
    def __sub__(self, other: Self | float) -> Self: ...
    def __rsub__(self, other: float) -> Self: ...
    def __mul__(self, other: Self | float) -> Self: ...
    def __rmul__(self, other: float) -> Self: ...
    def __truediv__(self, other: Self | float) -> Self: ...
    def __rtruediv__(self, other: float) -> Self: ...
    def __neg__(self) -> Self: ...
    def __abs__(self) -> Self: ...
    def __lt__(self, other: Self | float) -> Mask: ...
    def __le__(self, other: Self | float) -> Mask: ...
    def __gt__(self, other: Self | float) -> Mask: ...
    def __ge__(self, other: Self | float) -> Mask: ...


class Lanes(_Arithmetic, Protocol):
    """Single precision: velocities, forces and the Newton matrix."""


class Wide(_Arithmetic, Protocol):
    """Double precision: positions, time and long sums."""


Number = TypeVar("Number", bound=_Arithmetic)


class VectorType(types.Type):  # type: ignore[misc]
    def __init__(self, element: Any, llvm_element: Any) -> None:
        self.element = element
        self.llvm = ir.VectorType(llvm_element, WIDTH)
        super().__init__(name=f"{element}x{WIDTH}")


@register_model(VectorType)
class _VectorModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, front_type: VectorType) -> None:
        super().__init__(manager, front_type, front_type.llvm)


LANES = VectorType(types.float32, ir.FloatType())
WIDE = VectorType(types.float64, ir.DoubleType())
MASK = VectorType(types.boolean, ir.IntType(1))
_INT32 = ir.IntType(32)


def define(function: Any, result: Callable[..., Any], emit: Callable[..., Any], *patterns: Any) -> None:
    """Teach Numba `function`: `result` maps argument types to its type, `emit` writes its code."""
    arity = len(patterns[0])
    typers = {1: lambda a: result(a), 2: lambda a, b: result(a, b), 3: lambda a, b, c: result(a, b, c)}
    type_callable(function)(lambda _: typers[arity])
    for pattern in patterns:
        lower_builtin(function, *pattern)(emit)


def spread(context: Any, builder: Any, value: Any, value_type: Any, vector: VectorType) -> Any:
    """`value` as a vector, copying a scalar to every lane."""
    if value_type == vector:
        return value
    scalar = context.cast(builder, value, value_type, vector.element)
    first = builder.insert_element(vector.llvm(ir.Undefined), scalar, _INT32(0))
    return builder.shuffle_vector(first, first, ir.VectorType(_INT32, WIDTH)([0] * WIDTH))


def _common(*kinds: Any) -> VectorType | None:
    """The one vector type among `kinds`, if all the others are scalars."""
    vectors = {kind for kind in kinds if not isinstance(kind, types.Number)}
    only = vectors.pop() if len(vectors) == 1 else None
    return only if isinstance(only, VectorType) else None


def _binary(function: Any, build: Callable[..., Any], result: VectorType | None = None) -> None:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        vector = _common(*signature.args)
        assert vector is not None
        pairs = zip(args, signature.args, strict=True)
        return build(builder, *(spread(context, builder, value, kind, vector) for value, kind in pairs))

    patterns = (VectorType, VectorType), (VectorType, types.Number), (types.Number, VectorType)
    define(function, lambda a, b: _common(a, b) and (result or _common(a, b)), emit, *patterns)


def _unary(function: Any, build: Callable[..., Any], result: Any = None) -> None:
    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return build(builder, args[0])

    define(function, lambda a: _common(a) and (result or a), emit, (VectorType,))


def _arithmetic(instruction: str) -> Callable[..., Any]:
    return lambda builder, a, b: getattr(builder, instruction)(a, b, flags=("contract",))


def _comparison(test: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(test, a, b)


def _llvm_function(name: str) -> Callable[..., Any]:
    def build(builder: Any, x: Any, *more: Any) -> Any:
        full_name = f"llvm.{name}.v{WIDTH}f{32 if x.type == LANES.llvm else 64}"
        kind = ir.FunctionType(x.type, [x.type] * (1 + len(more)))
        return builder.call(cgutils.get_or_insert_function(builder.module, kind, full_name), [x, *more])

    return build


def primitive(function: Function) -> Function:
    """Marks a function whose body is the machine code that `define` gives it."""
    return function


@primitive
def sqrt(x: Number) -> Number:
    raise NotImplementedError


@primitive
def floor(x: Number) -> Number:
    raise NotImplementedError


@primitive
def maximum(a: Number, b: Number | float) -> Number:
    raise NotImplementedError


@primitive
def minimum(a: Number, b: Number | float) -> Number:
    raise NotImplementedError


@primitive
def add_product(total: Lanes, factor: float, x: Lanes) -> Lanes:
    """total + factor * x, for loops over lanes, whose unrolled copies LLVM would fuse and round unalike."""
    raise NotImplementedError


@primitive
def widen(x: Lanes) -> Wide:
    raise NotImplementedError


@primitive
def narrow(x: Wide) -> Lanes:
    raise NotImplementedError


@primitive
def every_lane(x: float) -> Lanes:
    raise NotImplementedError


@primitive
def one_lane(x: Lanes | Wide, lane: int) -> float:
    raise NotImplementedError


@primitive
def bits(mask: Mask) -> int:
    """Bit i is set where lane i is."""
    raise NotImplementedError


@primitive
def where(mask: Mask, then: Number | float, otherwise: Number | float) -> Number:
    """Chooses lane by lane. Two scalars give single precision."""
    raise NotImplementedError


def _emit_where(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    choices = zip(args[1:], signature.args[1:], strict=True)
    chosen = builder.select(
        args[0], *(spread(context, builder, *pair, signature.return_type) for pair in choices)
    )
    # The fence costs nothing. Without it LLVM makes masked stores, which take 40 operations on AMD's Zen.
    return _llvm_function("arithmetic.fence")(builder, chosen)


def _emit_add_product(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    factor = spread(context, builder, args[1], signature.args[1], LANES)
    return _llvm_function("fmuladd")(builder, factor, args[2], args[0])


def _emit_one_lane(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return context.cast(builder, builder.extract_element(*args), signature.args[0].element, types.float64)


_binary(operator.add, _arithmetic("fadd"))
_binary(operator.sub, _arithmetic("fsub"))
_binary(operator.mul, _arithmetic("fmul"))
_binary(operator.truediv, _arithmetic("fdiv"))
_binary(operator.lt, _comparison("<"), MASK)
_binary(operator.le, _comparison("<="), MASK)
_binary(operator.gt, _comparison(">"), MASK)
_binary(operator.ge, _comparison(">="), MASK)
_binary(operator.and_, lambda builder, a, b: builder.and_(a, b))
_binary(operator.or_, lambda builder, a, b: builder.or_(a, b))
_binary(maximum, lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
_binary(minimum, lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
_unary(operator.neg, lambda builder, x: builder.fneg(x))
_unary(operator.invert, lambda builder, x: builder.xor(x, MASK.llvm([1] * WIDTH)))
_unary(abs, _llvm_function("fabs"))
_unary(sqrt, _llvm_function("sqrt"))
_unary(floor, _llvm_function("floor"))
_unary(widen, lambda builder, x: builder.fpext(x, WIDE.llvm), WIDE)
_unary(narrow, lambda builder, x: builder.fptrunc(x, LANES.llvm), LANES)
_unary(
    bits, lambda builder, x: builder.zext(builder.bitcast(x, ir.IntType(WIDTH)), ir.IntType(64)), types.int64
)
define(where, lambda mask, a, b: _common(a, b) or LANES, _emit_where, (VectorType, types.Any, types.Any))
define(add_product, lambda total, factor, x: LANES, _emit_add_product, (VectorType, types.Number, VectorType))
define(one_lane, lambda x, lane: types.float64, _emit_one_lane, (VectorType, types.Integer))
define(
    every_lane,
    lambda x: LANES,
    lambda context, builder, signature, args: spread(context, builder, args[0], signature.args[0], LANES),
    (types.Number,),
)
