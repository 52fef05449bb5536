"""What QGIS calls to start and stop the plugin."""

from typing import TYPE_CHECKING

from qgis.core import Qgis, QgsApplication, QgsMessageLog, QgsProject
from qgis.gui import QgisInterface

from . import compat
from .install import packages
from .processing.provider import Provider
from .ui.temporal import restore_time

if TYPE_CHECKING:
    from .ui.desktop import Desktop


class QuakeMainsPlugin:
    """`iface` is None under qgis_process, which calls `initProcessing` and never `initGui`."""

    def __init__(self, iface: QgisInterface | None) -> None:
        self._iface = iface
        self._packages = packages.private_folder()
        self._provider: Provider | None = None
        self.desktop: Desktop | None = None

    def initProcessing(self) -> None:
        if self._provider is not None:
            return
        packages.activate(self._packages)
        # QGIS caches a CRS that a task makes, but frees its insides when that thread retires, after
        # 30 idle seconds. The next step would crash on it. The cache outlives us, so this stays.
        compat.task_threads().setExpiryTimeout(-1)
        provider = Provider()
        if not QgsApplication.processingRegistry().addProvider(provider):
            return
        self._provider = provider
        provider.refreshAlgorithms()  # now with the models
        QgsProject.instance().layersAdded.connect(restore_time)
        if warning := provider.warningMessage():
            QgsMessageLog.logMessage(warning, "QuakeMains", Qgis.MessageLevel.Critical)

    def initGui(self) -> None:
        self.initProcessing()
        if self._iface and self._provider and self.desktop is None:
            from .ui import desktop

            self.desktop = desktop.Desktop(self._iface, self._provider, self._packages)

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.remove()
            self.desktop = None
        if self._provider is not None:
            QgsProject.instance().layersAdded.disconnect(restore_time)
            QgsApplication.processingRegistry().removeProvider(self._provider)
            self._provider = None
        packages.deactivate(self._packages)
