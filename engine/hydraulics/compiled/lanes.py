"""Teaches numba a number with a *lane* for each of several states, held in vector registers.

Arithmetic, `abs` and comparisons work lane by lane, and a plain number stands for itself in every
lane. No operation mixes lanes, so a state's result cannot depend on those beside it. The compiler
splits a vector that is wider than the processor's.

The functions take plain numbers too, so that a law is written once, for one state or for several.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 8

Lanes = Any  # to the type checker; so are flags by lane, and arrays of lanes
_Emit = Callable[..., ir.Value]  # writes the instructions, given a builder and the operands

_DOUBLES, _FLAGS, _BYTES = (
    ir.VectorType(each, LANES) for each in (ir.DoubleType(), ir.IntType(1), ir.IntType(8))
)
_MANTISSA_BITS, EXPONENT_BIAS = 52, 1023
_intrinsic: Callable[[Any], Callable[..., Lanes]] = intrinsic  # callers pass no typing context


class _Vector(types.Type):
    def __init__(self, name: str, llvm_type: ir.Type) -> None:
        super().__init__(f"quakemains.{name}")
        self.llvm_type = llvm_type


register_model(_Vector)(lambda manager, kind: models.PrimitiveModel(manager, kind, kind.llvm_type))
_lanes, _flags = _Vector("lanes", _DOUBLES), _Vector("flags", _FLAGS)
_rows, _flag_rows = _Vector("rows", _DOUBLES.as_pointer()), _Vector("marks", _BYTES.as_pointer())


def _spread(context: Any, builder: ir.IRBuilder, kind: types.Type, value: ir.Value) -> ir.Value:
    if isinstance(kind, _Vector):
        return value
    number = context.cast(builder, value, kind, types.float64)
    first = builder.insert_element(_DOUBLES(ir.Undefined), number, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), LANES)(0))


def _lowering(emit: _Emit) -> _Emit:
    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        if isinstance(signature.return_type, _Vector):
            pairs = zip(signature.args, values, strict=True)
            values = [_spread(context, builder, *pair) for pair in pairs]
        return emit(builder, *values)

    return lower


def _define(function: Any, result: types.Type, emit: _Emit) -> None:
    """Give an operator a meaning wherever one of its operands is a vector."""

    def typer(first: types.Type, second: types.Type | None = None) -> types.Type | None:
        return result if isinstance(first, _Vector) or isinstance(second, _Vector) else None

    type_callable(function)(lambda _: typer)
    for operands in ((_Vector,), (_Vector, types.Any), (types.Number, _Vector)):
        lower_builtin(function, *operands)(_lowering(emit))


def _typed(emit: _Emit, *operands: types.Type) -> tuple[Any, _Emit]:
    """A function gives lanes if any operand has them, and a plain number otherwise."""
    if any(isinstance(each, _Vector) for each in operands):
        return _lanes(*operands), _lowering(emit)
    kinds = (each if each == types.boolean else types.float64 for each in operands)
    return types.float64(*kinds), _lowering(emit)


def _llvm(name: str) -> _Emit:
    def emit(builder: ir.IRBuilder, *values: ir.Value) -> ir.Value:
        kind = values[0].type
        full_name = f"llvm.{name}.v{LANES}f64" if kind == _DOUBLES else f"llvm.{name}.f64"
        signature = ir.FunctionType(kind, [kind] * len(values))
        return builder.call(builder.module.declare_intrinsic(full_name, (), signature), values)

    return emit


def _comparison(sign: str) -> _Emit:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


def _choice(sign: str) -> _Emit:
    return lambda builder, a, b: builder.select(builder.fcmp_ordered(sign, a, b), a, b)


def _bits(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    whole = ir.IntType(64)
    return builder.bitcast(value, ir.VectorType(whole, LANES) if value.type == _DOUBLES else whole)


def _mantissa(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
    bits = _bits(builder, value)
    fraction = builder.and_(bits, bits.type(2**_MANTISSA_BITS - 1))
    one = bits.type(EXPONENT_BIAS << _MANTISSA_BITS)
    return builder.bitcast(builder.or_(fraction, one), value.type)


for _name, _emit in {"add": "fadd", "sub": "fsub", "mul": "fmul", "truediv": "fdiv"}.items():
    _define(getattr(operator, _name), _lanes, getattr(ir.IRBuilder, _emit))
    _define(getattr(operator, f"i{_name}"), _lanes, getattr(ir.IRBuilder, _emit))
for _name, _sign in {"le": "<=", "ge": ">=", "eq": "=="}.items():
    _define(getattr(operator, _name), _flags, _comparison(_sign))
_define(operator.and_, _flags, ir.IRBuilder.and_)
_define(operator.or_, _flags, ir.IRBuilder.or_)
_define(operator.invert, _flags, ir.IRBuilder.not_)
_define(abs, _lanes, _llvm("fabs"))

least = _intrinsic(lambda _, a, b: _typed(_choice("<"), a, b))
greatest = _intrinsic(lambda _, a, b: _typed(_choice(">"), a, b))
where = _intrinsic(lambda _, flags, a, b: _typed(ir.IRBuilder.select, flags, a, b))  # as numpy's
square_root = _intrinsic(lambda _, a: _typed(_llvm("sqrt"), a))
multiply_add = _intrinsic(lambda _, a, b, c: _typed(_llvm("fmuladd"), a, b, c))  # a * b + c
mantissa = _intrinsic(lambda _, a: _typed(_mantissa, a))  # from 1 to 2


@_intrinsic
def as_bits(_: Any, flags: Any) -> Any:
    """Flags as a whole number, with lane 0 lowest."""

    def emit(builder: ir.IRBuilder, value: ir.Value) -> ir.Value:
        return builder.zext(builder.bitcast(value, ir.IntType(LANES)), ir.IntType(64))

    return types.int64(flags), _lowering(emit)


@_intrinsic
def by_exponent(_: Any, table: Any, sizes: Any) -> Any:
    """The table's entries at the biased binary exponents of numbers that have no sign."""

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        data = context.make_array(table)(context, builder, values[0]).data
        bits = _bits(builder, values[1])
        rows = builder.lshr(bits, bits.type(_MANTISSA_BITS))
        if sizes != _lanes:
            return builder.load(builder.gep(data, [rows]))
        found = _DOUBLES(ir.Undefined)
        for lane in map(ir.IntType(32), range(LANES)):
            entry = builder.load(builder.gep(data, [builder.extract_element(rows, lane)]))
            found = builder.insert_element(found, entry, lane)
        return found

    return sizes(table, sizes), lower


