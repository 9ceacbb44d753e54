"""A pedestrian simulator whose walkers have learned to walk.

>>> import sidestep
>>> summary = sidestep.Simulation("door", seed=7).run()
>>> summary["arrived"] == summary["walkers"]
True

Importing it also registers the Gymnasium environment ``sidestep/Robot-v0``.
"""

import gymnasium

from ._core import SidestepError, __version__
from .gym import Robot, RobotEnv, RobotVectorEnv
from .minds import Mind, Views
from .scene import Scene
from .simulation import Obstacles, Simulation, Walkers
from .tables import sweep

__all__ = [
    "Mind",
    "Obstacles",
    "Robot",
    "RobotEnv",
    "RobotVectorEnv",
    "Scene",
    "SidestepError",
    "Simulation",
    "Views",
    "Walkers",
    "__version__",
    "sweep",
]

gymnasium.register(
    "sidestep/Robot-v0",
    entry_point="sidestep.gym:RobotEnv",
    vector_entry_point="sidestep.gym:RobotVectorEnv",
)
