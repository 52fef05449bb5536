"""Changes to a GeoPackage that take effect together, or not at all."""

import contextlib
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ...engine.progress import Progress
from ..layers.gdal_calls import checked, configured
from . import geopackage

LOCK_WAIT_MS = 5000  # time for a map to finish drawing from the file
_TRY_MS = 50  # SQLite cannot be interrupted while it waits, so it gets many short tries


class Transaction:
    """Holds the file's write lock until it is closed. Failures are `OSError`s."""

    def __init__(self, path: Path, progress: Progress) -> None:
        self._progress = progress
        self._dataset: Any = None
        self._once_unlocked(lambda: self._begin(path))

    def copy_table(self, source: Path, table: str) -> None:
        """Add or replace it, with its style and metadata."""
        geopackage.copy_table(source, self._dataset, table, self._progress)

    def commit(self) -> None:
        """It has to wait for any program that is reading the file."""
        self._once_unlocked(
            lambda: checked(self._dataset.CommitTransaction),
            again=lambda: self._execute("COMMIT TRANSACTION"),  # GDAL tries only once
        )
        self._dataset = None

    def close(self) -> None:
        """Undo whatever was not committed."""
        if self._dataset is not None:
            with contextlib.suppress(OSError):
                checked(self._dataset.RollbackTransaction)
            # After a failed commit GDAL knows of no transaction, but SQLite still holds the lock.
            with contextlib.suppress(OSError):
                self._execute("ROLLBACK TRANSACTION")
            self._dataset = None

    def _begin(self, path: Path) -> None:
        try:
            with configured("SQLITE_BUSY_TIMEOUT", str(_TRY_MS)):
                self._dataset = geopackage.opened(path)
            self._execute(f"PRAGMA busy_timeout = {_TRY_MS}")  # opening ends by setting it to 5 s
            # The file itself then stays as it is until the commit, wherever the process dies.
            self._execute("PRAGMA cache_spill = OFF")
            checked(self._dataset.StartTransaction)
            self._execute("UPDATE gpkg_contents SET srs_id = srs_id WHERE 0")
        except OSError:
            self.close()
            raise

    def _execute(self, sql: str) -> None:
        if (rows := checked(self._dataset.ExecuteSQL, sql)) is not None:
            self._dataset.ReleaseResultSet(rows)

    def _once_unlocked(
        self, attempt: Callable[[], object], again: Callable[[], object] | None = None
    ) -> None:
        deadline_s = time.monotonic() + LOCK_WAIT_MS / 1000
        while True:
            try:
                attempt()
                return
            except OSError as error:
                if not _is_lock(error) or time.monotonic() > deadline_s:
                    raise
            self._progress.check()
            time.sleep(_TRY_MS / 1000)
            attempt = again or attempt


def refuse_if_locked(path: Path, progress: Progress) -> None:
    """A program that is writing to a file would lose its work if the file were replaced."""
    try:
        Transaction(path, progress).close()
    except OSError as error:
        if _is_lock(error):  # anything else is no reason to keep the file
            raise


def _is_lock(error: OSError) -> bool:
    return "database is locked" in str(error)
