"""A robot among the walkers, as Gymnasium environments."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal, TypeAlias

import gymnasium
import numpy as np
from gymnasium import spaces
from gymnasium.utils import seeding
from gymnasium.vector import AutoresetMode, VectorEnv
from gymnasium.vector.utils import batch_space
from numpy.typing import NDArray

from . import _core
from .minds import Mind, Profile, options
from .scene import Path, Scene, as_scene

Floats: TypeAlias = NDArray[np.float32]
Observation: TypeAlias = dict[str, Floats]
Picture: TypeAlias = NDArray[np.uint8]
Info: TypeAlias = dict[str, Any]

# A row has so many numbers of the report before the observation.
_REPORT = 8
_STEPS_PER_SECOND = 10
_RENDERING: Info = {"render_modes": ["rgb_array"], "render_fps": _STEPS_PER_SECOND}


@dataclass(frozen=True)
class Robot:
    """The robot and its task. Each field is a keyword of `gymnasium.make`."""

    drive: Literal["holonomic", "differential"] = "holonomic"
    """An action, from -1 to 1, is its velocity ahead and to the left; or its speed, and its turn of up to 2 rad/s."""
    radius: float = 0.3
    top_speed: float = 1.0
    visible: bool = True
    """Whether people see it."""
    danger: float = 0.2
    """How dangerous it seems to them, from 0 to 1."""
    people: int = 6
    """How many of the nearest it observes."""
    rays: int = 32
    range: float = 8.0
    """Of the lidar, and of its sight of people."""
    start: Sequence[float] | None = None
    goal: Sequence[float] | None = None
    """Whichever is not given is drawn for each episode."""
    warm_up: float = 0.0
    """The seconds that people have walked when an episode begins."""
    seconds: float = 30.0
    delay: bool = True
    """Whether the delay to people is measured, which takes a second run of each episode without the robot."""

    def _space(self) -> spaces.Space[Any]:
        person = np.tile(np.array([self.range, self.range, 5, 5, 1], dtype=np.float32), (self.people, 1))
        return spaces.Dict(
            goal=spaces.Box(-2e4, 2e4, (2,)),
            way=spaces.Box(-1.001, 1.001, (2,)),
            velocity=spaces.Box(-1.001 * self.top_speed, 1.001 * self.top_speed, (2,)),
            people=spaces.Box(-person, person),
            lidar=spaces.Box(0.0, self.range, (self.rays,)),
        )

    def _observation(self, rows: Floats) -> Observation:
        people = rows[..., _REPORT + 6 : -self.rays]
        return {
            "goal": rows[..., _REPORT : _REPORT + 2],
            "way": rows[..., _REPORT + 2 : _REPORT + 4],
            "velocity": rows[..., _REPORT + 4 : _REPORT + 6],
            "people": people.reshape(*rows.shape[:-1], self.people, 5),
            "lidar": rows[..., -self.rays :],
        }


def _episode_seed(generator: np.random.Generator) -> int:
    return int(generator.integers(2**53))


def _checked_render_mode(mode: str | None) -> str | None:
    if mode not in (None, "rgb_array"):
        raise _core.SidestepError(f"there is no render mode `{mode}`; use rgb_array, or save() for the window")
    return mode


class _Worlds:
    """The core's worlds. A copy walks each episode again up to where it is, which gives the very same state."""

    def __init__(self, scene: Scene, mind: str | Mind | None, profile: Profile | None, robot: Robot, count: int):
        self._arguments = (scene, mind, profile, robot, count)
        self.core = _core.Worlds(scene._core, options(mind, profile), robot, count)

    def __reduce__(self) -> tuple[object, ...]:
        return _Worlds, self._arguments, self.core.episodes()

    def __setstate__(self, episodes: list[tuple[int, list[list[float]]]]) -> None:
        self.core.replay(episodes)

    def picture(self, index: int) -> Picture:
        pixels, rows = self.core.picture(index)
        return pixels.reshape(rows, -1, 3)


class RobotEnv(gymnasium.Env[Observation, Floats]):
    """A robot must reach a goal among a scene's people. Further keywords are those of `Robot`.

    It observes, in its own frame with x ahead: the offset to its `goal`, the direction of the shortest `way` there,
    its `velocity`, the offset, the velocity and a 1 for each of the nearest `people`, and its `lidar`.
    `info` has `success`, `collision`, `time`, `min_distance`, `intrusions` and, at the end, `delay`.
    It can be pickled and copied, in the middle of an episode too.
    """

    metadata = _RENDERING

    def __init__(
        self,
        scene: Scene | Path = "foyer",
        mind: str | Mind | None = None,
        profile: Profile | None = None,
        render_mode: str | None = None,
        **robot: Any,
    ) -> None:
        self.render_mode = _checked_render_mode(render_mode)
        self.robot = Robot(**robot)
        self._worlds = _Worlds(as_scene(scene), mind, profile, self.robot, 1)
        self.observation_space = self.robot._space()
        self.action_space = spaces.Box(-1.0, 1.0, (2,))

    def _outcome(self, row: Floats) -> tuple[Observation, float, bool, bool, Info]:
        reward, success, collision, timeout, seconds, least, intrusions, delay = row[:_REPORT].tolist()
        info = {
            "success": success > 0,
            "is_success": success > 0,
            "collision": collision > 0,
            "time": round(seconds, 1),
            "min_distance": least,
            "intrusions": int(intrusions),
        }
        if self.robot.delay and success + collision + timeout > 0:
            info["delay"] = delay
        return self.robot._observation(row), reward, success + collision > 0, timeout > 0, info

    def reset(self, *, seed: int | None = None, options: Info | None = None) -> tuple[Observation, Info]:
        """Begins an episode. The same seed and actions give the same episode."""
        super().reset(seed=seed)
        observation, *_, info = self._outcome(self._worlds.core.reset([_episode_seed(self.np_random)]))
        return observation, info

    def step(self, action: Floats) -> tuple[Observation, float, bool, bool, Info]:
        """Moves the robot and the people on by 0.1 s."""
        return self._outcome(self._worlds.core.step(np.asarray(action, dtype=np.float32).ravel(), []))

    def render(self) -> Any:
        """With `render_mode="rgb_array"`, the first level from above, as (rows, columns, 3) bytes."""
        return self._worlds.picture(0) if self.render_mode else None

    def save(self, path: Path) -> None:
        """Writes the episode so far as a scene with its take, for `sidestep view` and `sidestep record`."""
        self._worlds.core.save(0, path)


