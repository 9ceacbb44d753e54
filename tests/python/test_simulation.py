import multiprocessing
import os
import runpy
import signal
import sys
import threading
from pathlib import Path

import numpy as np
import pandas
import pedpy
import pytest
import shapely

import sidestep
from sidestep import Scene, SidestepError, Simulation

ROOM = shapely.box(0, 0, 20, 10)
TWO = pandas.DataFrame({"x": [1.125, 19], "y": [5, 5.1], "goal_x": [19, 1], "goal_y": [5, 5], "speed": [1.0, 1.25]})


def test_a_scene_of_geometry_and_a_frame_gives_arrays_and_pedpy_data():
    simulation = Simulation(Scene.from_geometry(ROOM - shapely.box(9, 0, 10, 2), TWO))
    assert simulation.walkers().position == pytest.approx(np.array([[1.125, 5], [19, 5.1]]), abs=1e-4)
    simulation.step(30)
    assert simulation.walkers().velocity[:, 0] == pytest.approx([1.0, -1.25], abs=0.08)
    assert simulation.run()["arrived"] == 2 and simulation.finished
    walks, area = simulation.to_pedpy()
    assert area.area == pytest.approx(198) and pedpy.is_trajectory_valid(traj_data=walks, walkable_area=area)


def test_one_level_goes_to_pedpy_alone():
    simulation = Simulation("tower")
    simulation.step(200)
    walks, area = simulation.to_pedpy("floor 3")
    assert pedpy.is_trajectory_valid(traj_data=walks, walkable_area=area)
    assert set(simulation.trajectories("floor 3").z) == {9} and -1 in simulation.walkers().level


def test_weights_that_are_set_bring_their_imitation_network():
    checkout = Path(__file__).parents[2]
    with_it = checkout / "trained/interaction.safetensors"
    without_it = checkout / "tests/fixtures/interaction-2.safetensors"

    # They enter later, since those who are there at the start have already decided once.
    scene = Scene.from_geometry(ROOM, TWO.assign(time=1))

    def positions(first, then=None):
        simulation = Simulation(scene, weights=[first])
        if then:
            simulation.set_weights(then)
        simulation.step(110)
        return simulation.walkers().position

    assert np.array_equal(positions(without_it, with_it), positions(with_it))
    assert np.array_equal(positions(with_it, without_it), positions(without_it))
    assert not np.array_equal(positions(with_it), positions(without_it))


def test_interventions_act(tmp_path):
    scene = Scene.from_ron(
        'Scene(version: 1, floor: [Rect((0, 0), (20, 10))], doors: [(name: "gate", at: Rect((9, -1), (10, 11)))])'
    )
    simulation = Simulation(scene)
    walker, cart = (
        simulation.add_walker((1, 5), np.array([19.0, 5.0]), 1.0),
        simulation.add_obstacle((3, 9), size=(2, 1)),
    )
    simulation.set_door("gate", closed=True)
    simulation.steer_obstacle(cart, (6, 9))
    simulation.step(50)
    assert simulation.summary()["shut_in"] == 1 and simulation.doors() == {"gate": True}
    assert simulation.obstacles().position[0] == pytest.approx([6, 9])
    simulation.set_door("gate", closed=False)
    simulation.remove_obstacle(cart)
    simulation.set_profile({"hurry": 0.3}, walker=walker)
    simulation.step(40)
    assert len(simulation.obstacles()) == 0 and simulation.walkers().velocity[0, 0] == pytest.approx(1.3, abs=0.1)
    simulation.save(tmp_path / "run.ron")
    assert "SetDoor" in (tmp_path / "run.ron").read_text() and Scene(tmp_path / "run.ron").title
    simulation.set_walls(Scene.from_geometry(ROOM - shapely.box(15, 0, 16, 10)))
    simulation.step()
    assert simulation.summary()["shut_in"] == 1


