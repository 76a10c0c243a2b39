//! A program written against the first release. It names every public item with its full type,
//! and builds and matches exhaustively whatever could be then, so a break fails to compile.

// Compiling the functions that start with an underscore is their test.
#![allow(clippy::type_complexity, dead_code)]

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::ops::Range;
use std::path::PathBuf;
use std::str::FromStr;

use bsurf::{
    Anchor, AnchorRef, Art, BSpline, Bezier, Color, CurvePoint, DVec2, DVec3, Document, Drawing, ENCLOSES_NOTHING,
    Embossed, Error, Fill, FillRule, Grip, Handle, History, MAX_DEGREE, MAX_TRIANGLES, Outline, Path, Placed,
    Placement, Refine, Regions, Report, Result, Sample, Scheme, Shape, Spline, SplineRef, Straightest, Stroke, Style,
    Surface, SurfacePoint, Traced, Transform, TriangleMesh, direct, shapes,
};
use bsurf_io::{Content, Curve, CurveList, DrawingFile, ExportOptions, Imported, MeshFile, Model};

type Point = SurfacePoint;
type Points = Vec<SurfacePoint>;
type Xyz = [f64; 3];
type Io<T> = bsurf_io::Result<T>;

macro_rules! signatures {
    ($($function:expr => $signature:ty;)+) => { $(let _: $signature = $function;)+ };
}

macro_rules! fields {
    ($($owner:ty { $($field:ident: $kind:ty),+ })+) => {
        $($(let _: fn(&mut $owner) -> &mut $kind = |owner| &mut owner.$field;)+)+
    };
}

macro_rules! implement {
    ($bounds:tt: $($kind:ty),+) => {{
        implement!(@define $bounds);
        $(holds::<$kind>();)+
    }};
    (@define [$($bound:tt)+]) => { fn holds<T: $($bound)+>() {} };
}

