import copy
import multiprocessing
import pickle

import gymnasium
import numpy as np
import pytest

from sidestep import Scene, SidestepError, Simulation

NAME = "sidestep/Robot-v0"
COPIERS = [copy.deepcopy, lambda it: pickle.loads(pickle.dumps(it))]


def travel_time(scene):
    return Simulation(scene).run()["mean_travel_seconds"]


def test_a_scene_reaches_a_spawned_worker_from_another_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plan.wkt").write_text("POLYGON ((0 0, 900 0, 900 400, 0 400, 0 0))")
    (tmp_path / "people.csv").write_text("x,y,goal_x,goal_y\n1,1,8,3\n")
    scene = Scene.from_plan("plan.wkt", unit="cm").with_people("people.csv").with_crowd(3)
    stored = pickle.dumps(scene)
    (tmp_path / "elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert pool.apply(getattr, (scene, "levels")) == scene.levels
    assert travel_time(pickle.loads(stored)) == travel_time(scene)
    (tmp_path / "people.csv").write_text("x,y,goal_x,goal_y\n1,1,2,3\n")
    with pytest.raises(SidestepError, match="people.csv: the file has changed"):
        pickle.loads(stored)


@pytest.mark.parametrize("copier", COPIERS)
@pytest.mark.parametrize("make", [gymnasium.make, lambda *name, **it: gymnasium.make_vec(*name, num_envs=2, **it)])
def test_a_copy_carries_on_in_mid_episode(copier, make):
    world = make(NAME, scene=Scene("foyer").with_crowd(2), max_episode_steps=20)
    seen, _ = world.reset(seed=3)
    for _ in range(12):
        seen, *_ = world.step(seen["way"])
    twin = copier(world)
    for _ in range(5):
        other, *_ = twin.step(seen["way"])
        seen, *_ = world.step(seen["way"])
        assert (seen["lidar"] == other["lidar"]).all()
    assert (world.reset()[0]["goal"] == twin.reset()[0]["goal"]).all()


def test_a_spec_makes_the_same_world():
    world = gymnasium.make(NAME, scene=Scene("foyer"), rays=8)
    again = gymnasium.make(pickle.loads(pickle.dumps(world.spec)))
    assert (world.reset(seed=1)[0]["lidar"] == again.reset(seed=1)[0]["lidar"]).all()


def test_worlds_seed_their_generator_and_stop_at_the_step_limit():
    worlds = gymnasium.make_vec(NAME, num_envs=2, max_episode_steps=3)
    worlds.reset(seed=5)
    assert worlds.np_random_seed == 5 and worlds.np_random.random() == np.random.default_rng(5).random()
    assert [worlds.step(np.zeros((2, 2)))[3].all() for _ in range(4)] == [False, False, True, False]
