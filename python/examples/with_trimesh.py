"""Engraves a word round a trimesh cylinder."""

import bsurf
import trimesh

cup = trimesh.creation.cylinder(radius=20, height=50, sections=96)
drawing = bsurf.Drawing(bsurf.Surface(cup.vertices, cup.faces))
drawing.add_text("Good morning", at=[20, 0, 0], up=[0, 0, 1], size=100)
engraved = trimesh.Trimesh(*drawing.emboss(-0.8))
engraved.export("cup.stl")
print(f"watertight: {engraved.is_watertight}, removed: {cup.volume - engraved.volume:.0f} mm³")