#[test]
fn traits_fields_and_variants() {
    implement!([Send + Sync + Unpin + std::panic::UnwindSafe + std::panic::RefUnwindSafe]:
        Surface, Regions, Model, DrawingFile, Drawing, Art, Shape, Traced, Document, Grip, Placed, Path);
    implement!([Copy + Debug + PartialEq + Send + Sync]: Point, Sample, CurvePoint, Anchor, Anchor<DVec2>, Stroke, Fill);
    implement!([Copy + Debug + PartialEq + Default]: Placement, Transform, Style, Refine, Scheme, FillRule);
    implement!([Clone + Debug + PartialEq]: Bezier, BSpline, Spline, Shape, Path, Straightest, Error, Curve);
    implement!([Clone + Debug + PartialEq + Default]: Drawing, Art, TriangleMesh, Report);
    implement!([Clone + Debug]: Document, History, Grip, Placed, Embossed, Imported, MeshFile, Content);
    implement!([Clone + Debug + Default]: Traced, Outline, ExportOptions);
    implement!([Copy + Eq + Hash + Ord]: SplineRef, AnchorRef);
    implement!([Copy + Eq + Display + FromStr<Err = Error>]: Color, Scheme);
    implement!([Copy + Eq]: Handle, FillRule);
    implement!([Hash]: Color);
    implement!([Debug]: Surface, Model, CurveList);
    implement!([std::error::Error + Send + Sync + From<Error>]: Error, bsurf_io::Error);
    implement!([From<Surface>]: Model);

    fields! {
        Anchor { before: Point, point: Point, after: Point, smooth: bool }
        Spline { anchors: Vec<Anchor>, closed: bool }
        Shape { name: String, groups: Vec<String>, style: Style, splines: Vec<Spline>, hidden: bool, locked: bool }
        Style { stroke: Option<Stroke>, fill: Option<Fill> }
        Stroke { color: Color, width: f64 }
        Fill { color: Color, rule: FillRule }
        Drawing { scheme: Scheme, refine: Refine }
        Placement { at: Option<Point>, up: Option<DVec3>, z_up: bool, size: Option<f64>, angle: f64 }
        Placed { drawing: Drawing, at: Point, size: f64, stopped_points: usize }
        Sample { point: Point, position: DVec3, normal: DVec3, tangent: DVec3, distance: f64 }
        CurvePoint { point: Point, velocity: DVec3 }
        Straightest { path: Path, direction: DVec3, hit_boundary: bool }
        Outline { loops: Vec<Path>, rule: FillRule }
        Embossed { mesh: TriangleMesh, warnings: Vec<String> }
        Report {
            triangles: usize, vertices: usize, area: f64, shells: usize, boundary_edges: usize,
            non_manifold_edges: usize, non_manifold_vertices: usize, orientable: bool, welded_vertices: usize,
            crack_vertices: usize, collapsed_faces: usize, duplicate_faces: usize, zero_area_faces: usize,
            flipped_faces: usize
        }
        ExportOptions {
            spacing: Option<f64>, line_width: Option<f64>, pixels: Option<[u32; 2]>, view: Option<DVec3>,
            no_fill: bool, timings: Option<(f64, Vec<f64>)>
        }
        Imported { art: Art, warnings: Vec<String> }
        CurveList { curves: Vec<Result<Curve>>, warnings: Vec<String> }
        MeshFile { positions: Vec<Xyz>, triangles: Vec<[u32; 3]> }
    }
    signatures! {
        Color => fn([u8; 4]) -> Color;
        |positions, triangles| TriangleMesh { positions, triangles } => fn(Vec<DVec3>, Vec<[u32; 3]>) -> TriangleMesh;
        |shape, spline| SplineRef { shape, spline } => fn(usize, usize) -> SplineRef;
        |shape, spline, anchor| AnchorRef { shape, spline, anchor } => fn(usize, usize, usize) -> AnchorRef;
        |handle| match handle { Handle::Before => 0, Handle::After => 1 } => fn(Handle) -> u8;
        [Error::InvalidMesh, Error::InvalidArgument, Error::Region] => [fn(String) -> Error; 3];
        [Refine::MaxLength, Refine::Angle] => [fn(f64) -> Refine; 2];
        Refine::Levels => fn(u32) -> Refine;
        (Error::Disconnected, [Scheme::Rdc, Scheme::Olr]) => (Error, [Scheme; 2]);
        [FillRule::NonZero, FillRule::EvenOdd] => [FillRule; 2];
        (Curve::Bezier, Curve::Spline, Curve::BSpline) => (fn(Bezier) -> Curve, fn(Spline) -> Curve, fn(BSpline) -> Curve);
        |paths| Content::Paths(paths) => fn(&[Result<Path>]) -> Content;
        |error| match error {
            bsurf_io::Error::Io { path, cause, .. } => (path, cause.kind().to_string()),
            bsurf_io::Error::Content { path, cause, .. } => (path, cause),
            other => (PathBuf::new(), matches!(other, bsurf_io::Error::Geometry(_)).to_string()),
        } => fn(bsurf_io::Error) -> (PathBuf, String);
        ENCLOSES_NOTHING => &str;
    }
    let limits: [usize; 2] = [MAX_DEGREE, MAX_TRIANGLES];
    assert!(limits[0] >= 32 && limits[1] >= 200_000_000);
    let lists: [&[&str]; 3] =
        [bsurf_io::MESH_EXTENSIONS, bsurf_io::MESH_OUTPUT_EXTENSIONS, bsurf_io::EXPORT_EXTENSIONS];
    let promised = ["obj stl ply off gltf glb 3mf", "stl 3mf obj ply glb", "png json obj ply vtk csv glb 3mf stl svg"];
    for (list, promised) in lists.into_iter().zip(promised) {
        assert!(promised.split(' ').all(|extension| list.contains(&extension)));
    }
}