def test_a_saved_scene_brings_the_people_of_its_frame(tmp_path):
    first = Simulation(Scene.from_geometry(ROOM, TWO))
    first.run()
    first.save(tmp_path / "two.ron")
    again = Simulation(tmp_path / "two.ron")
    again.run()
    assert again.trajectories().equals(first.trajectories())


def test_a_run_is_scored_against_a_recording(tmp_path):
    rows = [f"1 {frame} {0.12 * frame} 0" for frame in range(100)]
    (tmp_path / "real.txt").write_text("# framerate: 10\n# id frame x/m y/m\n" + "\n".join(rows))
    scene, errors = Scene.from_recording(tmp_path / "real.txt"), []
    for profile in (None, {"hurry": 0.4}):
        simulation = Simulation(scene, profile=profile)
        simulation.run()
        errors.append(simulation.score()["speed"])
    assert errors[0] < 5 and errors[1] > 30


def test_a_function_steers_all_its_walkers_once_a_step():
    calls = []

    def sideways(views):
        calls.append(views)
        return views.route_direction * 0 + [0, 0.5]

    simulation = Simulation(Scene.from_geometry(ROOM, TWO.assign(x=[8, 11])), mind=sideways)
    simulation.step(20)
    assert len(calls) == 21 and list(calls[0].id) == [1, 2] and list(calls[0].preferred_speed) == [1.0, 1.25]
    assert (
        calls[0].neighbours[0, 0, :2] == pytest.approx([3, 0.1], abs=1e-4) and np.isnan(calls[0].neighbours[0, 1]).all()
    )
    assert simulation.walkers().velocity == pytest.approx(np.array([[0, 0.5]] * 2), abs=1e-3)


@pytest.mark.parametrize(
    ("mistake", "kind", "words"),
    [
        (lambda: Scene("dor"), SidestepError, "did you mean `door`"),
        (lambda: Scene.from_geometry(ROOM, TWO.drop(columns="goal_x")), SidestepError, "goal_x"),
        (lambda: Simulation(Scene.from_geometry(ROOM, TWO.assign(y=[5, 50]))), SidestepError, "line 3"),
        (lambda: Simulation("door", profile={"hurry": 9}), SidestepError, "hurry is 9"),
        (lambda: Simulation("door").add_obstacle((0, np.nan)), SidestepError, "not a number"),
        (lambda: Simulation("door").steer_obstacle(7, (0, 0)), SidestepError, "no obstacle 7"),
        (lambda: Simulation("door", record=False).trajectories(), SidestepError, "record=True"),
        (lambda: Simulation("door", mind=lambda views: [1, 2]), SidestepError, "shape"),
        (lambda: Simulation("door", mind=lambda views: 1 / 0), ZeroDivisionError, "division"),
    ],
)
def test_mistakes_are_ordinary_exceptions(mistake, kind, words):
    with pytest.raises(kind, match=words):
        mistake()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_another_thread_runs_during_a_step_and_ctrl_c_ends_it():
    simulation = Simulation("plaza", record=False)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        simulation.step(10**9)
    seconds = simulation.seconds
    simulation.step()
    assert simulation.seconds == pytest.approx(seconds + 0.1)


def walk_a_large_crowd():
    Simulation(Scene.from_geometry(shapely.box(0, 0, 60, 60)).with_crowd(1500)).step(3)


@pytest.mark.skipif(sys.platform != "linux", reason="it forks")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_process_has_threads_of_its_own():
    walk_a_large_crowd()
    child = multiprocessing.get_context("fork").Process(target=walk_a_large_crowd, daemon=True)
    child.start()
    child.join(300)
    assert child.exitcode == 0


def test_the_door_example_finds_a_flow():
    assert 1.5 < runpy.run_path(str(Path(__file__).parents[2] / "examples/door_analysis.py"))["flow"] < 3
    assert (Path(sidestep.__file__).parent / "_core.pyi").exists()
