"""Collects an algorithm's results, and delivers all of them or none.

Each is first made in full, out of sight: files in a scratch folder beside their destination. That
is the slow part, and it can fail or be cancelled. Only then are they put in place:
first tables in GeoPackages, which can still fail, and then files, which are only renamed.
"""

import contextlib
import shutil
import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from qgis.core import QgsFeature, QgsField, QgsFields

from ...engine.progress import Progress
from ...ui.history import History
from ...ui.styles import Style
from ..inputs import Inputs
from ..layers.rasters import NewRaster, write_geotiff
from ..layers.reading import cancellable
from ..layers.writing import Features
from ..translation import tr
from . import files, geopackage, stored_history
from .destinations import Destination, destinations, is_geopackage
from .presentation import Look, present
from .provenance import history_after
from .transaction import Transaction, refuse_if_locked

Place = Callable[[], str]  # puts a finished result in place, and says where that is
Make = Callable[[Destination, Progress], Place]


class Outputs:
    """Each method takes an output's name. An output that the user left unset is skipped."""

    def __init__(self, inputs: Inputs, progress: Progress) -> None:
        self._inputs = inputs
        self._progress = progress
        self._destinations = destinations(inputs)
        self._scratch: dict[str, Path] = {}
        self._makers: dict[str, Make] = {}
        self._looks: dict[str, Look] = {}
        self._history = History()

    def reserve(self) -> None:
        """Make the scratch folders now, so that no long run ends at an unwritable output."""
        for name, destination in self._destinations.items():
            if (path := destination.path) is not None:
                with _reporting(destination):
                    if destination.is_folder:
                        home = files.home_of_folder(path)
                    else:
                        as_table = destination.table is not None
                        files.check_writable(path, self._progress, as_table=as_table)
                        home = path.parent
                    folder = tempfile.mkdtemp(prefix=".quakemains-", dir=home)
                self._scratch[name] = Path(folder, path.name)

    def layer(self, name: str, features: Features, style: Style | None = None) -> None:
        look = self._looks[name] = Look.of(features.fields(), style)

        def make(destination: Destination, progress: Progress) -> Place:
            if destination.path is None:
                ready = list(cancellable(features, progress))
                return lambda: self._fill_sink(name, features, ready)
            scratch, table = self._scratch[name], destination.table or destination.path.stem
            files.write_layer(features, scratch, table, self._inputs.context, progress)
            if is_geopackage(scratch):
                geopackage.save_style(scratch, table, look.as_qml(scratch))
            stored_history.save_with_table(self._history, scratch, table)
            return lambda: files.move(scratch, destination)

        self._makers[name] = make

    def raster(self, name: str, raster: NewRaster, style: Style | None = None) -> None:
        look = self._looks[name] = Look({}, style)

        def make(destination: Destination, progress: Progress) -> Place:
            write_geotiff(raster, self._scratch[name], progress)
            stored_history.save_in_raster(self._history, self._scratch[name])
            look.save_beside_raster(self._scratch[name])
            return lambda: files.move(self._scratch[name], destination)

        self._makers[name] = make

    def file(self, name: str, write: Callable[[Path], object]) -> None:
        def make(destination: Destination, progress: Progress) -> Place:
            write(self._scratch[name])
            return lambda: files.move(self._scratch[name], destination)

        self._makers[name] = make

    def folder(self, name: str, write: Callable[[Path], object], pattern: str) -> None:
        """Files whose names match the pattern. Those of an earlier run are removed."""

        def make(destination: Destination, progress: Progress) -> Place:
            self._scratch[name].mkdir()
            write(self._scratch[name])
            return lambda: files.move_all(self._scratch[name], Path(destination.uri()), pattern)

        self._makers[name] = make

    def deliver(self, numbers: Mapping[str, float], warnings: Sequence[str]) -> dict[str, str]:
        """Make and place every result, with the record of this run. Return where each one is."""
        self._history = history_after(self._inputs, numbers, warnings)
        wanted = [self._destinations[name] for name in self._makers if name in self._destinations]
        made = []
        for done, destination in enumerate(wanted):
            progress = self._progress.part(done / len(wanted), (done + 1) / len(wanted))
            with _reporting(destination):
                made.append((destination, self._makers[destination.name](destination, progress)))
                if destination.path is not None:
                    files.confirm_whole(self._scratch[destination.name].parent)
        self._progress.check()
        results = self._place_tables(wanted)
        for destination, place in made:
            if destination.name not in results:
                with _reporting(destination):
                    results[destination.name] = place()
        for name in results.keys() & self._looks.keys():
            look = replace(self._looks[name], history=self._history)
            present(results[name], self._destinations[name], look, self._inputs)
        self._progress.on_fraction(1.0)
        return results

    def close(self) -> None:
        self._makers.clear()  # or the results would wait for the garbage collector
        for scratch in self._scratch.values():
            shutil.rmtree(scratch.parent, ignore_errors=True)

    def _place_tables(self, wanted: Sequence[Destination]) -> dict[str, str]:
        """In one transaction for each GeoPackage. A new one is put together in a scratch file."""
        results: dict[str, str] = {}
        new: dict[Path, Path] = {}
        transactions: dict[Path, tuple[Transaction, Destination]] = {}
        with contextlib.ExitStack() as stack:
            for each in wanted:
                if (path := each.path) is None or each.is_folder or not is_geopackage(path):
                    continue
                scratch = self._scratch[each.name]
                with _reporting(each):
                    if each.table is None:
                        refuse_if_locked(path, self._progress)
                    elif path.exists() or new.setdefault(path, scratch) != scratch:
                        if path not in transactions:
                            transaction = Transaction(new.get(path, path), self._progress)
                            stack.callback(transaction.close)
                            transactions[path] = transaction, each
                        transactions[path][0].copy_table(scratch, each.table)
                        results[each.name] = each.uri()
            for transaction, each in transactions.values():
                with _reporting(each):
                    transaction.commit()
        return results

    def _fill_sink(self, name: str, features: Features, ready: list[QgsFeature]) -> str:
        inputs = self._inputs
        fields = QgsFields()
        for field in features.fields():
            bare = QgsField(field)
            bare.setAlias("")  # or QGIS 3.40 warns twice for each
            fields.append(bare)
        shape = fields, features.wkb_type, features.crs
        sink, uri = inputs.algorithm.parameterAsSink(
            inputs.parameters, name, inputs.context, *shape
        )
        if not (sink.addFeatures(ready) and sink.flushBuffer()):
            raise OSError(sink.lastError())
        if (layer := inputs.context.temporaryLayerStore().mapLayer(uri)) is not None:
            layer.setCrs(features.crs)  # QGIS 3.22 takes no CRS to mean WGS 84
            for index, field in enumerate(features.fields()):
                layer.setFieldAlias(index, field.alias())
        return str(uri)


@contextlib.contextmanager
def _reporting(destination: Destination) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if destination.path is not None and files.is_disk_full(destination.path):
            # GDAL's own message is then often about something else, such as a missing table.
            raise destination.refusal(
                tr("The disk is full. Make room on it, or choose another folder.")
            ) from error
        raise destination.refusal(
            tr("{cause}. Close the file if it is open, or choose another file or folder.").format(
                cause=str(error.strerror or error).rstrip(". \n")
            )
        ) from error
