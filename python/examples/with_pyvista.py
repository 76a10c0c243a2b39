"""Makes a tool path through points on a PyVista surface."""

import bsurf
import pyvista

hills = pyvista.ParametricRandomHills(random_seed=1).triangulate()
surface = bsurf.Surface(hills.points, hills.regular_faces)
samples = surface.through([[-6, 4, 3], [0, 8, 6], [6, 6, 3], [4, 15, 4]]).samples(spacing=0.25)
line = pyvista.lines_from_points(samples.points)
line["normal"] = samples.normals
line.save("toolpath.vtp")
print(f"{line.n_points} points over a length of {samples.distances[-1]:.1f}")
