"""Editable drawings."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arguments import (
    Exporting,
    File,
    Floats,
    Shaping,
    Tracing,
    index,
    options,
    refuse_unknown,
    settings,
    vector,
)
from ._convert import role_record, shape_from, shape_record, spline_from, spline_record, text_record
from ._curve import PLAIN, Curve, Form
from ._making import (
    Dividing,
    Ordering,
    all_parts,
    cut_order,
    joined,
    kept,
    made_from,
    making_from,
    making_text,
    order,
    whole_order,
)
from ._native import BsurfError
from ._points import Points, row, rows
from ._records import Align, Change, FlatOrder, Hatching, Placing, Reading, from_first_pickle
from ._shapes import Distortion, FlatPiece, Made, Making, Mesh, Part, Piece, Role, Shape, Spline, Text
from ._surface import Surface
from ._warnings import WarningRecord, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: The indices of a shape and of a spline in it.
SplineRef = tuple[int, int]
#: Those and the index of an anchor, which also names the segment that leaves it.
AnchorRef = tuple[int, int, int]


class Lying(TypedDict, total=False):
    """How art lies: its map, a guide or an arc to follow, its copies, side, handedness, greatest width and role."""

    map: Literal["relaxed", "polar"]
    around: ArrayLike | None
    along: Curve | Spline | None
    repeat: int | None
    seen_from: ArrayLike | None
    mirror: bool
    arc: float | None
    spread: bool
    max_width: float | None
    role: Role | None


def _indices(values: int | Iterable[int]) -> list[int]:
    return [index(value, "an index") for value in (values if isinstance(values, Iterable) else [values])]


_FITTED = WarningRecord(
    code="curve-fitted",
    severity="notice",
    topic="Placing",
    message="a drawing holds cubic splines, so this curve was fitted with one",
    shape=None,
    place=None,
)


class Drawing:
    """Styled cubic splines on a surface, in paint order.

    Each edit is one undo step, and traces only the segments that it changes. A pickle holds the
    surface and the shapes, but no history.
    """

    surface: Surface

    def __init__(self, surface: Surface, **tracing: Unpack[Tracing]) -> None:
        self.surface, self._document = surface, _native.Document(surface._model, settings(tracing))

    @classmethod
    def load(
        cls, file: File, surface: Surface | None = None, *, model_size: float | None = None, reattach: bool = False
    ) -> Drawing:
        """Opens a `.bsurf` file on the mesh that it names, at any new `model_size`, or on `surface`.

        If the model was moved, turned or scaled, the art goes with it. If the mesh has changed so much that the
        art would be lost, that is an error, unless the art is to `reattach` to the nearest points anyway.
        """
        if surface is not None and model_size is not None:
            raise BsurfError("give the size when the surface is loaded")
        drawing = cls.__new__(cls)
        drawing.surface = surface or Surface._load_for(file, model_size)
        drawing._document, warnings = _native.Document.open(drawing.surface._model, file, reattach)
        warn(warnings)
        return drawing

    def __getstate__(self) -> tuple[Any, ...]:
        return self.surface, self._document.text()

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        self.surface = state[0]
        model = self.surface._model
        if len(state) == 3:
            first = _native.Document(model, state[1])
            for shape in state[2]:
                first.add_shape(from_first_pickle(shape))
            # Going through its text leaves no history.
            state = self.surface, first.text()
        self._document = _native.Document.from_text(model, state[1])

    def __repr__(self) -> str:
        return f"<bsurf.Drawing of {len(self)} shapes>"

    def _repr_png_(self) -> bytes:
        return self.picture(pixels=(800, 600))

    def __len__(self) -> int:
        return self._document.count()

    def __getitem__(self, shape: int) -> Shape:
        """A copy of a shape. `update` changes it in the drawing."""
        return shape_from(self.surface, self._document.shape(range(len(self))[shape]))

    def curve(self, shape: int, spline: int = 0) -> Curve:
        """A spline as one polyline."""
        return Curve(self.surface, self._document.path(_indices([shape, spline])))

    def add(self, item: Curve | Spline | Shape, **style: Any) -> int:
        """Puts a shape on top and returns its index. `style` sets any field of `Shape`.

        A curve that is no cubic spline is fitted with one, with a warning.
        """
        if isinstance(item, Curve):
            item, fitted = self._spline_of(item)
            warn([_FITTED] if fitted else [])
        shape = replace(Shape((item,)) if isinstance(item, Spline) else item, **style)
        return self._document.add_shape(shape_record(shape))

    def _spline_of(self, curve: Curve) -> tuple[Spline, bool]:
        if curve.surface.faces is not self.surface.faces:
            raise BsurfError("the curve belongs to another surface")
        control, form, _ = curve._recipe or (rows(curve._vertices), Form("polyline"), PLAIN)
        record, fitted = _native.Definition(self.surface._model, control, form, self._document.settings()).to_spline()
        return spline_from(self.surface, record), fitted

    def update(self, shape: int, **fields: Any) -> None:
        """Changes any fields of a `Shape`, such as its name, fill or splines."""
        if "text" in fields:
            raise BsurfError("text is changed by set_text")
        self._document.set_shape(range(len(self))[shape], shape_record(replace(self[shape], **fields)))

    def _placing(
        self, at: Points | None, up: ArrayLike | None, size: float | None, rotate: float, lying: Lying
    ) -> Placing:
        refuse_unknown(lying, Lying.__annotations__)
        around, along, repeat = lying.get("around"), lying.get("along"), lying.get("repeat")
        side = lying.get("seen_from")
        if isinstance(along, Curve):
            along, _ = self._spline_of(along)
        return Placing(
            at=None if at is None else row(at),
            up=None if up is None else vector(up, "up"),
            z_up=self.surface._z_up,
            size=size,
            letter_height=None,
            true_size=False,
            degrees=rotate,
            map=lying.get("map", "relaxed"),
            around=None if around is None else vector(around, "around"),
            along=None if along is None else spline_record(along),
            repeat=None if repeat is None else index(repeat, "repeat"),
            seen_from=None if side is None else vector(side, "seen_from"),
            mirror=lying.get("mirror", False),
            arc=lying.get("arc"),
            max_width=lying.get("max_width"),
            spread=lying.get("spread", False),
            page=False,
            dpi=None,
            role=role_record(lying.get("role")),
        )

    def add_svg(
        self,
        file: File,
        *,
        at: Points | None = None,
        up: ArrayLike | None = None,
        size: float | None = None,
        rotate: float = 0.0,
        true_size: bool = False,
        dpi: float | None = None,
        page: bool = False,
        white: Literal["paper", "ink"] = "paper",
        **lying: Unpack[Lying],
    ) -> list[int]:
        """Places an SVG file and returns its shapes' indices.

        Its centre goes to `at`, its top turns towards `up` and then by `rotate` degrees, and its
        longer side is `size` long. Whatever is left out is chosen so that it shows and fits.

        It follows the level line about the axis `around`, or the curve `along`, if one is given.
        `repeat` copies fill that guide, or with a size are `spread` evenly over it. It shrinks to `max_width`.
        `map="polar"` places as the b/Surf paper does. `role` says what the shapes do to the part.

        It goes on what is `seen_from` a side: in line with `at`, or else in the middle. `mirror` swaps left
        and right, and `arc` bends it round `at` with its centre line at that radius.

        `true_size` keeps the size that the file states, and `dpi` does so for one that counts in pixels.
        With `page`, the centre and the size are those of the file's page. White is paper, which cuts
        out what is under it and is not raised, unless `white="ink"`.
        """
        placing = self._placing(at, up, size, rotate, lying)
        placing["true_size"] = true_size
        placing["dpi"] = dpi
        placing["page"] = page
        shapes, warnings = self._document.add_svg(file, white, placing)
        warn(warnings)
        return shapes

    def add_picture(
        self,
        file: File,
        *,
        at: Points | None = None,
        up: ArrayLike | None = None,
        size: float | None = None,
        rotate: float = 0.0,
        colors: int | None = None,
        specks: float | None = None,
        heights: Literal["light", "dark"] | None = None,
        white: Literal["paper", "ink"] = "paper",
        **lying: Unpack[Lying],
    ) -> list[int]:
        """Traces a PNG, JPEG or WebP picture into a shape for each colour, and places those like `add_svg`.

        It has at most so many `colors` besides its paper, and loses `specks` that are narrower than so many pixels.
        With `heights` it is instead a height map, in which that tone gets the whole height.
        """
        reading = Reading(colors=colors, heights=heights, specks=specks, white=white)
        shapes, warnings = self._document.add_picture(file, reading, self._placing(at, up, size, rotate, lying))
        warn(warnings)
        return shapes

    def add_qr(
        self,
        text: str,
        *,
        at: Points | None = None,
        up: ArrayLike | None = None,
        size: float | None = None,
        rotate: float = 0.0,
        **lying: Unpack[Lying],
    ) -> int:
        """Places text as a QR code, like `add_svg`. It is changed as other text is."""
        record = text_record(Text(text, qr=True))
        shapes, warnings = self._document.add_text(record, self._placing(at, up, size, rotate, lying))
        warn(warnings)
        return shapes[0]

    def add_text(
        self,
        text: str,
        *,
        font: File | None = None,
        at: Points | None = None,
        up: ArrayLike | None = None,
        size: float | None = None,
        rotate: float = 0.0,
        letter_height: float | None = None,
        align: Align = "center",
        letter_spacing: float = 0.0,
        single_line: bool = False,
        line_spacing: float = 1.0,
        font_style: str | None = None,
        font_axes: Mapping[str, float] | None = None,
        **lying: Unpack[Lying],
    ) -> int:
        """Places text as one filled shape, like `add_svg`. `Text` explains the other arguments."""
        placing = self._placing(at, up, size, rotate, lying)
        placing["letter_height"] = letter_height
        plain = Text(text, font, letter_height, align, letter_spacing, line_spacing, single_line=single_line)
        record = text_record(replace(plain, font_style=font_style, font_axes=dict(font_axes or {})))
        shapes, warnings = self._document.add_text(record, placing)
        warn(warnings)
        return shapes[0]

    def add_paint(self) -> list[int]:
        """Adds a shape for each filament that a slicer's project is painted with, and returns their indices.

        In all that is written they then stand for that paint.
        """
        first = len(self)
        warn(self._document.add_paint())
        return list(range(first, len(self)))

    def set_text(self, shape: int, string: str | None = None, *, size: float | None = None, **fields: Any) -> None:
        """Changes the string of a shape's `Text`, any of its other fields, or its `size`. It stays where it lies."""
        if size is not None and "letter_height" in fields:
            raise BsurfError("give only one of a size and a letter height")
        old = self[shape].text
        if old is None:
            raise BsurfError(f"shape {shape} is not text, or its nodes were edited")
        new = replace(old, string=old.string if string is None else string, **fields)
        warn(self._document.set_text(range(len(self))[shape], text_record(new), size))

    @property
    def height(self) -> float | None:
        """The height that `emboss` takes by default. It is saved with the drawing."""
        return self._document.height()

    @height.setter
    def height(self, height: float | None) -> None:
        self._document.set_height(height)

    @property
    def making(self) -> Making:
        """The options that are saved with the drawing. Embossing and cutting take them when they are given none."""
        return making_from(self._document.making())

    @making.setter
    def making(self, making: Making) -> None:
        self._document.set_making(making_text(making))

    def set_symmetry(
        self, shapes: int | Iterable[int], centre: ArrayLike, *, mirror: ArrayLike | None = None, sectors: int = 1
    ) -> None:
        """Gives shapes copies that follow their edits. With no mirror and one sector, it takes those away.

        They are mirrored in the line through `centre` along `mirror`, and stand `sectors` times round it.
        """
        line = None if mirror is None else vector(mirror, "the mirror")
        warn(
            self._document.set_symmetry(_indices(shapes), vector(centre, "the centre"), line, index(sectors, "sectors"))
        )

    def release_symmetry(self, shapes: int | Iterable[int]) -> None:
        """Makes the copies into splines of their shapes."""
        warn(self._document.release_symmetry(_indices(shapes)))

    def map_reliefs(self, rule: Literal["dark", "light"] | Mapping[str, float | Literal["paint"]]) -> None:
        """Sets reliefs by colour: in steps with the darkest or the lightest highest, or as in `{"#ff0000": 0.5}`."""
        rules = [rule] if isinstance(rule, str) else [f"{color}={relief}" for color, relief in rule.items()]
        self._document.map_reliefs(list(rules))

    @property
    def distortion(self) -> Distortion | None:
        """How well the art lies that was last placed or transformed."""
        record = self._document.distortion()
        return None if record is None else Distortion(**record)

    def add_anchor(self, spline: SplineRef, point: Points, handle: Points | None = None) -> AnchorRef:
        """Adds a corner after the last anchor, or a smooth anchor if its forward handle is given."""
        return self._document.add_anchor(_indices(spline), row(point), None if handle is None else row(handle))

    def insert_anchor(self, segment: AnchorRef, t: float = 0.5) -> AnchorRef:
        """Splits a segment, keeping its shape as nearly as the surface allows."""
        return self._document.insert_anchor(_indices(segment), t)

    def delete_anchor(self, anchor: AnchorRef) -> None:
        """Removes an anchor, and refits its neighbours to keep the shape."""
        self._document.delete_anchor(_indices(anchor))

    def move_anchor(self, anchor: AnchorRef, to: Points) -> None:
        """Moves an anchor. Its handles follow by parallel transport."""
        self._document.move_anchor(_indices(anchor), row(to))

    def move_handle(self, anchor: AnchorRef, handle: Literal["before", "after"], to: Points) -> None:
        """Moves a handle. At a smooth anchor the other one stays opposite."""
        if handle not in ("before", "after"):
            raise BsurfError(f'the handle must be "before" or "after", not {handle!r}')
        self._document.move_handle(_indices(anchor), handle == "after", row(to))

    def bend(self, segment: AnchorRef, t: float, to: Points) -> None:
        """Moves both handles of a segment, as little as takes its point at `t` to `to`."""
        self._document.bend(_indices(segment), t, row(to))

    def set_smooth(self, anchor: AnchorRef, smooth: bool = True) -> None:
        """Makes an anchor smooth, lining its handles up, or a corner."""
        self._document.set_smooth(_indices(anchor), smooth)

    def close(self, spline: SplineRef) -> None:
        """Adds a segment from the last anchor to the first."""
        self._document.set_closed(_indices(spline), True)

    def open(self, spline: SplineRef) -> None:
        """Removes the segment from the last anchor to the first."""
        self._document.set_closed(_indices(spline), False)

    def reverse(self, spline: SplineRef) -> None:
        """Makes a spline run the other way."""
        self._document.reverse(_indices(spline))

    def break_at(self, anchor: AnchorRef) -> None:
        """Cuts a spline at an anchor, which becomes two."""
        self._document.break_at(_indices(anchor))

    def join(self, first: AnchorRef, second: AnchorRef) -> SplineRef:
        """Joins two open ends with a segment, or merges them if they coincide."""
        return self._document.join(_indices(first), _indices(second))

    def remove(self, shapes: int | Iterable[int]) -> None:
        """Removes shapes."""
        self._document.remove(_indices(shapes))

    def duplicate(self, shapes: int | Iterable[int]) -> list[int]:
        """Puts copies of shapes on top, and returns their indices."""
        return self._document.duplicate(_indices(shapes))

    def group(self, shapes: Iterable[int], name: str = "Group") -> str:
        """Puts shapes in a new group, and returns its name, which is numbered if it was taken."""
        return self._document.group(_indices(shapes), name)

    def ungroup(self, shapes: Iterable[int]) -> None:
        """Takes shapes out of their outermost group."""
        self._document.ungroup(_indices(shapes))

    def transform(
        self,
        shapes: int | Iterable[int],
        about: Points,
        *,
        mirror: ArrayLike | None = None,
        scale: float = 1.0,
        rotate: float = 0.0,
        to: Points | None = None,
    ) -> None:
        """Mirrors in the line along `mirror`, scales, turns by degrees anticlockwise, and moves `about` to `to`."""
        change = Change(
            about=row(about),
            to=None if to is None else row(to),
            degrees=rotate,
            scale=scale,
            mirror=None if mirror is None else vector(mirror, "mirror"),
        )
        warn(self._document.transform(_indices(shapes), change))

    def offset(self, shapes: int | Iterable[int], by: float) -> None:
        """Replaces shapes by their offsets. A closed one grows, and an open one moves to its left."""
        warn(self._document.offset(_indices(shapes), by))

    def outline_strokes(self, shapes: int | Iterable[int]) -> list[int]:
        """Turns strokes into filled outlines, and returns their indices."""
        return self._document.outline_strokes(_indices(shapes))

    def combine(self, shapes: Iterable[int], operation: Literal["union", "difference", "intersection", "xor"]) -> int:
        """Replaces shapes by one, and returns its index. The difference is the bottom one less the rest."""
        return self._document.combine(_indices(shapes), operation)

    def hatch(
        self,
        shapes: int | Iterable[int] = (),
        *,
        step: float,
        pattern: Literal["contour", "parallel"] = "contour",
        rotate: float = 0.0,
        margin: float = 0.0,
        up: ArrayLike | None = None,
        shell: Points | None = None,
        pass_over: float | None = None,
    ) -> int:
        """Replaces the areas of shapes by one shape of passes, in the order of work, and returns its index.

        Parallel passes are square to `up`, and then turned by `rotate` degrees. With `shell`, they
        cover the whole shell that this point is on, and nothing is replaced. They go on over holes in
        the mesh that are narrower than `pass_over`, which is the step by default.
        """
        hatching = Hatching(
            step=step, pattern=pattern, degrees=rotate, margin=margin, up=self._up(up), pass_over=pass_over
        )
        if shell is None:
            return self._document.hatch(_indices(shapes), hatching)
        if _indices(shapes):
            raise BsurfError("give shapes or a shell, not both")
        return self._document.hatch_shell(row(shell), hatching)

    def _up(self, up: ArrayLike | None) -> list[float]:
        return vector(([0, 0, 1] if self.surface._z_up else [0, 1, 0]) if up is None else up, "up")

    def flatten(
        self,
        file: File | None = None,
        *,
        keep: Points | None = None,
        up: ArrayLike | None = None,
        slit_at: Points | None = None,
        overlap: float = 0.0,
        fills: bool = False,
        stencil: bool = False,
        bridges: float | None = None,
    ) -> list[FlatPiece]:
        """Lays the areas that the shapes enclose flat, or else the cut pieces that the points `keep` are on.

        They are also written to `file`, as SVG or DXF in millimetres, if one is given. A band is slit where its
        art's ends meet or at `slit_at`, with an `overlap` for glue. A label keeps its `fills`, and a `stencil` is
        one sheet with the art cut out of it, whose islands are held by `bridges` of this width.
        """
        slit = None if slit_at is None else row(slit_at)
        job = FlatOrder(
            keep=kept(keep),
            up=self._up(up),
            slit_at=slit,
            overlap=overlap,
            fills=fills,
            stencil=stencil,
            bridges=bridges,
        )
        pieces, warnings = self._document.flatten(file, job)
        warn(warnings)
        return [FlatPiece(**piece) for piece in pieces]

    @property
    def jumps(self) -> list[AnchorRef]:
        """The segments that the last edit sent across a cut locus, on to another route."""
        return self._document.jumps()

    def keep_routes(self) -> None:
        """Splits each of `jumps`, so that it keeps its earlier route."""
        self._document.keep_routes()

    def undo(self) -> bool:
        """Takes back the last edit, if there is one."""
        return self._document.undo()

    def redo(self) -> bool:
        """Repeats the last edit taken back, if there is one."""
        return self._document.redo()

    def areas(self) -> Floats:
        """The filled area of each shape: zero with no fill, NaN if it encloses nothing, as round a torus's tube."""
        return np.array(self._document.areas(), dtype=np.float64)

    def make(self, height: float | None = None, *, plain: bool = False, **ordering: Unpack[Ordering]) -> Made:
        """Does what each shape's `role` says: reliefs first, and then capped cuts.

        Shapes with no role are embossed by `height`, or else as the drawing says. `plain` ignores its stored `making`.
        """
        record, warnings = self._document.make(whole_order(height, plain, ordering))
        warn(warnings)
        return made_from(record)

    def save_made(
        self,
        file: File,
        height: float | None = None,
        *,
        plain: bool = False,
        filaments: int | None = None,
        slicer: Literal["prusa", "bambu", "orca"] | None = None,
        **ordering: Unpack[Ordering],
    ) -> list[Path]:
        """Writes what `make` gives with its colours and textures, or a PNG picture of it. Returns the files written.

        In 3MF, colours are merged down to `filaments`, and parts are laid out for `slicer`: by
        default that whose project the surface is, or else PrusaSlicer.
        """
        job = whole_order(height, plain, ordering)
        job["filaments"] = filaments
        job["slicer"] = slicer
        files, warnings = self._document.save_made(job, file)
        warn(warnings)
        return files

    def save_rows(
        self, table: File, file: File, height: float | None = None, **ordering: Unpack[Ordering]
    ) -> list[Path]:
        """As `save_made`, for each row of a CSV, TSV or xlsx file. {Name} in text and in `file` is that column's cell.

        If any rows fail, the others are still written, and then the error names them.
        """
        (files, warnings), failures = self._document.save_rows(whole_order(height, False, ordering), table, file)
        warn(warnings)
        if failures:
            raise BsurfError(f"{table}: {len(failures)} rows could not be made: {'; '.join(failures[:10])}")
        return files

    def cut(
        self,
        *,
        keep: Points | None = None,
        cap: bool = False,
        thicken: float | None = None,
        **dividing: Unpack[Dividing],
    ) -> list[Mesh]:
        """As `make`, but shapes with no role are cut along. Gives the pieces, largest first, and then any inlays.

        They are open, unless one `cap` closes both sides of each loop, or they `thicken` outwards into shells.
        With points to `keep`, only the pieces that those are on are given.
        """
        record, warnings = self._document.make(cut_order(keep, cap, thicken, dividing))
        warn(warnings)
        return [part.mesh for part in all_parts(made_from(record))]

    def pieces(
        self,
        *,
        keep: Points | None = None,
        cap: bool = False,
        thicken: float | None = None,
        **dividing: Unpack[Dividing],
    ) -> list[Piece]:
        """The pieces of `cut`, with the face that each face came from."""
        record, warnings = self._document.make(cut_order(keep, cap, thicken, dividing))
        warn(warnings)
        return made_from(record).pieces

    def save_pieces(
        self,
        file: File,
        *,
        keep: Points | None = None,
        cap: bool = False,
        thicken: float | None = None,
        **dividing: Unpack[Dividing],
    ) -> list[Path]:
        """Writes what `cut` gives, as `save_made` does."""
        files, warnings = self._document.save_made(cut_order(keep, cap, thicken, dividing), file)
        warn(warnings)
        return files

    def emboss(self, height: float | None = None, **shaping: Unpack[Shaping]) -> Mesh:
        """The mesh with each shape raised by its `relief` times `height`; a negative one engraves.

        Shapes with a role do as that says, and any pieces and inlays are shells of the one mesh.
        """
        record, warnings = self._document.make(order("emboss", shaping, height=height, parts=False))
        warn(warnings)
        return joined([part.mesh for part in all_parts(made_from(record))])

    def parts(self, height: float | None = None, *, clearance: float = 0.0, **shaping: Unpack[Shaping]) -> list[Part]:
        """The body, and a solid for each colour: raised, or for a negative height inlays narrowed by `clearance`."""
        record, warnings = self._document.make(order("emboss", shaping, height=height, parts=True, clearance=clearance))
        warn(warnings)
        return all_parts(made_from(record))

    def save_embossed(
        self,
        file: File,
        height: float | None = None,
        *,
        parts: bool | None = None,
        clearance: float = 0.0,
        filaments: int | None = None,
        slicer: Literal["prusa", "bambu", "orca"] | None = None,
        **shaping: Unpack[Shaping],
    ) -> list[Path]:
        """Writes what `emboss` or `parts` gives, as `save_made` does."""
        job = order(
            "emboss", shaping, height=height, parts=parts, clearance=clearance, filaments=filaments, slicer=slicer
        )
        files, warnings = self._document.save_made(job, file)
        warn(warnings)
        return files

    def bake(self, file: File, *, layer: bool = False, pixels: tuple[int, int] | None = None) -> list[Path]:
        """Paints the drawing into its surface's texture, and returns the files written.

        PNG gets the texture, or with `layer` the drawing alone. GLB, OBJ, 3MF and PLY get the model with it.
        """
        files, warnings = self._document.bake(file, layer, pixels)
        warn(warnings)
        return files

    def view(self, file: File, *, pixels: tuple[int, int] | None = None) -> None:
        """Writes a PNG picture of the surface and the drawing from six sides, with coordinates to read places off."""
        warn(self._document.view(file, pixels))

    def save(self, file: File, *, with_mesh: bool = False, **exporting: Unpack[Exporting]) -> None:
        """Writes `.bsurf`, or exports PNG, JSON, OBJ, PLY, VTK, CSV, GLB, 3MF, STL tubes or SVG in UV space.

        With `.bsurf`, a surface that came from no file is written beside the drawing. `with_mesh` puts any
        surface into the drawing's file instead, so that it opens anywhere.
        """
        if Path(file).suffix.lower() == ".bsurf":
            self._document.save(file, with_mesh)
        else:
            warn(self._document.export(file, options(exporting)))

    def picture(self, **exporting: Unpack[Exporting]) -> bytes:
        """A picture of the drawing on its surface, as the bytes of a PNG file."""
        return self._document.picture(options(exporting))
