"""Every use of numba's and LLVM's internals. A new numba may move them; the tests of this module say which.

Left to itself, numba takes minutes over a search made of many small kernels that share a large state. For each function
it builds a Python entry point, and optimises and assembles all that the function calls once more. It compiles a
function again for each constant or width of integer that it is called with, and copies every field of a named tuple
into each call. `compiled` and `by_reference` stop all this.
"""

import pickle
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from types import SimpleNamespace
from typing import Any, Protocol, TypeVar

import numba
from llvmlite import ir
from numba import types
from numba.core import caching, cgutils, codegen, compiler, event, registry, serialize
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model

from planning.search.kernel_cache import KernelCache

T = TypeVar("T")

VECTOR_WORDS = 8


def compiled(function: Any, cache: KernelCache, *, allocates: bool, inner: bool, inline: bool) -> Any:
    """The function, compiled on first use. Only a call from Python makes machine code, and only that is cached."""
    if numba.config.DISABLE_JIT:
        return function
    options = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": allocates}
    callee = numba.njit(pipeline_class=_CalleeCompiler, no_cpython_wrapper=True, forceinline=inline, **options)(
        function
    )
    resolve = callee.get_call_template
    callee.get_call_template = lambda arguments, keywords: resolve(tuple(map(_widened, arguments)), keywords)
    if inner:
        return callee
    entry = numba.njit(**options)(function)
    entry.__class__, entry.callee, entry._cache = _Entry, callee, _Cache(function, cache)
    return entry


def _widened(argument: Any) -> Any:
    plain = types.unliteral(argument)
    return types.int64 if isinstance(plain, types.Integer) and plain.signed else plain


class _Entry(registry.CPUDispatcher):  # type: ignore[misc]
    """What Python calls. A kernel that names it gets its `callee` instead."""

    @property
    def _numba_type_(self) -> Any:
        return self.callee._numba_type_


class _CalleeLibrary(codegen.JITCodeLibrary):  # type: ignore[misc]
    """Stays LLVM's intermediate code. It is optimised and assembled as a part of the entry that links it."""

    codegen = SimpleNamespace(set_env=lambda *_: None)

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class _CalleeCompiler(compiler.Compiler):  # type: ignore[misc]
    def compile_extra(self, function: Any) -> Any:
        self.state.library = _CalleeLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


class _Cache(caching.NullCache):  # type: ignore[misc]
    """numba's own is tied to the source's path, and fails a call where it cannot read or write."""

    def __init__(self, function: Any, files: KernelCache) -> None:
        self._function, self._files = function, files

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        if (saved := self._files.load(self._key(signature, context.codegen()))) is not None:
            with suppress(ImportError, AttributeError):  # it names a class that is gone
                return compiler.CompileResult._rebuild(context, *pickle.loads(saved))
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        if not result.library.has_dynamic_globals:  # those are addresses in this process
            self._files.save(self._key(signature, result.codegen), serialize.dumps(result._reduce()))

    def _key(self, signature: Any, generator: Any) -> str:
        closure = [cell.cell_contents for cell in self._function.__closure__ or ()]
        place = self._function.__qualname__, self._function.__code__.co_firstlineno
        return repr((place, closure, [str(argument) for argument in signature], generator.magic_tuple()))


@contextmanager
def before_each_compile(notify: Callable[[Callable[..., Any]], None]) -> Iterator[None]:
    """numba announces each function that it compiles, but none that it loads from the cache."""

    class Listener(event.Listener):  # type: ignore[misc]
        def on_start(self, started: Any) -> None:
            notify(started.data["dispatcher"].py_func)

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
