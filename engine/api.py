"""The engine's public names. Scripts that keep to these keep working in every later release."""

from .analysis.breaks.footprint import BreakFootprint, break_footprint
from .analysis.breaks.impact import BreakImpact, break_impact
from .analysis.breaks.options import BreakOptions
from .analysis.fire_results import FireServiceability
from .analysis.fire_serviceability import fire_serviceability
from .analysis.fire_study import Changes
from .analysis.monte_carlo import Estimate, Sampling
from .analysis.serviceability import Serviceability, serviceability
from .analysis.topology import topology
from .damage.pipe_damage import pipe_damage
from .damage.sampler import DamageOptions
from .errors import CancelledError, DependencyError, InputError, QuakeMainsError
from .fire.ignition import fire_risk
from .fire.outbreaks import FireOptions
from .hydraulics.options import HydraulicOptions, SolverKind
from .network.inp_reader import read_inp
from .network.inp_writer import write_inp
from .network.model import Network
from .planning.options import PlanOptions
from .planning.rehabilitation import Rehabilitation, rehabilitation, score_plan
from .progress import Progress

__all__ = [
    "BreakFootprint",
    "BreakImpact",
    "BreakOptions",
    "CancelledError",
    "Changes",
    "DamageOptions",
    "DependencyError",
    "Estimate",
    "FireOptions",
    "FireServiceability",
    "HydraulicOptions",
    "InputError",
    "Network",
    "PlanOptions",
    "Progress",
    "QuakeMainsError",
    "Rehabilitation",
    "Sampling",
    "Serviceability",
    "SolverKind",
    "break_footprint",
    "break_impact",
    "fire_risk",
    "fire_serviceability",
    "pipe_damage",
    "read_inp",
    "rehabilitation",
    "score_plan",
    "serviceability",
    "topology",
    "write_inp",
]