fn _geometry() {
    signatures! {
        Surface::new => fn(Vec<Xyz>, Vec<[u32; 3]>) -> Result<Surface>;
        Surface::report => fn(&Surface) -> &Report;
        Surface::bounds => fn(&Surface) -> [DVec3; 2];
        Surface::size => fn(&Surface) -> f64;
        |surface| (surface.vertices().len(), surface.vertices().collect()) => fn(&Surface) -> (usize, Vec<DVec3>);
        |surface| surface.triangles().chain(surface.input_triangles()).collect() => fn(&Surface) -> Vec<[u32; 3]>;
        Surface::point => fn(&Surface, usize, Xyz) -> Result<Point>;
        Surface::locate => fn(&Surface, Point) -> (usize, Xyz);
        [Surface::position, Surface::normal] => [fn(&Surface, Point) -> DVec3; 2];
        Surface::connected => fn(&Surface, Point, Point) -> bool;
        Surface::nearest => fn(&Surface, Xyz) -> Point;
        Surface::try_nearest => fn(&Surface, Xyz) -> Result<Point>;
        Surface::raycast => fn(&Surface, Xyz, DVec3) -> Option<Point>;
        Surface::shortest_path => fn(&Surface, Point, Point) -> Result<Path>;
        Surface::polyline => fn(&Surface, Points) -> Result<Path>;
        Surface::straightest_path => fn(&Surface, Point, Xyz, f64) -> Result<Straightest>;
        Surface::exp => fn(&Surface, Point, Xyz) -> Result<Point>;
        Surface::log => fn(&Surface, Point, Point) -> Result<DVec3>;
        Surface::transport => fn(&Surface, &Path, Xyz) -> DVec3;
        Report::is_watertight => fn(&Report) -> bool;
        [shapes::plane, shapes::sphere, shapes::torus, shapes::cylinder, shapes::vase] => [fn(u32) -> TriangleMesh; 5];
        TriangleMesh::surface => fn(TriangleMesh) -> Result<Surface>;
        [TriangleMesh::area, TriangleMesh::volume] => [fn(&TriangleMesh) -> f64; 2];
        TriangleMesh::corners => fn(&TriangleMesh, usize) -> [DVec3; 3];

        Path::length => fn(&Path) -> f64;
        [Path::start, Path::end] => [fn(&Path) -> Point; 2];
        |path| (path.points().collect(), path.segments().collect()) => fn(&Path) -> (Points, Vec<[Point; 2]>);
        Path::positions => fn(&Path, &Surface) -> Vec<DVec3>;
        Path::point_at => fn(&Path, f64) -> Point;
        Path::sample_at => fn(&Path, &Surface, f64) -> Sample;
        Path::samples => fn(&Path, &Surface, f64) -> Result<Vec<Sample>>;
        Path::nearest_fraction => fn(&Path, &Surface, Xyz) -> f64;
        Path::part => fn(&Path, f64, f64) -> Path;
        Path::reversed => fn(&Path) -> Path;
        Path::sharpest_turn => fn(&Path, &Surface, f64) -> f64;

        Refine::validate => fn(Refine) -> Result<Refine>;
        Bezier::new => fn(Points) -> Result<Bezier>;
        Bezier::with_weights => fn(Bezier, Vec<f64>) -> Result<Bezier>;
        Bezier::control => fn(&Bezier) -> &[Point];
        Bezier::weights => fn(&Bezier) -> Option<&[f64]>;
        Bezier::degree => fn(&Bezier) -> usize;
        Bezier::trace => fn(&Bezier, &Surface, Scheme, Refine) -> Result<Path>;
        Bezier::evaluate => fn(&Bezier, &Surface, Scheme, f64) -> Result<CurvePoint>;
        Bezier::nearest => fn(&Bezier, &Surface, Scheme, Xyz) -> Result<f64>;
        Bezier::split => fn(&Bezier, &Surface, Scheme, f64) -> Result<[Bezier; 2]>;
        Bezier::elevate => fn(&Bezier, &Surface) -> Result<Bezier>;
        [direct::de_casteljau, direct::bernstein] => [fn(&Surface, &Bezier, f64) -> Result<Point>; 2];
        [BSpline::clamped, BSpline::closed] => [fn(Points, usize) -> Result<BSpline>; 2];
        [BSpline::with_knots, BSpline::with_weights] => [fn(BSpline, Vec<f64>) -> Result<BSpline>; 2];
        BSpline::control => fn(&BSpline) -> &[Point];
        BSpline::trace => fn(&BSpline, &Surface, Refine) -> Result<Path>;
        BSpline::evaluate => fn(&BSpline, &Surface, f64) -> Result<CurvePoint>;

        Outline::new => fn(Vec<Path>, FillRule) -> Outline;
        Regions::new => fn(&Surface, &[Outline], &[Path]) -> Result<Regions>;
        Regions::mesh => fn(&Regions) -> &TriangleMesh;
        Regions::covering => fn(&Regions, usize) -> &[usize];
        Regions::area => fn(&Regions, usize) -> f64;
        Regions::unfillable => fn(&Regions) -> &[usize];
        Regions::cut => fn(&Regions) -> Vec<TriangleMesh>;
        Regions::emboss => fn(&Regions, &Surface, f64) -> Result<Embossed>;
    }
}

