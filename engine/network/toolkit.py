"""EPANET's C toolkit, from the library that WNTR ships for each platform."""

import ctypes
import functools
import importlib.util
import itertools
import platform
import sys
import threading
from collections.abc import Iterable
from pathlib import Path
from typing import Any, SupportsInt

from ..errors import DependencyError, QuakeMainsError
from .scratch import scratch_folder

_FIRST_ERROR_CODE = 100  # lower codes are warnings
_TEXT_BYTES = 256

# The parser keeps state in strtok, so only one thread may read a file at a time.
_PARSER_LOCK = threading.Lock()


class EpanetError(QuakeMainsError):
    """A toolkit call failed. `report` holds EPANET's own account, when it wrote one."""

    def __init__(self, code: int, message: str, report: str = "") -> None:
        super().__init__(f"EPANET: {message}")
        self.code = code
        self.report = report


@functools.cache
def bundled_library() -> ctypes.CDLL:
    """Load WNTR's EPANET 2.2 without importing WNTR, which is slow and wants the main thread."""
    spec = importlib.util.find_spec("wntr")
    if spec is None or spec.origin is None:
        raise DependencyError("The Python package wntr, which supplies EPANET, is not installed.")
    if sys.platform == "win32":
        name = "windows-x64/epanet22.dll"
    elif sys.platform != "darwin":
        name = "linux-x64/libepanet22.so"
    elif platform.machine() == "arm64":
        name = "darwin-arm/libepanet2.dylib"
    else:
        name = "darwin-x64/libepanet22.dylib"
    try:
        return ctypes.CDLL(str(Path(spec.origin).parent / "epanet" / "libepanet" / name))
    except OSError as error:
        raise DependencyError(f"WNTR's copy of EPANET cannot be loaded: {error}") from error


class Project:
    """One open EPANET model, for one thread. Use it as a context manager.

    Methods take a toolkit function's name without `EN_`. Python floats go in as doubles, ints as
    ints and text as ASCII. Indices count from 1, as in the toolkit. To undo additions to a model,
    open a new project: deleting them crashes EPANET 2.2.
    """

    def __init__(self, inp_text: bytes, library: ctypes.CDLL | None = None) -> None:
        self._library = library or bundled_library()
        self._handle = ctypes.c_void_p()
        self._folder = scratch_folder()
        inp = Path(self._folder.name, "model.inp")
        inp.write_bytes(inp_text)
        self._library.EN_createproject(ctypes.byref(self._handle))
        self._is_open = False
        try:
            self._open_model(inp)
        except EpanetError:
            self.close()
            raise

    def __enter__(self) -> "Project":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        """Free the project and its scratch files."""
        if self._handle:
            self._close_model()
            self._library.EN_deleteproject(self._handle)
            self._handle = ctypes.c_void_p()
        self._folder.cleanup()

    def call(self, function: str, *arguments: Any) -> int:
        """Call a function and return its warning code, or 0."""
        code: int = getattr(self._library, f"EN_{function}")(self._handle, *map(_to_c, arguments))
        if code >= _FIRST_ERROR_CODE:
            raise EpanetError(code, self._message(code))
        return code

    def get(self, function: str, *arguments: Any, out: tuple[type[Any], ...]) -> tuple[Any, ...]:
        """Call a function whose last parameters are outputs of the given ctypes types."""
        values = [kind() for kind in out]
        self.call(function, *arguments, *map(ctypes.byref, values))
        return tuple(value.value for value in values)

    def get_float(self, function: str, *arguments: Any) -> float:
        """Call a function whose one output is a double."""
        return float(self.get(function, *arguments, out=(ctypes.c_double,))[0])

    def get_each(self, function: str, *columns: Iterable[Any], out: type[Any]) -> list[Any]:
        """Call a function with one output many times, with far less overhead than `get`.

        Each column holds one of its arguments for every call, as ints or bytes.
        """
        read, value = getattr(self._library, f"EN_{function}"), out()
        handles, pointers = itertools.repeat(self._handle), itertools.repeat(ctypes.byref(value))
        values = []
        for error in map(read, handles, *columns, pointers):
            if error:
                raise EpanetError(error, self._message(error))
            values.append(value.value)
        return values

    def get_floats(self, function: str, indices: Iterable[SupportsInt], code: int) -> list[float]:
        """One property of many nodes or links."""
        codes = itertools.repeat(code)
        return self.get_each(function, map(int, indices), codes, out=ctypes.c_double)

    def get_indices(self, function: str, ids: Iterable[str]) -> list[int]:
        """Where many nodes or links are, by their ids."""
        return self.get_each(function, map(str.encode, ids), out=ctypes.c_int)

    def get_int(self, function: str, *arguments: Any) -> int:
        """Call a function whose one output is an int."""
        return int(self.get(function, *arguments, out=(ctypes.c_int,))[0])

    def get_seconds(self, function: str, *arguments: Any) -> int:
        """Call a function whose one output is a time, which the toolkit keeps as a long."""
        return int(self.get(function, *arguments, out=(ctypes.c_long,))[0])

    def _open_model(self, inp: Path) -> None:
        report = inp.with_suffix(".rpt")
        with _PARSER_LOCK:
            code = self._library.EN_open(self._handle, bytes(inp), bytes(report), b"")
        self._is_open = True
        if code >= _FIRST_ERROR_CODE:
            self._close_model()  # flushes the report
            account = report.read_text("latin-1") if report.exists() else ""
            raise EpanetError(code, self._message(code), account)

    def _close_model(self) -> None:
        if self._is_open:
            self._is_open = False
            self._library.EN_close(self._handle)

    def _message(self, code: int) -> str:
        text = ctypes.create_string_buffer(_TEXT_BYTES)
        self._library.EN_geterror(code, text, _TEXT_BYTES - 1)
        return text.value.decode("latin-1")


def _to_c(argument: Any) -> Any:
    if isinstance(argument, float):
        return ctypes.c_double(argument)
    return argument.encode("ascii") if isinstance(argument, str) else argument
