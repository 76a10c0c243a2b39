"""Geodesics, Bézier splines and vector drawings directly on triangle meshes.

>>> import bsurf
>>> surface = bsurf.Surface([[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0]], [[0, 1, 2], [0, 2, 3]])
>>> surface.path([4, 0, 0], [0, 3, 0]).length
5.0
"""

from ._arguments import BsurfWarning
from ._curve import Curve
from ._drawing import Drawing
from ._native import VERSION as __version__
from ._native import BsurfError, fonts
from ._points import Samples, SurfacePoints
from ._shapes import Anchor, Distortion, FlatPiece, Making, Mesh, Part, Piece, Shape, Spline, Text, ToolPath
from ._surface import Surface

__all__ = [
    "Anchor",
    "BsurfError",
    "BsurfWarning",
    "Curve",
    "Distortion",
    "Drawing",
    "FlatPiece",
    "Making",
    "Mesh",
    "Part",
    "Piece",
    "Samples",
    "Shape",
    "Spline",
    "Surface",
    "SurfacePoints",
    "Text",
    "ToolPath",
    "__version__",
    "fonts",
]
