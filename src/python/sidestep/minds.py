"""Minds that are Python functions, and the choice of a mind and a profile."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core
from .scene import Path

Doubles: TypeAlias = NDArray[np.float64]


@dataclass(frozen=True)
class Views:
    """What each of a mind's n walkers can see, in order of id. Vectors are along the plan's axes."""

    id: NDArray[np.int64]
    position: Doubles
    """(n, 2)"""
    velocity: Doubles
    """(n, 2)"""
    route_direction: Doubles
    """(n, 2): the unit vector along its route."""
    wall: Doubles
    """(n, 2): the offset to the nearest wall, or NaN if none is within 5 m."""
    preferred_speed: Doubles
    """(n,)"""
    neighbours: Doubles
    """(n, 8, 5): the offset, the velocity and the radius of the nearest in sight within 5 m, and then NaN."""


Mind: TypeAlias = Callable[[Views], ArrayLike]
"""Called once a step for all its walkers. It gives the velocities that they wish for, as (n, 2)."""

Profile: TypeAlias = Path | Mapping[str, float]
"""A built-in name, a .ron file, or coefficients that differ from the default."""


def _adapted(mind: Mind) -> Callable[[Doubles, int], NDArray[np.float32]]:
    def call(numbers: Doubles, count: int) -> NDArray[np.float32]:
        rows = numbers.reshape(count, -1)
        vectors = (rows[:, first : first + 2] for first in (1, 3, 5, 7))
        position, velocity, way, wall = vectors
        near = rows[:, 10:].reshape(count, -1, 5)
        views = Views(rows[:, 0].astype(np.int64), position, velocity, way, wall, rows[:, 9], near)
        wishes = np.ascontiguousarray(mind(views), dtype=np.float32)
        if wishes.shape != (count, 2):
            raise _core.SidestepError(f"the mind gave an array of shape {wishes.shape}, but must give ({count}, 2)")
        if not np.isfinite(wishes).all():
            first = views.id[~np.isfinite(wishes).all(axis=1)][0]
            raise _core.SidestepError(f"the mind gave walker {first} a velocity that is not a number")
        return wishes

    return call


def options(
    mind: str | Mind | None,
    profile: Profile | None,
    *,
    seed: int = 1,
    minds: Mapping[str, Mind] | None = None,
    seconds: float | None = None,
    weights: Sequence[Path] = (),
    guard: bool = True,
) -> _core.Options:
    own = dict(minds or {})
    if callable(mind):
        own["python"], mind = mind, "python"
    chosen: tuple[Path | None, list[tuple[str, float]]]
    chosen = (None, list(profile.items())) if isinstance(profile, Mapping) else (profile, [])
    adapted = [(name, _adapted(function)) for name, function in own.items()]
    return _core.Options(seed, mind, adapted, chosen, seconds, list(weights), guard)
