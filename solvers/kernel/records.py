"""Named fields in memory, shared by Python and the kernel.

A Record subclass declares its fields once, by annotation. Python sees a NumPy structured array whose last
axis is the lane; compiled code sees `node.velocity` as a value in vector registers. Nothing checks bounds.
"""

import math
import operator
from typing import Any, ClassVar, NewType, Protocol, TypeVar, get_args, get_origin

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_getattr_generic, lower_setattr_generic, models, register_model
from numpy.typing import NDArray

from solvers.kernel.lanes import LANES, WIDE, WIDTH, Lanes, Wide, define, primitive

Item = TypeVar("Item")
Single = NewType("Single", float)
"""One number in single precision, for all lanes."""

_CACHE_LINE = 64
_BYTES = ir.IntType(8).as_pointer()


class Buffer(Protocol[Item]):
    """A field that points to an array of records or numbers."""

    def __getitem__(self, index: int) -> Item: ...
    def __setitem__(self, index: int, value: Item) -> None: ...


class _Pointer(types.Type):  # type: ignore[misc]
    pass


class _RecordType(_Pointer):
    def __init__(self, name: str, fields: dict[str, tuple[Any, int]]) -> None:
        self.fields = fields
        super().__init__(name=name)


class _BufferType(_Pointer):
    def __init__(self, item: Any, item_size: int) -> None:
        self.item, self.item_size = item, item_size
        super().__init__(name=f"Buffer[{item}]")


register_model(_RecordType)(models.OpaqueModel)
register_model(_BufferType)(models.OpaqueModel)


class Record:
    dtype: ClassVar[np.dtype[np.void]]
    numba_type: ClassVar[_RecordType]

    def __init_subclass__(cls) -> None:
        kinds = {name: _kind(annotation) for name, annotation in cls.__annotations__.items()}
        offsets, size = {}, 0
        # Widest elements first, so that no vector straddles a cache line.
        for name in sorted(kinds, key=lambda name: -_alignment(kinds[name][1])):
            offsets[name] = size
            size += kinds[name][1].itemsize
        layout = {
            "names": list(kinds),
            "formats": [dtype for _, dtype in kinds.values()],
            "offsets": [offsets[name] for name in kinds],
            "itemsize": -(-size // _CACHE_LINE) * _CACHE_LINE,
        }
        cls.dtype = np.dtype(layout)  # type: ignore[call-overload]
        cls.numba_type = _RecordType(cls.__name__, {name: (kinds[name][0], offsets[name]) for name in kinds})


def _alignment(dtype: np.dtype[Any]) -> int:
    return int(dtype.base.itemsize * (WIDTH if dtype.shape else 1))


def _kind(annotation: Any) -> tuple[Any, np.dtype[Any]]:
    """The Numba type and the NumPy type of a field."""
    if get_origin(annotation) is tuple:
        count = len(get_args(annotation))
        item, dtype = _kind(get_args(annotation)[0])
        return types.UniTuple(item, count), np.dtype((dtype.base, (count, *dtype.shape)))
    if get_origin(annotation) is Buffer:
        item, dtype = _kind(get_args(annotation)[0])
        return _BufferType(item, dtype.itemsize), np.dtype(np.uintp)
    plain: dict[Any, tuple[Any, np.dtype[Any]]] = {
        Lanes: (LANES, np.dtype((np.float32, (WIDTH,)))),
        Wide: (WIDE, np.dtype((np.float64, (WIDTH,)))),
        Single: (types.float32, np.dtype(np.float32)),
        int: (types.int64, np.dtype(np.int64)),
        float: (types.float64, np.dtype(np.float64)),
    }
    return plain.get(annotation) or (annotation.numba_type, annotation.dtype)


def allocate(shape: int | tuple[int, ...], dtype: Any) -> NDArray[Any]:
    """Zeros that start on a cache line."""
    size = (shape if isinstance(shape, int) else math.prod(shape)) * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    aligned: NDArray[Any] = memory[start : start + size].view(dtype).reshape(shape)
    return aligned


def filled(record: type[Record], **fields: int | NDArray[Any]) -> NDArray[Any]:
    """One record. It points to the arrays among `fields`, which the caller must keep."""
    made = allocate(1, record.dtype)
    for name, value in fields.items():
        made[name] = value.ctypes.data if isinstance(value, np.ndarray) else value
    return made


def lane_blocks(table: NDArray[Any]) -> list[NDArray[Any]]:
    """Views (record, vector, lane) that together cover every field with a value for each lane."""
    raw, blocks, start = table.view(np.uint8).reshape(len(table), table.itemsize), [], 0
    fields = [table.dtype[name] for name in table.dtype.names or ()]
    for kind in (np.float64, np.float32):
        size = sum(field.itemsize for field in fields if field.shape and field.base == kind)
        if size and len(table):
            blocks.append(raw[:, start : start + size].view(kind).reshape(len(table), -1, WIDTH))
        start += size
    return blocks


def pointer_maker(function: Any, annotation: Any) -> None:
    """Make `function(address)` give compiled code the record or table at that address."""
    define(
        function,
        lambda address: _kind(annotation)[0],
        lambda context, builder, signature, args: builder.inttoptr(args[0], _BYTES),
        (types.Integer,),
    )


def _slot(context: Any, builder: Any, pointer: Any, offset: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [offset]), context.get_value_type(kind).as_pointer())