fn _drawings() {
    signatures! {
        Anchor::new => fn(Point, Point, Point, bool) -> Anchor;
        Anchor::corner => fn(DVec2) -> Anchor<DVec2>;
        Anchor::handle => fn(&Anchor, Handle) -> Point;
        Anchor::symmetric => fn(&Surface, Point, Point) -> Result<Anchor>;
        Handle::opposite => fn(Handle) -> Handle;
        Spline::new => fn(Vec<Anchor>, bool) -> Spline;
        Spline::segment_count => fn(&Spline) -> usize;
        |spline| (spline.segments().len(), spline.segments().collect()) => fn(&Spline) -> (usize, Vec<[Point; 4]>);
        Spline::through => fn(&Surface, Points, bool) -> Result<Spline>;
        Spline::fit => fn(&Surface, Points, bool, f64, Scheme) -> Result<Spline>;
        Spline::trace => fn(&Spline, &Surface, Scheme, Refine) -> Result<Path>;
        Stroke::new => fn(Color, f64) -> Stroke;
        Fill::new => fn(Color, FillRule) -> Fill;
        Style::new => fn(Option<Stroke>, Option<Fill>) -> Style;
        Shape::new => fn(String, Style, Vec<Spline>) -> Shape;
        SplineRef::anchor => fn(SplineRef, usize) -> AnchorRef;
        AnchorRef::spline => fn(AnchorRef) -> SplineRef;

        |drawing| drawing.shapes().clone().enumerate().rev().collect() => fn(&Drawing) -> Vec<(usize, &Shape)>;
        Art::add_shape => fn(&mut Art, Shape<DVec2>) -> usize;
        Drawing::shape => fn(&Drawing, usize) -> Result<&Shape>;
        Drawing::shape_mut => fn(&mut Drawing, usize) -> Result<&mut Shape>;
        Drawing::spline => fn(&Drawing, SplineRef) -> Result<&Spline>;
        Drawing::anchor => fn(&Drawing, AnchorRef) -> Result<Anchor>;
        Drawing::is_same => fn(&Drawing, &Drawing) -> bool;
        Drawing::segment => fn(&Drawing, AnchorRef) -> Result<Bezier>;
        Drawing::add_anchor => fn(&mut Drawing, &Surface, SplineRef, Anchor) -> Result<AnchorRef>;
        Drawing::insert_anchor => fn(&mut Drawing, &Surface, AnchorRef, f64) -> Result<AnchorRef>;
        Drawing::delete_anchor => fn(&mut Drawing, &Surface, AnchorRef) -> Result<()>;
        Drawing::move_anchor => fn(&mut Drawing, &Surface, AnchorRef, Point) -> Result<()>;
        Drawing::move_handle => fn(&mut Drawing, &Surface, AnchorRef, Handle, Point) -> Result<()>;
        Drawing::set_smooth => fn(&mut Drawing, &Surface, AnchorRef, bool) -> Result<()>;
        Drawing::set_anchor => fn(&mut Drawing, AnchorRef, Anchor) -> Result<()>;
        Drawing::keep_route => fn(&mut Drawing, &Surface, &Drawing, AnchorRef) -> Result<AnchorRef>;
        [Drawing::close, Drawing::open, Drawing::reverse, Drawing::remove_spline]
            => [fn(&mut Drawing, SplineRef) -> Result<()>; 4];
        Drawing::break_at => fn(&mut Drawing, AnchorRef) -> Result<()>;
        Drawing::join => fn(&mut Drawing, &Surface, AnchorRef, AnchorRef) -> Result<SplineRef>;
        [Art::remove_shapes, Art::ungroup] => [fn(&mut Art, &[usize]) -> Result<()>; 2];
        Drawing::subset => fn(&Drawing, &[usize]) -> Result<Drawing>;
        Drawing::append => fn(&mut Drawing, &Drawing) -> Range<usize>;
        Drawing::duplicate => fn(&mut Drawing, &[usize]) -> Result<Range<usize>>;
        Drawing::restack => fn(&mut Drawing, &[usize], bool) -> Result<Range<usize>>;
        Drawing::group => fn(&mut Drawing, &[usize], &str) -> Result<String>;
        Drawing::transform => fn(&mut Drawing, &Surface, &[usize], Point, Transform) -> Result<usize>;
        Art::bounds => fn(&Art) -> Option<[DVec2; 2]>;
        Art::place => fn(&Art, &Surface, Placement) -> Result<Placed>;
        Transform::moved_to => fn(Transform, Point) -> Transform;
        [Transform::rotated, Transform::scaled] => [fn(Transform, f64) -> Transform; 2];
        Transform::mirrored => fn(Transform, Xyz) -> Transform;
        Grip::new => fn(&Surface, &Drawing, &[usize], Point) -> Result<Grip>;
        Grip::apply => fn(&Grip, &Surface, &mut Drawing, Transform) -> Result<usize>;

        History::new => fn(Drawing) -> History;
        History::drawing => fn(&History) -> &Drawing;
        History::commit => fn(&mut History, Drawing);
        [History::can_undo, History::can_redo] => [fn(&History) -> bool; 2];
        [History::undo, History::redo] => [fn(&mut History) -> bool; 2];
        Document::new => fn(&Surface, Drawing) -> Document;
        Document::drawing => fn(&Document) -> &Drawing;
        Document::traced => fn(&Document) -> &Traced;
        Document::edit => fn(&mut Document, &Surface, fn(&mut Drawing) -> Result<u8>) -> Result<u8>;
        Document::jumps => fn(&Document) -> &[AnchorRef];
        Document::keep_routes => fn(&mut Document, &Surface) -> Result<()>;
        [Document::undo, Document::redo] => [fn(&mut Document, &Surface) -> bool; 2];
        Traced::new => fn(&Surface, &Drawing) -> Traced;
        Traced::updated => fn(&Traced, &Surface, &Drawing) -> Traced;
        Traced::drawing => fn(&Traced) -> &Drawing;
        Traced::fresh_segments => fn(&Traced) -> usize;
        |traced, at| traced.segments(at).collect() => fn(&Traced, SplineRef) -> Vec<&Result<Path>>;
        Traced::path => fn(&Traced, SplineRef) -> Result<Path>;
        Traced::jumps_since => fn(&Traced, &Surface, &Traced) -> Vec<AnchorRef>;
        [Traced::fills, Traced::fills_and_strokes] => [fn(&Traced, &Surface) -> Result<Regions>; 2];
        Traced::cut => fn(&Traced, &Surface) -> Result<Vec<TriangleMesh>>;
        Traced::emboss => fn(&Traced, &Surface, f64) -> Result<Embossed>;
    }
}

