import pytest

from sidestep import Scene, SidestepError, Simulation, sweep


def room(door=1.0, name="=NA"):
    return Scene.from_ron(f"""Scene(version: 1, floor: [Rect((0, 0), (12, 6))],
        walls: [Rect((6, 0), (6.2, 2)), Rect((6, {2 + door}), (6.2, 6))],
        doors: [(name: "{name}", at: Rect((6, 2), (6.2, {2 + door})))],
        exits: [(name: "007", at: Rect((11, 0), (12, 6)))], flows: [(from: Rect((0, 0), (5, 6)), count: 20)])""")


def test_a_report_comes_as_tables_with_their_names_as_text(tmp_path):
    simulation = Simulation(room().with_flows("sfpe"), report=True)
    summary = simulation.run()
    tables = simulation.report(tmp_path / "report")
    door = tables["openings"].set_index("opening").loc["=NA"]
    assert door["count"] == 20 and door["loaded_flow_per_s"] == pytest.approx(1.32 * 0.7, rel=0.1)
    assert set(tables["journeys"].exit) == {"007"}
    assert tables["journeys"].arrived_s.max() == summary["evacuation_seconds"]
    assert "All 20 people were out" in (tmp_path / "report" / "report.html").read_text(encoding="utf-8")
    with pytest.raises(SidestepError, match="report=True"):
        Simulation(room()).report()


def test_a_sweep_compares_layouts_on_the_same_seeds(tmp_path):
    table = sweep({"narrow": room(0.7), "wide": room(2)}, seeds=3, vary={"demand": [1, 2]}, report=tmp_path)
    times = table[table.measure == "evacuation_seconds"].set_index(["scene", "demand", "seed"]).value
    assert len(times) == 12 and (times["narrow"] > times["wide"]).all()
    assert times["wide", 1, 2] == Simulation(room(2), seed=2).run()["evacuation_seconds"]
    assert (tmp_path / "report.html").exists()


def test_a_sweep_warns_of_those_left_behind_and_refuses_what_is_wrong():
    with pytest.warns(RuntimeWarning, match="2 of 4 runs left someone behind"):
        sweep(room(name="door"), seeds=2, vary={"door.door": ["open", "closed"]}, seconds=40)
    for scene, vary, message in [
        (room(), {"time_gab": [1]}, "did you mean `time_gap`"),
        (room(), {"time_gap": []}, "no values"),
        (room(), {"mind": "direct"}, "must be a list"),
        (room(), {"scene": ["door"]}, "in place of the scene"),
        ({}, {}, "no values"),
    ]:
        with pytest.raises(SidestepError, match=message):
            sweep(scene, vary=vary)
