import base64
import html
import re

import numpy as np
import pandas as pd
import pytest
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QImage, QTextDocument
from quakemains.engine.analysis.monte_carlo import Estimate
from quakemains.engine.analysis.serviceability import Serviceability
from quakemains.engine.damage.pipe_damage import pipe_damage
from quakemains.engine.hydraulics.options import SolverKind
from quakemains.engine.network.model import Network
from quakemains.ui.damage_report import pipe_damage_report
from quakemains.ui.fire_risk_report import fire_risk_report
from quakemains.ui.reports import About
from quakemains.ui.service_report import serviceability_report

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")

MARKUP = r'<b>Smith & "Sons" $\x{$'
ABOUT = About([(MARKUP, MARKUP)], [MARKUP])
NODES = pd.DataFrame({"id": ["A", MARKUP, "C", "T"], "type": [*["junction"] * 3, "tank"]})
LINKS = pd.DataFrame(
    {
        "id": ["P1", MARKUP, "P3", "V"],
        "type": ["pipe", "pipe", "pipe", "prv"],
        "length_m": [10_000.0, 30_000.0, 60_000.0, np.nan],
        "diameter_mm": 150.0,
        "material": ["CI", "CI", "", ""],
    }
)
NETWORK = Network(NODES, LINKS, pd.DataFrame())


def damage(pgv_cm_s=50.0):
    return LINKS.assign(**pipe_damage(LINKS, pgv_cm_s))


def fires(expected=(0.5, 1.5, 0.0, 0.0)):
    expected = np.array(expected)
    chance = 1 - np.exp(-expected)
    return NODES.assign(
        pga_g=0.4, floor_area_used_m2=1e5 * expected, fires_expected=expected, p_fire=chance
    )


def service(ssi_by_run=(0.7, 0.9) * 200):
    ssi = Estimate.of(ssi_by_run := np.array(ssi_by_run))
    nodes = pd.DataFrame({"p_served": [0.1, 0.5, 1.0, np.nan], "required_lps": [1, 9, 5, np.nan]})
    return Serviceability(
        nodes.assign(delivered_share=0.9, pressure_m=20.0, intact_pressure_m=40.0),
        pd.DataFrame(),
        ssi=ssi,
        delivered=ssi,
        ssi_intact=1.0,
        ssi_by_run=ssi_by_run,
        runs=len(ssi_by_run),
        unsolved=0,
        repairs_mean=6.0,
        breaks_mean=1.2,
        negative_pressure_share=0.0,
        hour=7.5,
        solver=SolverKind.COMPILED,
    )


def rows_under(heading, page):
    section = page.partition(f"<h2>{heading}</h2>")[2].partition("<h2>")[0]
    rows = [re.findall(r"<td[^>]*>(.*?)</td>", row) for row in section.split("<tr>")]
    return [[html.unescape(cell) for cell in row] for row in rows if row]


@pytest.fixture(scope="module", params=["damage", "fires", "service"])
def page(request):
    return {
        "damage": lambda: pipe_damage_report(damage().assign(material=MARKUP), ABOUT),
        "fires": lambda: fire_risk_report(fires(), ABOUT),
        "service": lambda: serviceability_report(NETWORK, service(), ABOUT),
    }[request.param]()


def test_users_text_stays_text(page, qgis_app):
    document = QTextDocument()
    document.setHtml(page)
    assert "<b>" not in page
    assert document.toPlainText().count(MARKUP) >= 4  # a warning, a label, a value and an id


def test_charts_are_inside_the_page_and_qt_shows_them(page, qgis_app):
    sources = re.findall(r'(?:src|href)="([^"]*)"', page)
    assert sources
    for source in sources:
        png = base64.b64decode(source.removeprefix("data:image/png;base64,"), validate=True)
        assert QImage.fromData(png).width() > 700
        assert QTextDocument().resource(QTextDocument.ResourceType.ImageResource, QUrl(source))


def test_a_fifth_of_cast_irons_repairs_are_breaks():
    # ALA: 0.00187 repairs in 1,000 ft for each in/s, which at 50 cm/s is 12.08 in 100 km.
    page = pipe_damage_report(damage(), About())
    assert "about 12 repairs in 100 km of pipe: 9.7 leaks and 2.4 breaks" in page
    assert rows_under("By material", page) == [
        ["Not given", "60.0", "5.80", "1.45", "0.121"],
        ["CI", "40.0", "3.86", "0.97", "0.121"],
    ]


def test_many_materials_are_all_in_the_table():
    links = pd.concat([damage()] * 10, ignore_index=True)
    links["material"] = [f"M{row}" * 20 for row in links.index]
    assert len(rows_under("By material", pipe_damage_report(links, About()))) == 30


def test_fires_add_up():
    page = fire_risk_report(fires(), About())
    assert "about 2.0 fires on average. The chance of at least one is 86%" in page
    assert [row[0] for row in rows_under("Where a fire is most likely", page)] == [MARKUP, "A"]


def test_service_is_given_with_its_interval_and_its_worst_junctions():
    page = serviceability_report(NETWORK, service(), About())
    assert "80.0% of water demand keeps its pressure (95% confidence: 79.0% to 81.0%)" in page
    assert "not of customers" in page
    worst = rows_under("Junctions where most demand loses service", page)
    assert [row[:3] for row in worst] == [[MARKUP, "9.0", "50.0%"], ["A", "1.0", "90.0%"]]


@pytest.mark.parametrize("ssi_by_run", [[1.0], [0.0] * 5])
def test_few_runs_claim_no_confidence(ssi_by_run):
    page = serviceability_report(NETWORK, service(ssi_by_run), About())
    assert f"rough, from {len(ssi_by_run)} run" in page


def test_nothing_to_report_reads_well():
    pages = {
        "about 0 repairs": pipe_damage_report(damage(0.0), About()),
        "in 0 km": pipe_damage_report(damage().tail(1), About()),
        "about 0 fires": fire_risk_report(fires([0.0] * 4), About()),
    }
    for words, page in pages.items():
        assert words in page
        assert not re.search(r"\b(nan|inf|Warnings)\b", re.sub(r'src="[^"]*"', "", page))