fn _files() {
    signatures! {
        bsurf_io::read_mesh => fn(PathBuf) -> Io<MeshFile>;
        MeshFile::new => fn(Vec<Xyz>, Vec<[u32; 3]>) -> MeshFile;
        MeshFile::prepare => fn(MeshFile) -> Io<Model>;
        Model::load => fn(PathBuf) -> Io<Model>;
        Model::surface => fn(&Model) -> &Surface;
        Model::path => fn(&Model) -> Option<&std::path::Path>;
        Model::up => fn(&Model) -> DVec3;
        Model::uv => fn(&Model, Point) -> Option<DVec2>;
        Model::locate => fn(&Model, Point) -> (usize, Vec<f64>);
        Model::point => fn(&Model, usize, &[f64]) -> Result<Point>;
        Model::snap => fn(&Model, DVec3) -> Result<(Point, Option<String>)>;
        bsurf_io::read_curves => fn(PathBuf, &Model) -> Io<CurveList>;
        Curve::trace => fn(&Curve, &Surface, Scheme, Refine) -> Result<Path>;
        Curve::to_spline => fn(&Curve, &Surface, Scheme) -> Result<(Spline, bool)>;
        bsurf_io::read_svg => fn(PathBuf) -> Io<Imported>;
        bsurf_io::parse_svg => fn(&str, &str) -> Io<Imported>;
        bsurf_io::text_art => fn(&str, Option<&str>) -> Io<Imported>;
        DrawingFile::read => fn(PathBuf) -> Io<DrawingFile>;
        DrawingFile::load_model => fn(&DrawingFile) -> Io<Model>;
        DrawingFile::mesh_path => fn(&DrawingFile) -> Io<PathBuf>;
        DrawingFile::attach => fn(&DrawingFile, &Model) -> Io<(Drawing, Option<String>)>;
        bsurf_io::save_drawing => fn(PathBuf, &Model, &Drawing) -> Io<()>;
        bsurf_io::export => fn(PathBuf, &Model, Content, &ExportOptions) -> Io<Vec<String>>;
        bsurf_io::render_png => fn(&Model, Content, &ExportOptions) -> Io<Vec<u8>>;
        bsurf_io::write_mesh_picture => fn(PathBuf, &Model, Content, &TriangleMesh, &ExportOptions) -> Io<()>;
        bsurf_io::write_meshes => fn(PathBuf, &Model, &[TriangleMesh]) -> Io<Vec<PathBuf>>;
    }
}

