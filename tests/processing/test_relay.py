"""The engine runs on a thread of its own, which Cancel abandons."""

import threading

import pytest
from qgis.core import QgsProcessingException
from quakemains.engine.errors import CancelledError, InputError
from quakemains.engine.progress import Progress
from quakemains.processing.algorithms import import_inp, pipe_damage, serviceability
from quakemains.processing.groups import network
from quakemains.processing.relay import Relay
from quakemains.tests.processing.support import Log, run


@pytest.mark.parametrize(
    ("name", "module", "function"),
    [
        ("importinp", import_inp, "import_inp"),
        ("pipedamage", pipe_damage, "pipe_damage"),
        ("pipedamage", pipe_damage, "pipe_damage_report"),
        ("serviceability", network, "checked_network"),
        ("serviceability", serviceability, "serviceability"),
        ("exportinp", network, "write_inp"),
    ],
)
def test_cancel_does_not_wait_for_a_deaf_call(
    inp, damaged, tmp_path, monkeypatch, name, module, function
):
    log, release, returned = Log(), threading.Event(), []

    def deaf(*arguments, **options):
        log.cancel()
        returned.append(release.wait(60))

    monkeypatch.setattr(module, function, deaf)
    given = {"INPUT": inp, "UNIFORM_PGV": 50, "REPORT": str(tmp_path / "report.html")}
    with pytest.raises(QgsProcessingException, match="Cancelled"):
        run(name, log, **damaged, **given)
    assert not returned
    release.set()
    assert not list(tmp_path.iterdir())


def test_messages_and_calls_back_reach_the_steps_own_thread_in_order():
    class Witness(Log):
        def pushWarning(self, text):
            self.warnings.append((text, threading.get_ident()))

    def refuse():
        raise InputError("No.")

    def engine():
        relay.progress.warn("first")
        relay.progress.warn("first")
        thread = relay.ask(threading.get_ident)
        with pytest.raises(InputError):
            relay.ask(refuse)
        relay.progress.warn("last")
        return thread

    relay, here = Relay(log := Witness()), threading.get_ident()
    assert relay.progress.abandonable(engine) == here
    relay.close()
    assert log.warnings == [("first", here), ("last", here)]


def test_a_thread_that_outlives_its_step_is_not_served():
    relay, calls = Relay(log := Log()), []
    relay.close()
    relay.progress.warn("late")
    with pytest.raises(CancelledError):
        Progress().abandonable(lambda: relay.ask(lambda: calls.append("served")))
    assert not log.warnings and not calls