def _item_offset(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    index = context.cast(builder, args[1], signature.args[1], types.int64)
    return builder.mul(index, index.type(signature.args[0].item_size))


@infer_getattr
class _RecordFields(AttributeTemplate):  # type: ignore[misc]
    key = _RecordType

    def generic_resolve(self, record: _RecordType, name: str) -> Any:
        return record.fields[name][0] if name in record.fields else None


def _get_field(context: Any, builder: Any, record: _RecordType, pointer: Any, name: str) -> Any:
    kind, offset = record.fields[name]
    return builder.load(_slot(context, builder, pointer, ir.IntType(64)(offset), kind), align=4)


def _set_field(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    kind, offset = signature.args[0].fields[name]
    value = context.cast(builder, args[1], signature.args[1], kind)
    builder.store(value, _slot(context, builder, args[0], ir.IntType(64)(offset), kind), align=4)


def _get_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    offset = _item_offset(context, builder, signature, args)
    if isinstance(signature.return_type, _RecordType):
        return builder.gep(args[0], [offset])
    return builder.load(_slot(context, builder, args[0], offset, signature.return_type), align=4)


def _set_item(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    kind, offset = signature.args[0].item, _item_offset(context, builder, signature, args)
    value = context.cast(builder, args[2], signature.args[2], kind)
    builder.store(value, _slot(context, builder, args[0], offset, kind), align=4)
    return context.get_dummy_value()


@primitive
def tail(table: Buffer[Item], start: int) -> Buffer[Item]:
    """The part of `table` from `start` on."""
    raise NotImplementedError


@primitive
def transpose(table: Buffer[Lanes]) -> None:
    """Swap rows and lanes of the first WIDTH items, in place."""
    raise NotImplementedError


@primitive
def prefetch(table: Buffer[Item]) -> None:
    """Ask for the first item to be brought into the cache. It need not exist."""
    raise NotImplementedError


def _prefetch(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    word = ir.IntType(32)
    kind = ir.FunctionType(ir.VoidType(), [_BYTES, word, word, word])
    function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
    builder.call(function, [args[0], word(0), word(2), word(1)])
    return context.get_dummy_value()


def _transpose(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    size, half = signature.args[0].item_size, WIDTH // 2
    slots = [_slot(context, builder, args[0], ir.IntType(64)(row * size), LANES) for row in range(WIDTH)]
    rows = [builder.load(slot, align=4) for slot in slots]
    order = ir.VectorType(ir.IntType(32), WIDTH)
    weaves = [order([start + lane // 2 + WIDTH * (lane % 2) for lane in range(WIDTH)]) for start in (0, half)]
    for _ in range(WIDTH.bit_length() - 1):
        rows = [
            builder.shuffle_vector(rows[i], rows[i + half], weave) for i in range(half) for weave in weaves
        ]
    for row, slot in zip(rows, slots, strict=True):
        builder.store(row, slot, align=4)
    return context.get_dummy_value()


def _tail(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    return builder.gep(args[0], [_item_offset(context, builder, signature, args)])


def _if_buffer(table: Any, result: Any) -> Any:
    return result if isinstance(table, _BufferType) else None


lower_getattr_generic(_RecordType)(_get_field)
lower_setattr_generic(_RecordType)(_set_field)
_INDEXED = (_BufferType, types.Integer)
define(operator.getitem, lambda table, _: _if_buffer(table, table) and table.item, _get_item, _INDEXED)
define(
    operator.setitem, lambda table, _, __: _if_buffer(table, types.none), _set_item, (*_INDEXED, types.Any)
)
define(tail, lambda table, _: table, _tail, _INDEXED)
define(prefetch, lambda _: types.none, _prefetch, (_BufferType,))
define(transpose, lambda _: types.none, _transpose, (_BufferType,))
