import os
import subprocess

import gymnasium
import numpy as np
import pytest
from gymnasium.utils.env_checker import check_env

from sidestep import Scene, SidestepError

NAME = "sidestep/Robot-v0"


def corridor(people=""):
    return Scene.from_ron(f"Scene(version: 1, floor: [Rect((0, 0), (14, 4))], people: [{people}])")


def drive(world, seed=0, policy=lambda seen: seen["way"]):
    steps = [world.reset(seed=seed)[0]]
    while True:
        seen, _, ended, timed_out, info = world.step(policy(steps[-1]))
        steps.append(seen)
        if ended or timed_out:
            return steps, info


@pytest.mark.parametrize("kind", ["holonomic", "differential"])
@pytest.mark.filterwarnings("error")
def test_it_passes_the_checker(kind):
    world = gymnasium.make(NAME, drive=kind, scene="plaza", warm_up=3, mind="social-force", profile="hurried")
    check_env(world.unwrapped)
    assert all(seen in world.observation_space for seen in drive(world)[0])


def test_a_seed_repeats_an_episode():
    world = gymnasium.make(NAME)
    first, other, again = (np.array([seen["lidar"] for seen in drive(world, seed)[0][:5]]) for seed in (1, 2, 1))
    assert (first == again).all() and (first != other).any()


def test_it_observes_in_its_own_frame():
    world = gymnasium.make(NAME, scene=corridor("(from: (9, 1), to: (1, 1))"), start=(12, 1), goal=(2, 1), rays=4)
    seen, _ = world.reset(seed=0)
    assert seen["goal"] == pytest.approx([10, 0], abs=1e-3) and seen["way"] == pytest.approx([1, 0], abs=1e-3)
    assert seen["people"][0, [0, 1, 4]] == pytest.approx([3, 0, 1], abs=1e-3) and not seen["people"][1:].any()
    assert seen["lidar"] == pytest.approx([3 - 0.18, 1, 2, 3], abs=1e-3)


def test_people_go_round_a_robot_that_they_see_and_walk_into_one_that_they_ignore():
    task = {"scene": corridor("(from: (13, 2), to: (1, 2))"), "start": (1, 2), "goal": (13, 2)}
    seen, unseen = (drive(gymnasium.make(NAME, visible=visible, **task))[1] for visible in (True, False))
    assert (
        seen["success"]
        and seen["min_distance"] > 0
        and 0 < seen["delay"] < 3
        and seen["time"] == pytest.approx(11.9, abs=0.2)
    )
    assert unseen["collision"] and unseen["intrusions"] == 1 and unseen["delay"] == 0


def test_a_wall_is_a_collision_and_standing_a_timeout():
    world = gymnasium.make(NAME, scene=corridor(), start=(1, 2), goal=(13, 2), drive="differential", seconds=8)
    assert drive(world, policy=lambda _: [-1, 0])[1]["collision"]
    steps, info = drive(world, policy=lambda _: [0, np.pi / 4])
    assert info["time"] == 8 and not info["collision"] and steps[10]["goal"] == pytest.approx([0, -12], abs=0.01)
    with pytest.raises(SidestepError, match="reset it"):
        world.step([0, 0])
    with pytest.raises(SidestepError, match="does not fit at its goal"):
        gymnasium.make(NAME, scene=corridor(), goal=(13, 3.9))


def test_a_world_of_the_vector_is_the_single_one_with_its_seed():
    worlds, single = gymnasium.make_vec(NAME, num_envs=3, seconds=2), gymnasium.make(NAME, seconds=2)
    many, one, ended = worlds.reset(seed=5)[0], single.reset(seed=7)[0], False
    for _ in range(50):
        many, *_, infos = worlds.step(many["way"])
        one, *_, info = single.reset() if ended else single.step(one["way"])
        ended = "delay" in info
        assert (many["lidar"][2] == one["lidar"]).all() and many in worlds.observation_space
        assert not ended or infos["delay"][2] == info["delay"]


@pytest.mark.skipif("SIDESTEP" not in os.environ, reason="SIDESTEP must name the program, with its window")
@pytest.mark.parametrize("visible", [True, False])
def test_a_saved_episode_is_filmed_as_it_went(tmp_path, visible):
    world = gymnasium.make(NAME, visible=visible, seconds=3, warm_up=1, profile={"hurry": 0.2})
    drive(world)
    world.unwrapped.save(tmp_path / "episode.ron")
    command = [os.environ["SIDESTEP"], "record", "episode.ron", "--out", "episode.gif", "--size", "96x64", "--fps", "2"]
    filmed = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "does not play" not in filmed.stderr and "checksum" in (tmp_path / "episode.ron").read_text()


def test_a_picture_shows_the_robot_its_goal_and_the_people_where_they_are():
    task = {"scene": corridor("(from: (7, 3), to: (1, 3))"), "start": (1, 1), "goal": (13, 1)}
    world = gymnasium.make(NAME, render_mode="rgb_array", **task)
    world.reset(seed=0)
    picture = world.render()
    assert picture.shape == (176, 512, 3) and picture.dtype == np.uint8
    for colour, place in [((230, 110, 30), (1, 1)), ((40, 160, 90), (13, 1)), ((52, 120, 198), (7, 3))]:
        row, column = np.argwhere((picture == colour).all(axis=2)).mean(axis=0)
        assert (7 + (column - 256) * 15 / 512, 2 - (row - 88) * 15 / 512) == pytest.approx(place, abs=0.1)
    worlds = gymnasium.make_vec(NAME, num_envs=2, render_mode="rgb_array", **task)
    worlds.reset(seed=0)
    assert len(worlds.render()) == 2 and (worlds.render()[0] == picture).all()
