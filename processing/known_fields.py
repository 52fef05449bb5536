"""Every field that a step can leave on a layer, so that later steps can keep its alias."""

from ..engine.analysis.breaks import fields as breaks
from ..engine.analysis.fire_results import FIRE_SERVICE_NODE_FIELDS
from ..engine.analysis.fire_study import POPULATION_FIELD
from ..engine.analysis.hydrants.fire_flow import FIRE_FLOW_FIELDS
from ..engine.analysis.serviceability import SERVICEABILITY_LINK_FIELDS, SERVICEABILITY_NODE_FIELDS
from ..engine.damage.facilities import FRAGILITY_FIELD
from ..engine.damage.factors import OPTIONAL_FACTOR_FIELDS
from ..engine.damage.failure.chances import FAILURE_FIELDS
from ..engine.damage.pipe_damage import PIPE_DAMAGE_FIELDS
from ..engine.damage.register.transfer import REGISTER_FIELDS
from ..engine.fields import Field
from ..engine.fire.cisterns import CISTERN_FIELD
from ..engine.fire.ignition import FIRE_RISK_FIELDS, FLOOR_AREA_FIELD, PIPE_FIRE_FIELDS
from ..engine.network.schema import LINK_FIELDS, NODE_FIELDS
from ..engine.planning.design.changes import DESIGN_LINK_FIELDS, DESIGN_NODE_FIELDS
from ..engine.planning.rehabilitation import REHABILITATION_FIELDS
from ..engine.planning.vulnerability import VULNERABILITY_FIELDS

CROSSES_FAULT_FIELD = Field("crosses_fault", int, "Crosses the fault (1 yes, 0 no)")

ALL_NODE_FIELDS = (
    *NODE_FIELDS,
    FLOOR_AREA_FIELD,
    FRAGILITY_FIELD,
    CISTERN_FIELD,
    POPULATION_FIELD,
    *FIRE_RISK_FIELDS,
    *FIRE_FLOW_FIELDS,
    *DESIGN_NODE_FIELDS,
    *FIRE_SERVICE_NODE_FIELDS,
    *SERVICEABILITY_NODE_FIELDS,
    *breaks.FOOTPRINT_NODE_FIELDS,
)
ALL_LINK_FIELDS = (
    *LINK_FIELDS,
    *OPTIONAL_FACTOR_FIELDS,
    FRAGILITY_FIELD,
    *REGISTER_FIELDS,
    *PIPE_DAMAGE_FIELDS,
    CROSSES_FAULT_FIELD,
    *PIPE_FIRE_FIELDS,
    *SERVICEABILITY_LINK_FIELDS,
    *REHABILITATION_FIELDS,
    breaks.BREAK_RATE_FIELD,
    *breaks.BREAK_IMPACT_FIELDS,
    *breaks.FOOTPRINT_LINK_FIELDS,
    *FAILURE_FIELDS,
    *DESIGN_LINK_FIELDS,
    *VULNERABILITY_FIELDS,
)
