"""Places, and the people in them."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Mapping
from os import PathLike
from pathlib import Path as FilePath
from typing import TYPE_CHECKING, TypeAlias

from . import _core

if TYPE_CHECKING:
    import pandas
    import shapely

Path: TypeAlias = str | PathLike[str]
# A method of the core's scene, and its arguments.
_Step: TypeAlias = tuple[str, tuple[object, ...]]


def _absolute(path: Path | None) -> str | None:
    return None if path is None else os.path.abspath(path)


def _digests(core: _core.Scene) -> dict[str, str]:
    paths = (FilePath(path).absolute() for path in core.files())
    return {str(path): hashlib.sha256(path.read_bytes()).hexdigest() for path in paths if path.is_file()}


class Scene:
    """A place, and the people and obstacles in it. A scene never changes: `with_…` gives another.

    `Scene(name)` opens a built-in scene, a .ron file or a Vadere scenario. Lengths are in metres.
    A pickle holds the calls that made the scene, so the files that they read must still be there, unchanged.
    """

    def __init__(self, name: Path) -> None:
        is_built_in = os.fspath(name) in self.names()
        self._keep(_core.Scene.open(name), [("open", (os.fspath(name) if is_built_in else _absolute(name),))])

    def _keep(self, core: _core.Scene, steps: list[_Step]) -> None:
        self._core, self._steps, self._digests = core, steps, _digests(core)

    @classmethod
    def _made(cls, core: _core.Scene, method: str, *arguments: object, before: Scene | None = None) -> Scene:
        scene = cls.__new__(cls)
        scene._keep(core, [*(before._steps if before else []), (method, arguments)])
        return scene

    def __getstate__(self) -> tuple[list[_Step], dict[str, str]]:
        return self._steps, self._digests

    def __setstate__(self, state: tuple[list[_Step], dict[str, str]]) -> None:
        steps, digests = state
        core = getattr(_core.Scene, steps[0][0])(*steps[0][1])
        for method, arguments in steps[1:]:
            core = getattr(core, method)(*arguments)
        self._keep(core, steps)
        for path, digest in digests.items():
            if digest not in self._digests.values():
                raise _core.SidestepError(f"{path}: the file has changed since the scene was opened")

    def __copy__(self) -> Scene:
        return self

    def __deepcopy__(self, memo: object) -> Scene:
        return self

    def __repr__(self) -> str:
        return f"<Scene {self.title!r}>"

    @staticmethod
    def names() -> list[str]:
        """The names of the built-in scenes."""
        return _core.Scene.names()

    @classmethod
    def from_ron(cls, text: str) -> Scene:
        """Reads the text of a scene file."""
        return cls._made(_core.Scene.from_ron(text), "from_ron", text)

    @classmethod
    def from_plan(
        cls,
        path: Path,
        *,
        unit: str | None = None,
        scale: float | None = None,
        layers: Mapping[str, str] | None = None,
    ) -> Scene:
        """Opens a floor plan, as `--plan` does. `scale` is a picture's metres a pixel, and `layers` gives roles."""
        roles = [f"{name}={role}" for name, role in (layers or {}).items()]
        core = _core.Scene.from_plan(path, unit, scale, roles)
        return cls._made(core, "from_plan", _absolute(path), unit, scale, roles)

    @classmethod
    def from_geometry(
        cls,
        floor: shapely.Geometry | str,
        people: pandas.DataFrame | None = None,
        *,
        exits: Mapping[str, shapely.Geometry | str] | None = None,
    ) -> Scene:
        """Builds one from polygons, in shapely or as WKT. For `people`, see `with_people`."""
        named = [(name, str(shape)) for name, shape in (exits or {}).items()]
        scene = cls._made(_core.Scene.from_wkt(str(floor), named), "from_wkt", str(floor), named)
        return scene if people is None else scene.with_people(people)

    @classmethod
    def from_recording(
        cls, path: Path, *, plan: Path | None = None, unit: str | None = None, fps: float | None = None
    ) -> Scene:
        """The scene in which walkers take the places of recorded people, for `Simulation.score`.

        `path` is a trajectory file, or a folder with recorded.txt and plan.wkt.
        """
        core = _core.Scene.from_recording(path, plan, unit, fps)
        return cls._made(core, "from_recording", _absolute(path), _absolute(plan), unit, fps)

    def with_people(self, table: pandas.DataFrame | Path) -> Scene:
        """Lists the people of a DataFrame or a file.

        It needs the columns x, y, goal_x and goal_y, and may have id, time, speed, vx, vy, group, level,
        goal_level, reaction and population. In a message, a DataFrame's first row is line 2.
        """
        if isinstance(table, (str, PathLike)):
            return self._made(self._core.with_people(table), "with_people", _absolute(table), before=self)
        # An exponent keeps 1.250 from being read as a number with a thousands mark.
        text = table.to_csv(index=False, lineterminator="\n", float_format="%.16e")
        return self._made(self._core.with_people_text(text), "with_people_text", text, before=self)

    def with_obstacles(self, path: Path) -> Scene:
        """Adds the vehicles of a table with id, time, x, y, heading, length and width."""
        return self._made(self._core.with_obstacles(path), "with_obstacles", _absolute(path), before=self)

    def with_demand(self, path: Path) -> Scene:
        """Adds the people of a table with time, origin, destination and count, which names exits and areas."""
        return self._made(self._core.with_demand(path), "with_demand", _absolute(path), before=self)

    def with_flows(self, code: str) -> Scene:
        """Holds doors and stairs to the flows of a design code, `sfpe` or `imo`. With `free`, it does not."""
        return self._made(self._core.with_flows(code), "with_flows", code, before=self)

    def with_crowd(self, count: int) -> Scene:
        """Adds people at random places, bound for the exits or else for random goals."""
        return self._made(self._core.with_crowd(count), "with_crowd", count, before=self)

    @property
    def title(self) -> str:
        """What the window calls it."""
        return self._core.title()

    @property
    def notes(self) -> list[str]:
        """What was assumed or left out in reading it."""
        return self._core.notes()

    @property
    def levels(self) -> dict[str, float]:
        """The height of each level, by name. A scene of one floor may have none."""
        return dict(self._core.levels())

    def floor(self, level: str | None = None) -> shapely.MultiPolygon:
        """The walkable area of one level, or of all as seen from above. It needs shapely."""
        import shapely

        return shapely.MultiPolygon(list(shapely.get_parts(shapely.from_wkt(self._core.floor(level)))))


def as_scene(scene: Scene | Path) -> Scene:
    return scene if isinstance(scene, Scene) else Scene(scene)
