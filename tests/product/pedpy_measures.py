"""Prints what PedPy makes of the exports in the working folder, as JSON."""
import json
from pathlib import Path

import pedpy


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


print(json.dumps({
    "text": measures(pedpy.load_trajectory(trajectory_file=Path("walks.txt"))),
    "sqlite": measures(pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=Path("walks.sqlite"))),
    "floor": pedpy.load_walkable_area_from_jupedsim_sqlite(trajectory_file=Path("walks.sqlite")).area,
}))
