"""Every use of numba's and LLVM's internals. A new numba may move them; the tests of this module say which.

Left to itself, numba takes minutes over a search made of many small kernels that share a large state. It copies every
field of a named tuple into each call, builds a Python entry point for each function, and compiles a function again for
each constant or width of integer that it is called with. `by_reference` and `compiled` stop all three.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, Protocol, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.core import caching, cgutils, event
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

T = TypeVar("T")

VECTOR_WORDS = 8


def compiled(function: Any, folder: Path | None, *, allocates: bool, inner: bool, inline: bool) -> Any:
    """The function, compiled on first use and cached in a folder whose name stands for its sources."""
    options = {} if allocates else {"_nrt": False}
    if inner:
        options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    dispatcher = numba.njit(nogil=True, error_model="numpy", forceinline=inline, **options)(function)
    if dispatcher is function:  # NUMBA_DISABLE_JIT
        return function
    if folder is not None:
        dispatcher._cache = _Cache(function, folder)
    if inner:
        resolve = dispatcher.get_call_template
        dispatcher.get_call_template = lambda arguments, keywords: resolve(tuple(map(_widened, arguments)), keywords)
    return dispatcher


def _widened(argument: Any) -> Any:
    plain = types.unliteral(argument)
    return types.int64 if isinstance(plain, types.Integer) and plain.signed else plain


class _Cache(caching.FunctionCache):  # type: ignore[misc]
    """numba's own is tied to the source's path, and fails a call where it cannot read or write."""

    def __init__(self, function: Any, folder: Path) -> None:
        self._name, self._py_func, self._cache_path, self._enabled = repr(function), function, str(folder), True
        self._impl = object.__new__(self._impl_class)
        self._impl._lineno = function.__code__.co_firstlineno
        self._cache_file = caching.IndexDataCacheFile(str(folder), f"{function.__name__}-{self._impl._lineno}", None)

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(Exception):  # unpickling a damaged file can raise anything
            return super().load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        if self._impl.check_cachable(result):
            with suppress(Exception):
                Path(self._cache_path).mkdir(parents=True, exist_ok=True)
                self._cache_file.save(self._index_key(signature, result.codegen), self._impl.reduce(result))


@contextmanager
def before_each_compile(notify: Callable[[], None]) -> Iterator[None]:
    """numba announces each function that it compiles, but none that it loads from the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, _: object) -> None:
            notify()

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield


class _Reference(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple, with the tuple's fields."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target}")

    def field(self, name: str) -> Any:
        found = self.target[self.target.fields.index(name)]
        return _Reference(found) if isinstance(found, types.BaseNamedTuple) else found


@register_model(_Reference)
class _ReferenceModel(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, reference: _Reference) -> None:
        super().__init__(manager, reference, manager.lookup(reference.target).get_value_type().as_pointer())


@infer_getattr
class _ReferenceFields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, reference: _Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


def _read_field(_: Any, builder: Any, reference: _Reference, pointer: Any, name: str) -> Any:
    field = cgutils.gep_inbounds(builder, pointer, 0, reference.target.fields.index(name))
    return field if isinstance(reference.field(name), _Reference) else builder.load(field)


def _take_reference(_: Any, value: Any) -> Any:
    return _Reference(value)(value), lambda _, builder, __, values: cgutils.alloca_once_value(builder, values[0])


lower_getattr_generic(_Reference)(_read_field)


class _Identity(Protocol):
    def __call__(self, value: T, /) -> T: ...


by_reference: _Identity = intrinsic(_take_reference)
"""In a `kernel`: a stand-in for a named tuple that is passed as one pointer. It lives until that kernel returns."""


@intrinsic  # type: ignore[untyped-decorator]
def popcount(context: Any, word: Any) -> Any:
    return types.int64(types.uint64), lambda context, builder, signature, arguments: builder.ctpop(arguments[0])


@intrinsic  # type: ignore[untyped-decorator]
def most_of_pairs(typing: Any, one: Any, other: Any) -> Any:
    """The most, over a column of each array, of their two numbers plus the bits that either has set.

    An array is three rows of `VECTOR_WORDS`: a number, and two words of bits.
    numba does not vectorise loops this short, so this is written in LLVM's vectors, which compile for any processor.
    """

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word, row = ir.IntType(64), ir.VectorType(ir.IntType(64), VECTOR_WORDS)
        ones, others = (context.make_array(one)(context, builder, array).data for array in arguments)

        def call(name: str, result: Any, *values: Any) -> Any:
            shape = ir.FunctionType(result, [row] * len(values))
            return builder.call(cgutils.get_or_insert_function(builder.module, shape, f"llvm.{name}.v8i64"), values)

        def whole(index: int) -> Any:
            return builder.load(
                builder.bitcast(builder.gep(others, [word(index * VECTOR_WORDS)]), row.as_pointer()), align=8
            )

        def spread(index: int, column: int) -> Any:
            value = builder.load(builder.gep(ones, [word(index * VECTOR_WORDS + column)]))
            lane = builder.insert_element(row(None), value, word(0))
            return builder.shuffle_vector(lane, lane, ir.VectorType(ir.IntType(32), VECTOR_WORDS)(None))

        most = row(None)
        for column in range(VECTOR_WORDS):
            total = builder.add(spread(0, column), whole(0))
            for index in (1, 2):
                total = builder.add(total, call("ctpop", row, builder.or_(spread(index, column), whole(index))))
            most = call("smax", row, most, total)
        return call("vector.reduce.smax", word, most)

    return types.int64(one, other), build
