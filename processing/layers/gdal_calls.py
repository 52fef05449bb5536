"""GDAL's failures as exceptions, whether or not some other plugin has switched its own on."""

import contextlib
from collections.abc import Callable, Iterator
from typing import Any

from osgeo import gdal


@contextlib.contextmanager
def quietly() -> Iterator[None]:
    """Keep GDAL's messages off the console. It even complains of opening a constant band."""
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    finally:
        gdal.PopErrorHandler()


@contextlib.contextmanager
def configured(option: str, value: str) -> Iterator[None]:
    """Set one of GDAL's options, for this thread alone."""
    before = gdal.GetThreadLocalConfigOption(option, None)
    gdal.SetThreadLocalConfigOption(option, value)
    try:
        yield
    finally:
        gdal.SetThreadLocalConfigOption(option, before)


def checked(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """Call a GDAL function, and raise `OSError` with GDAL's message if it fails."""
    with quietly():
        gdal.ErrorReset()
        try:
            result = function(*arguments, **options)
        except RuntimeError as error:
            raise OSError(str(error)) from error
        if gdal.GetLastErrorType() >= gdal.CE_Failure:
            raise OSError(gdal.GetLastErrorMsg())
    return result
