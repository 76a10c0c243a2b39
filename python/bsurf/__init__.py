"""Geodesics, Bézier splines and vector drawings directly on triangle meshes.

>>> import bsurf
>>> surface = bsurf.Surface([[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0]], [[0, 1, 2], [0, 2, 3]])
>>> surface.path([4, 0, 0], [0, 3, 0]).length
5.0
"""

from ._curve import Curve
from ._drawing import Drawing
from ._native import VERSION as __version__
from ._native import BsurfError, fonts
from ._points import Samples, SurfacePoints
from ._shapes import (
    Anchor,
    Distortion,
    FlatPiece,
    Made,
    Making,
    Mesh,
    Part,
    Piece,
    Pins,
    Role,
    Shape,
    Spline,
    Text,
    ToolPath,
)
from ._surface import Surface
from ._warnings import ArtWarning, BsurfWarning, FileWarning, MakingWarning, PlacingWarning, UnsoundWarning, progress

__all__ = [
    "Anchor",
    "ArtWarning",
    "BsurfError",
    "BsurfWarning",
    "Curve",
    "Distortion",
    "Drawing",
    "FileWarning",
    "FlatPiece",
    "Made",
    "Making",
    "MakingWarning",
    "Mesh",
    "Part",
    "Piece",
    "Pins",
    "PlacingWarning",
    "Role",
    "Samples",
    "Shape",
    "Spline",
    "Surface",
    "SurfacePoints",
    "Text",
    "ToolPath",
    "UnsoundWarning",
    "__version__",
    "fonts",
    "progress",
]
