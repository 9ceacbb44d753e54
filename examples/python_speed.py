"""Times the gym, and a large crowd from Python: python examples/python_speed.py"""

import time

import gymnasium
import shapely

import sidestep


def single(delay: bool) -> float:
    world = gymnasium.make("sidestep/Robot-v0", delay=delay)
    (seen, _), started = world.reset(seed=1), time.perf_counter()
    for _ in range(20_000):
        seen, _, ended, timed_out, _ = world.step(seen["way"])
        if ended or timed_out:
            seen, _ = world.reset()
    return 20_000 / (time.perf_counter() - started)


def vector(delay: bool) -> float:
    worlds = gymnasium.make_vec("sidestep/Robot-v0", num_envs=64, delay=delay)
    (seen, _), started = worlds.reset(seed=1), time.perf_counter()
    for _ in range(600):
        seen, *_ = worlds.step(seen["way"])
    return 600 * 64 / (time.perf_counter() - started)


def overhead() -> float:
    """The time of stepping from Python, and recording, over that which Rust spends on the steps."""
    simulation = sidestep.Simulation(sidestep.Scene.from_geometry(shapely.box(0, 0, 140, 140)).with_crowd(10_000))
    started = time.perf_counter()
    for _ in range(100):
        simulation.step()
    seconds = time.perf_counter() - started
    walker_seconds = (simulation.trajectories().frame > 0).sum() / 10
    return float(seconds * simulation.summary()["walker_seconds_per_second"] / walker_seconds - 1)


for measured in (False, True):
    one, many = single(measured), vector(measured)
    print(f"delay={measured}: {one:.0f} steps a second; 64 worlds make {many:.0f}, or {many / one:.2f} times that")
print(f"10,000 walkers take {overhead():.1%} longer from Python")
