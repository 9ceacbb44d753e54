"""The tables of reports and sweeps, as data frames."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path as FilePath
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING

from . import _core
from .minds import Profile, options
from .scene import Path, Scene, as_scene

if TYPE_CHECKING:
    import pandas

# These columns hold names, which stay text even if they read `1` or `NA`.
_NAMES = (
    *("area", "direction", "exit", "kind", "last_level", "level", "line", "made_by", "measure", "name"),
    *("opening", "origin", "passage", "place", "population", "room", "scene", "sweep"),
)
# A file has an apostrophe before a name that a spreadsheet would take for a formula.
_GUARD = r"^'(?= *[-=+@\t\r])"


def read_table(path: FilePath) -> pandas.DataFrame:
    import pandas

    table = pandas.read_csv(path, dtype=dict.fromkeys(_NAMES, str), keep_default_na=False, na_values=[""])
    for column in table.columns.intersection(list(_NAMES)):
        table[column] = table[column].replace(_GUARD, "", regex=True)
    return table


def sweep(
    scene: Scene | Path | Mapping[str, Scene | Path],
    *,
    seeds: int = 10,
    vary: Mapping[str, Iterable[str | float]] | None = None,
    seed: int = 1,
    mind: str | None = None,
    profile: Profile | None = None,
    seconds: float | None = None,
    weights: Sequence[Path] = (),
    report: Path | None = None,
) -> pandas.DataFrame:
    """Runs a scene over seeds and parameter values, on all cores, and gives the table of `sidestep sweep`.

    A mapping of names to scenes compares layouts on the same seeds. `vary` gives the values of coefficients, `mind`,
    `profile`, `demand`, `flows` or `door.NAME`. `report` is a folder for report.html. Runs that leave someone behind
    raise a `RuntimeWarning`. It needs pandas.
    """
    import pandas  # noqa: F401 - to fail before the runs, if it is missing

    named: Iterable[tuple[str | None, Scene | Path]] = scene.items() if isinstance(scene, Mapping) else [(None, scene)]
    scenes = [(name, as_scene(layout)._core) for name, layout in named]
    factors = []
    for name, values in (vary or {}).items():
        if isinstance(values, str):
            raise _core.SidestepError(f"the values of `{name}` must be a list, such as [{values!r}]")
        factors.append((name, [str(value) for value in values]))
    chosen = options(mind, profile, seed=seed, seconds=seconds, weights=weights)
    with TemporaryDirectory() as folder:
        path = FilePath(folder, "sweep.csv")
        for warning in _core.sweep(scenes, chosen, seeds, factors, path, report):
            warnings.warn(warning, RuntimeWarning, stacklevel=2)
        return read_table(path)
