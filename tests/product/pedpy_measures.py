"""Prints what PedPy makes of the exports in the working folder, as JSON."""
import csv
import json
from pathlib import Path

import pedpy
import shapely


def measures(walks: pedpy.TrajectoryData) -> dict[str, float]:
    line = pedpy.MeasurementLine([(0.1005, -1), (0.1005, 1)])
    _, crossings = pedpy.compute_n_t(traj_data=walks, measurement_line=line)
    area = pedpy.MeasurementArea([(-2.0005, -1.0005), (-0.5005, -1.0005), (-0.5005, 1.0005), (-2.0005, 1.0005)])
    density = pedpy.compute_classic_density(traj_data=walks, measurement_area=area).density
    seconds = (crossings.frame.max() - crossings.frame.min()) / walks.frame_rate
    return {
        "crossed door": len(crossings),
        "flow door": (len(crossings) - 1) / seconds,
        "mean_density front": density.mean(),
        "peak_density front": density.max(),
    }


def unasked(walks: pedpy.TrajectoryData) -> dict[str, float]:
    """What a report finds with no line or area: at the gap, in the room before it, and where it was densest."""
    _, crossings = pedpy.compute_n_t(traj_data=walks, measurement_line=pedpy.MeasurementLine([(0.1, -1), (0.1, 1)]))
    times = sorted(crossings.frame / walks.frame_rate)
    room = pedpy.MeasurementArea(shapely.box(-6, -3, 0.1, 3))
    with Path("report/congestion.csv").open() as file:
        worst = next(csv.DictReader(file))
    around = shapely.Point(float(worst["x_m"]), float(worst["y_m"])).buffer(1.5).intersection(shapely.box(-6, -3, 0, 3))
    local = pedpy.compute_classic_density(traj_data=walks, measurement_area=pedpy.MeasurementArea(around)).density
    return {
        "count": len(times),
        "first_s": times[0],
        "last_s": times[-1],
        "peak_flow_per_s": max(sum(start <= time < start + 9.99 for time in times) for start in times) / 10,
        "loaded_flow_per_s": (len(times) - 11) / (times[-1] - times[10]),
        "room": pedpy.compute_classic_density(traj_data=walks, measurement_area=room).density.max(),
        "place": local.iloc[::10].max(),
    }


print(json.dumps({
    "unasked": unasked(pedpy.load_trajectory(trajectory_file=Path("walks.txt"))),
    "text": measures(pedpy.load_trajectory(trajectory_file=Path("walks.txt"))),
    "sqlite": measures(pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=Path("walks.sqlite"))),
    "floor": pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=Path("walks.sqlite")).area,
}))