#[test]
fn a_triangle_is_placed_moved_saved_and_engraved() -> Io<()> {
    let folder = tempfile::tempdir().unwrap();
    let model = Model::from(shapes::cylinder(48).surface()?);
    let surface = model.surface();
    let art = bsurf_io::parse_svg(r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="M0 0H4V2Z"/></svg>"#, "a")?.art;
    let mut placement = Placement::default();
    placement.at = Some(surface.nearest([0.0, 0.0, 1.0]));
    placement.size = Some(0.4);
    let Placed { mut drawing, at, stopped_points, .. } = art.place(surface, placement)?;
    let change = Transform::default().scaled(2.0).rotated(1.0).moved_to(surface.nearest([0.1, 0.2, 1.0]));
    assert_eq!((stopped_points, drawing.transform(surface, &[0], at, change)?), (0, 0));

    bsurf_io::save_drawing(folder.path().join("a.bsurf"), &model, &drawing)?;
    let (opened, _) = DrawingFile::read(folder.path().join("a.bsurf"))?.attach(&model)?;
    assert_eq!(opened, drawing);
    let engraved = Traced::new(surface, &opened).emboss(surface, -0.5)?.mesh;
    assert!((shapes::cylinder(48).volume() - engraved.volume() - 0.08).abs() < 1e-7);
    Ok(())
}
