"""A scene in motion."""

from __future__ import annotations

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path as FilePath
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from . import _core
from .interventions import Interventions
from .minds import Doubles, Mind, Profile, options
from .scene import Path, Scene, as_scene
from .tables import read_table

if TYPE_CHECKING:
    import pandas
    import pedpy


@dataclass(frozen=True)
class Walkers:
    """Everyone who is in the scene at one moment, in order of id. Vectors are of shape (n, 2)."""

    id: NDArray[np.int64]
    position: Doubles
    velocity: Doubles
    height: Doubles
    """Of the floor under each."""
    level: NDArray[np.int64]
    """Its place among the scene's levels, or -1 on a stair or in a lift."""
    group: NDArray[np.int64]
    """The same for those who walk together, and otherwise -1."""

    def __len__(self) -> int:
        return len(self.id)


@dataclass(frozen=True)
class Obstacles:
    """The obstacles at one moment, in order of id. Vectors are of shape (n, 2)."""

    id: NDArray[np.int64]
    position: Doubles
    velocity: Doubles
    heading: Doubles
    """A unit vector."""
    size: Doubles
    """Length and width."""

    def __len__(self) -> int:
        return len(self.id)


class Simulation(Interventions):
    """A scene in motion, on a fixed step of 0.1 s. The seed decides all that is random.

    `mind` gives everyone a built-in mind by name, or a function. `minds` names functions for the scene's populations
    to use. With `record`, it keeps the trajectories, at 40 bytes a walker and a step. With `report`, it measures
    what `report()` needs, and calls a place crowded from `threshold` people a square metre.
    """

    def __init__(
        self,
        scene: Scene | Path,
        *,
        seed: int = 1,
        mind: str | Mind | None = None,
        profile: Profile | None = None,
        seconds: float | None = None,
        minds: Mapping[str, Mind] | None = None,
        weights: Sequence[Path] = (),
        guard: bool = True,
        record: bool = True,
        report: bool = False,
        threshold: float = 1.5,
    ) -> None:
        self.scene = as_scene(scene)
        chosen = options(mind, profile, seed=seed, minds=minds, seconds=seconds, weights=weights, guard=guard)
        self._core = _core.Simulation(self.scene._core, chosen, record, threshold if report else None)

    def step(self, count: int = 1) -> None:
        """Advances by so many steps. Other Python threads run meanwhile, and Ctrl-C stops it after a whole step."""
        self._core.step(count)

    def run(self) -> dict[str, Any]:
        """Steps until it is `finished`, and returns the `summary`."""
        self._core.step(None)
        return self.summary()

    @property
    def seconds(self) -> float:
        """The simulated time."""
        return self._core.seconds()

    @property
    def finished(self) -> bool:
        """Whether everyone has arrived, time is up, or no one has made progress for a minute."""
        return self._core.is_finished()

    def summary(self) -> dict[str, Any]:
        """The counts so far, as `sidestep run --json` gives them."""
        return dict(json.loads(self._core.summary()))

    def walkers(self) -> Walkers:
        """Where everyone is now."""
        rows = self._core.walkers().reshape(-1, 8)
        ids, level, group = (rows[:, column].astype(np.int64) for column in (0, 6, 7))
        return Walkers(ids, rows[:, 1:3], rows[:, 3:5], rows[:, 5], level, group)

    def obstacles(self) -> Obstacles:
        """Where the obstacles are now."""
        rows = self._core.obstacles().reshape(-1, 9)
        return Obstacles(rows[:, 0].astype(np.int64), rows[:, 1:3], rows[:, 3:5], rows[:, 5:7], rows[:, 7:9])

    def doors(self) -> dict[str, bool]:
        """Whether each door is closed."""
        return dict(self._core.doors())

    def trajectories(self, level: str | None = None) -> pandas.DataFrame:
        """The walks so far, with id, frame, x, y and z, at ten frames a second. It needs pandas."""
        import pandas

        rows, known = self._core.rows().reshape(-1, 6), list(self.scene.levels)
        if level is not None:
            if level not in known:
                raise _core.SidestepError(f"unknown level `{level}`; the scene has {known}")
            rows = rows[rows[:, 5] == known.index(level)]
        rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
        table = pandas.DataFrame(rows[:, :5], columns=["id", "frame", "x", "y", "z"])
        return table.astype({"id": np.int64, "frame": np.int64})

    def to_pedpy(self, level: str | None = None) -> tuple[pedpy.TrajectoryData, pedpy.WalkableArea]:
        """The walks so far and their floor, for PedPy. Of a floor in several pieces, it gives the one walked on."""
        import pedpy
        import shapely

        table = self.trajectories(level)
        firsts = shapely.multipoints(table.groupby("id")[["x", "y"]].first().to_numpy().reshape(-1, 2))
        pieces = list(self.scene.floor(level).geoms)
        walked = [piece for piece in pieces if piece.intersects(firsts)] or pieces[:1]
        if len(walked) > 1:
            raise _core.SidestepError(
                f"people walked on {len(walked)} pieces of floor, and PedPy takes one; use trajectories() and floor()"
            )
        return pedpy.TrajectoryData(data=table, frame_rate=10.0), pedpy.WalkableArea(walked[0])

    def report(self, folder: Path | None = None) -> dict[str, pandas.DataFrame]:
        """The tables of `sidestep run --report` for the run so far, by name: `openings`, `rooms`, `journeys` and so on.

        With a `folder`, report.html and the other files are kept there. It needs pandas, and `report=True`.
        """
        with TemporaryDirectory() as temporary:
            self._core.write_report(temporary)
            if folder is not None:
                self._core.write_report(folder)
            return {path.stem: read_table(path) for path in sorted(FilePath(temporary).glob("*.csv"))}

    def score(self, recording: Scene | Path | None = None) -> dict[str, Any]:
        """How far the walks are from recorded ones, as `sidestep compare --json` gives it.

        The recording is that of the simulation's own scene, if that came from `Scene.from_recording`.
        """
        if recording is not None and not isinstance(recording, Scene):
            recording = Scene.from_recording(recording)
        return dict(json.loads(self._core.score((recording or self.scene)._core)))

    def save(self, path: Path) -> None:
        """Writes the scene with a take of this run, which `sidestep view` and `sidestep record` play."""
        self._core.save(path)
