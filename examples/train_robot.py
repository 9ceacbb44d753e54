"""Trains a robot with PPO, and sets it beside one that drives straight.

pip install stable-baselines3
python examples/train_robot.py [STEPS]
"""

import sys
from collections import Counter
from collections.abc import Callable
from typing import Any

import gymnasium
import numpy as np
import torch
from gymnasium.wrappers import TransformObservation
from numpy.typing import NDArray
from stable_baselines3 import PPO
from stable_baselines3.common.vec_env import DummyVecEnv

import sidestep  # noqa: F401 (it registers the environment)

EPISODES = 200
Floats = NDArray[np.float32]


def features(seen: dict[str, Floats]) -> Floats:
    """People count for more the nearer they are, and their velocities are taken from the robot's."""
    offset, velocity, present = np.split(seen["people"], [2, 4], axis=1)
    nearness = present * 2 / (1 + (offset**2).sum(axis=1, keepdims=True))
    people = np.hstack([offset * nearness, (velocity - seen["velocity"]) * nearness, nearness])
    goal = seen["goal"] / max(2.0, float(np.hypot(*seen["goal"])))
    return np.concatenate([seen["way"], goal, seen["velocity"], people.ravel(), 0.5 / seen["lidar"].clip(0.25)])


def make(**settings: Any) -> gymnasium.Env[Floats, Floats]:
    world = gymnasium.make("sidestep/Robot-v0", rays=12, **settings)
    size = len(features(world.reset()[0]))
    return TransformObservation(world, features, gymnasium.spaces.Box(-np.inf, np.inf, (size,)))


def judge(name: str, policy: Callable[[Floats], Floats], mind: str, visible: bool) -> None:
    world, totals = make(mind=mind, visible=visible), Counter[str]()
    for seed in range(10_000, 10_000 + EPISODES):
        seen, info = world.reset(seed=seed)
        while "delay" not in info:
            seen, *_, info = world.step(policy(seen))
        totals.update({key: info[key] / EPISODES for key in ("success", "collision", "time", "intrusions", "delay")})
    print(
        f"| {mind} | {'yes' if visible else 'no'} | {name} | {totals['success']:.0%} | {totals['collision']:.0%} "
        f"| {totals['time']:.1f} | {totals['intrusions']:.1f} | {totals['delay']:.1f} |"
    )


def main() -> None:
    torch.set_num_threads(1)
    # In half of the worlds people ignore it, so that it does not learn to count on them.
    worlds = DummyVecEnv([lambda index=index: make(visible=index % 2 == 0, delay=False) for index in range(16)])
    model = PPO("MlpPolicy", worlds, n_steps=256, batch_size=512, n_epochs=6, gamma=0.98, learning_rate=1e-3, seed=1)
    model.learn(int(sys.argv[1]) if len(sys.argv) > 1 else 800_000)
    print("| people | see it | robot | success | collision | time, s | intrusions | delay, s |")
    for mind in ("cognitive", "social-force"):
        for visible in (True, False):
            judge("straight", lambda seen: seen[:2], mind, visible)
            judge("trained", lambda seen: model.predict(seen, deterministic=True)[0], mind, visible)


if __name__ == "__main__":
    main()
