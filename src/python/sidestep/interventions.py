"""The changes that a running simulation can have."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from typing import TypeAlias

import numpy as np

from . import _core
from .minds import Doubles, Profile
from .scene import Path, Scene

Point: TypeAlias = Sequence[float] | Doubles


def _plain(value: object) -> object:
    if isinstance(value, (np.ndarray, np.generic)):
        return value.tolist()
    raise TypeError(f"{value!r} is no number, point or name")


def _json(value: object) -> str:
    try:
        return json.dumps(value, default=_plain, allow_nan=False)
    except ValueError:
        raise _core.SidestepError(f"a value is not a number, in {value}") from None


def _kind(radius: float, size: Point | None, danger: float, look: str | None) -> object:
    footprint: object = {"Disc": {"radius": radius}}
    if size is not None:
        length, width = size
        footprint = {"Rectangle": {"length": length, "width": width}}
    usual = "Robot" if size is None else "Car"
    return {"footprint": footprint, "danger": danger, "look": (look or usual).capitalize()}


class Interventions:
    """The part of a `Simulation` that changes it. Each acts on the next step. Headings are in degrees."""

    _core: _core.Simulation
    scene: Scene

    def intervene(self, name: str, fields: Mapping[str, object] | None = None) -> None:
        """Makes any intervention that a take can hold, by its name and its fields there."""
        self._core.apply(_json(name if fields is None else {name: fields}))

    def add_walker(
        self, start: Point, goal: Point, speed: float = 1.34, *, level: str | None = None, goal_level: str | None = None
    ) -> int:
        """Returns its id. It enters as soon as there is room."""
        new = self._core.next_ids()[1]
        self.intervene("AddWalker", {"from": start, "to": goal, "speed": speed, "level": level, "to_level": goal_level})
        return new

    def add_obstacle(
        self,
        at: Point,
        radius: float = 0.5,
        *,
        size: Point | None = None,
        heading: float | None = None,
        danger: float = 0.5,
        look: str | None = None,
        level: str | None = None,
        visible: bool = True,
    ) -> int:
        """Puts down a disc or, with a `size`, a rectangle of that length and width. Returns its id."""
        new, kind = self._core.next_ids()[0], _kind(radius, size, danger, look)
        fields = {"id": new, "at": at, "kind": kind, "heading": heading, "level": level, "unseen": not visible}
        self.intervene("AddObstacle", fields)
        return new

    def reshape_obstacle(
        self, id: int, radius: float = 0.5, *, size: Point | None = None, danger: float = 0.5, look: str | None = None
    ) -> None:
        """Gives it another shape, danger and look."""
        self.intervene("ReshapeObstacle", {"id": id, "kind": _kind(radius, size, danger, look)})

    def steer_obstacle(self, id: int, to: Point) -> None:
        """Slides it straight to a point, at up to 15 m/s and whatever is in the way."""
        self.intervene("SteerObstacle", {"id": id, "to": to})

    def drive_obstacle(self, id: int, toward: Point) -> None:
        """Drives it as the vehicle that it looks like. It stops at walls."""
        self.intervene("DriveObstacle", {"id": id, "control": {"Toward": toward}})

    def place_obstacle(self, id: int, at: Point) -> None:
        """It is there at once."""
        self.intervene("PlaceObstacle", {"id": id, "at": at})

    def release_obstacle(self, id: int) -> None:
        """It takes up its own motion again."""
        self.intervene("ReleaseObstacle", {"id": id})

    def remove_obstacle(self, id: int) -> None:
        """Takes it out of the scene."""
        self.intervene("RemoveObstacle", {"id": id})

    def set_door(self, name: str, *, closed: bool) -> None:
        """Closes or opens one of the scene's doors."""
        self.intervene("SetDoor", {"name": name, "closed": closed})

    def set_profile(self, profile: Profile, *, population: str | None = None, walker: int | None = None) -> None:
        """Retunes everyone, one population or one walker. Of a mapping, only those coefficients change."""
        if not isinstance(profile, Mapping):
            return self._core.set_profile(profile, population, walker)
        scope: object = "Everyone" if walker is None else {"Walker": walker}
        if population is not None:
            known = self.scene._core.populations()
            if population not in known:
                raise _core.SidestepError(f"unknown population `{population}`; choose from {', '.join(known)}")
            scope = {"Population": known.index(population)}
        for name, value in profile.items():
            self.intervene("SetCoefficient", {"scope": scope, "name": name, "value": value})

    def set_walls(self, scene: Scene) -> None:
        """The crowd carries on among the walls of another scene, whose floor has the same bounds."""
        self._core.set_walls(scene._core)

    def set_weights(self, path: Path) -> None:
        """Replaces a policy by that in a weight file."""
        self._core.set_weights(path)