class RobotVectorEnv(VectorEnv[Observation, Floats, NDArray[Any]]):
    """So many `RobotEnv` worlds, stepped on all cores. One that has ended begins again at its next step.

    `max_episode_steps` truncates an episode, if that comes before the robot's `seconds` are up.
    """

    metadata = _RENDERING | {"autoreset_mode": AutoresetMode.NEXT_STEP}

    def __init__(
        self,
        num_envs: int = 1,
        scene: Scene | Path = "foyer",
        mind: str | Mind | None = None,
        profile: Profile | None = None,
        render_mode: str | None = None,
        max_episode_steps: int | None = None,
        **robot: Any,
    ) -> None:
        self.render_mode = _checked_render_mode(render_mode)
        self.num_envs, self.robot = num_envs, Robot(**robot)
        if max_episode_steps is not None:
            if max_episode_steps < 1:
                raise _core.SidestepError(f"max_episode_steps is {max_episode_steps}, but must be at least 1")
            self.robot = replace(self.robot, seconds=min(self.robot.seconds, max_episode_steps / _STEPS_PER_SECOND))
        self._worlds = _Worlds(as_scene(scene), mind, profile, self.robot, num_envs)
        self._generators = [seeding.np_random()[0] for _ in range(num_envs)]
        self._ended = np.zeros(num_envs, dtype=np.bool_)
        self.single_observation_space = self.robot._space()
        self.single_action_space = spaces.Box(-1.0, 1.0, (2,))
        self.observation_space = batch_space(self.single_observation_space, num_envs)
        self.action_space = batch_space(self.single_action_space, num_envs)

    def _outcome(self, numbers: Floats) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        rows = numbers.reshape(self.num_envs, -1)
        success, collision, timeout = rows[:, 1:4].T > 0
        self._ended = success | collision | timeout
        info: Info = {
            "success": success,
            "is_success": success,
            "collision": collision,
            "time": rows[:, 4],
            "min_distance": rows[:, 5],
            "intrusions": rows[:, 6].astype(np.int64),
        }
        everyone = np.ones(self.num_envs, dtype=np.bool_)
        info |= {f"_{name}": everyone for name in info}
        if self.robot.delay and self._ended.any():
            info |= {"delay": np.nan_to_num(rows[:, 7]), "_delay": self._ended}
        return self.robot._observation(rows), rows[:, 0].astype(np.float64), success | collision, timeout, info

    def reset(
        self, *, seed: int | Sequence[int | None] | None = None, options: Info | None = None
    ) -> tuple[Observation, Info]:
        """World i is seeded as a `RobotEnv` with `seed + i` is. `options["reset_mask"]` chooses some worlds."""
        if seed is not None:
            seeds = seed if isinstance(seed, Sequence) else range(seed, seed + self.num_envs)
            super().reset(seed=next((own for own in seeds if own is not None), None))
            pairs = zip(seeds, self._generators, strict=True)
            self._generators = [old if own is None else seeding.np_random(own)[0] for own, old in pairs]
        mask = (options or {}).get("reset_mask", [True] * self.num_envs)
        chosen = zip(mask, self._generators, strict=True)
        observation, *_, info = self._outcome(
            self._worlds.core.reset([_episode_seed(it) if on else None for on, it in chosen])
        )
        return observation, info

    def step(self, actions: Floats) -> tuple[Observation, NDArray[Any], NDArray[Any], NDArray[Any], Info]:
        """Takes an action for each world, as (num_envs, 2)."""
        restarts = [(index, _episode_seed(self._generators[index])) for index in self._ended.nonzero()[0].tolist()]
        return self._outcome(self._worlds.core.step(np.asarray(actions, dtype=np.float32).ravel(), restarts))

    def render(self) -> Any:
        """With `render_mode="rgb_array"`, a picture of each world."""
        return tuple(self._worlds.picture(index) for index in range(self.num_envs)) if self.render_mode else None

    def save(self, path: Path, index: int = 0) -> None:
        """Writes one world's episode so far, as `RobotEnv.save` does."""
        self._worlds.core.save(index, path)