@_intrinsic
def rows_of(_: Any, array: Any) -> Any:
    """A contiguous (n, LANES) array as n numbers with lanes, by index. Flags can only be read."""
    rows = {types.float64[:, ::1]: _rows, types.boolean[:, ::1]: _flag_rows}[array]

    def lower(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
        data = context.make_array(array)(context, builder, values[0]).data
        return builder.bitcast(data, rows.llvm_type)

    return rows(array), lower


type_callable(operator.getitem)(
    lambda _: lambda rows, index: {_rows: _lanes, _flag_rows: _flags}.get(rows)
)
type_callable(operator.setitem)(
    lambda _: lambda rows, index, value: types.none if rows == _rows else None
)


def _row(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    return builder.gep(values[0], [context.cast(builder, values[1], signature.args[1], types.intp)])


@lower_builtin(operator.getitem, _Vector, types.Integer)
def _read(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    row = builder.load(_row(context, builder, signature, values), align=1)
    return row if row.type == _DOUBLES else builder.icmp_unsigned("!=", row, _BYTES(0))


@lower_builtin(operator.setitem, _Vector, types.Integer, types.Any)
def _write(context: Any, builder: ir.IRBuilder, signature: Any, values: Any) -> ir.Value:
    value = _spread(context, builder, signature.args[2], values[2])
    builder.store(value, _row(context, builder, signature, values), align=8)
    return context.get_dummy_value()
