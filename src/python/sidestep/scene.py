"""Places, and the people in them."""

from __future__ import annotations

from collections.abc import Mapping
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

from . import _core

if TYPE_CHECKING:
    import pandas
    import shapely

Path: TypeAlias = str | PathLike[str]


class Scene:
    """A place, and the people and obstacles in it. A scene never changes: `with_…` gives another.

    `Scene(name)` opens a built-in scene, a .ron file or a Vadere scenario. Lengths are in metres.
    """

    def __init__(self, name: Path | _core.Scene) -> None:
        self._core = name if isinstance(name, _core.Scene) else _core.Scene.open(name)

    def __repr__(self) -> str:
        return f"<Scene {self.title!r}>"

    @staticmethod
    def names() -> list[str]:
        """The names of the built-in scenes."""
        return _core.Scene.names()

    @classmethod
    def from_ron(cls, text: str) -> Scene:
        """Reads the text of a scene file."""
        return cls(_core.Scene.from_ron(text))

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
        return cls(_core.Scene.from_plan(path, unit, scale, roles))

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
        scene = cls(_core.Scene.from_wkt(str(floor), named))
        return scene if people is None else scene.with_people(people)

    @classmethod
    def from_recording(
        cls, path: Path, *, plan: Path | None = None, unit: str | None = None, fps: float | None = None
    ) -> Scene:
        """The scene in which walkers take the places of recorded people, for `Simulation.score`.

        `path` is a trajectory file, or a folder with recorded.txt and plan.wkt.
        """
        return cls(_core.Scene.from_recording(path, plan, unit, fps))

    def with_people(self, table: pandas.DataFrame | Path) -> Scene:
        """Lists the people of a DataFrame or a file.

        It needs the columns x, y, goal_x and goal_y, and may have id, time, speed, vx, vy, group, level and
        goal_level. In a message, a DataFrame's first row is line 2.
        """
        if isinstance(table, (str, PathLike)):
            return Scene(self._core.with_people(table))
        # An exponent keeps 1.250 from being read as a number with a thousands mark.
        text = table.to_csv(index=False, lineterminator="\n", float_format="%.16e")
        return Scene(self._core.with_people_text(text))

    def with_obstacles(self, path: Path) -> Scene:
        """Adds the vehicles of a table with id, time, x, y, heading, length and width."""
        return Scene(self._core.with_obstacles(path))

    def with_crowd(self, count: int) -> Scene:
        """Adds people at random places, bound for the exits or else for random goals."""
        return Scene(self._core.with_crowd(count))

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
