"""The flow through a door and the density before it, by PedPy: python examples/door_analysis.py"""

import pandas
import pedpy
import shapely

import sidestep

floor = shapely.union_all([shapely.box(0, 0, 8, 8), shapely.box(8, 3.5, 9, 4.5), shapely.box(9, 0, 13, 8)])
starts = [(0.5 + 0.7 * column, 0.8 + 0.7 * row) for column in range(8) for row in range(10)]
people = pandas.DataFrame(starts, columns=["x", "y"]).assign(goal_x=12.5, goal_y=4.0)
simulation = sidestep.Simulation(sidestep.Scene.from_geometry(floor, people))
simulation.run()
walks, _ = simulation.to_pedpy()
_, crossed = pedpy.compute_n_t(traj_data=walks, measurement_line=pedpy.MeasurementLine([(8.5, 3.5), (8.5, 4.5)]))
before = pedpy.compute_classic_density(traj_data=walks, measurement_area=pedpy.MeasurementArea(shapely.box(6, 3, 8, 5)))
flow = (len(crossed) - 1) * walks.frame_rate / (crossed.frame.max() - crossed.frame.min())
print(f"{flow:.2f} people a second, and up to {before.density.max():.1f} people/m² before the door")
