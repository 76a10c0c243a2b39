import multiprocessing
import pickle
import threading

import bsurf
import numpy as np
import pytest
import trimesh
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline

POLYGON = np.array([[0.5, 0.5, 0], [1, 2.5, 0], [3, 2.5, 0], [3.5, 0.5, 0], [2, 1, 0]])


@pytest.mark.parametrize("vertex_type", [np.int8, np.float16, ">f4", np.longdouble, object])
@pytest.mark.parametrize("face_type", [np.uint8, ">i8", np.float32])
def test_arrays_of_any_type_and_order(sheet, vertex_type, face_type):
    vertices = np.asfortranarray(sheet.vertices.astype(vertex_type))
    faces = np.repeat(sheet.faces.astype(face_type), 2, axis=1)[::-1, ::2]
    assert bsurf.Surface(vertices, faces).path(vertices[1], vertices[3]).length == pytest.approx(5)


def test_face_numbers_and_weights_are_the_callers(ball):
    random = np.random.default_rng(1)
    faces = np.vstack([[[0, 0, 1]], random.permuted(random.permutation(ball.faces), axis=1)])
    surface = bsurf.Surface(ball.vertices, faces)
    curve = surface.bezier([surface.point(7, [0.2, 0.3, 0.5]), [0, 0, 2], *surface.nearest([[0, 1, 0], [1, 0, 0]])])
    assert_allclose(np.einsum("nij,ni->nj", ball.vertices[faces[curve.faces]], curve.bary), curve.points, atol=1e-14)
    assert curve.faces[0] == 7
    assert_allclose(curve.normals, curve.points, atol=0.06)


def test_geodesic_maps_broadcast(box, sheet):
    assert_allclose(box.distance([0, 0, 5], [[5, 0, 0], [0, 0, -5]]), [10, 20])
    assert_allclose(box.exp([0, 0, 5], [[8, 0, 0], [0, -1, 0]]).points, [[5, 0, 2], [0, -1, 5]], atol=1e-12)
    assert_allclose(box.log([0, 0, 5], [5, 0, 2]), [8, 0, 0], atol=1e-12)
    assert_allclose(box.path([0, 0, 5], [5, 0, 2]).transport([1, 1, 0]), [0, 1, -1], atol=1e-12)
    walk = sheet.straightest([1, 1, 0], [1, 0, 0], 9)
    assert walk.hit_boundary and walk.length == pytest.approx(3)
    hits, mask = sheet.raycast([[9, 9, 1], [1, 2, 1]], [0, 0, -1])
    assert mask.tolist() == [False, True]
    assert_allclose(hits.points, [[1, 2, 0]])


def test_curves_match_scipy_in_the_plane(sheet):
    t = np.linspace(0, 1, 9)
    for curve, knots, degree in [
        (sheet.bezier(POLYGON, scheme="olr"), [0] * 5 + [1] * 5, 4),
        (sheet.bezier(POLYGON).elevate(), [0] * 5 + [1] * 5, 4),
        (sheet.bezier(POLYGON).split(0.5)[0], [0] * 5 + [2] * 5, 4),
        (sheet.bspline(POLYGON, knots=[0, 0, 0, 0, 3, 10, 10, 10, 10]), [0] * 4 + [0.3] + [1] * 4, 3),
    ]:
        truth, (places, velocities) = BSpline(knots, POLYGON, degree), curve.evaluate(t)
        assert_allclose(places.points, truth(t), atol=1e-9)
        assert_allclose(velocities, truth(t, 1), atol=1e-8)
    assert_allclose(sheet.through(POLYGON).evaluate(t[::2])[0].points, POLYGON, atol=1e-12)
    assert sheet.bezier(POLYGON).nearest_parameter(sheet.bezier(POLYGON).evaluate(0.3)[0].points) == pytest.approx(0.3)


def test_a_rational_arc_is_sampled_evenly_and_can_be_fitted(sheet):
    arc = sheet.bezier([[2, 0, 0], [2, 2, 0], [0, 2, 0]], weights=[1, 0.5**0.5, 1], angle=0.1)
    samples = arc.samples(0.32)
    angles = np.linspace(0, np.pi / 2, 11)
    assert_allclose(samples.points[:, :2], 2 * np.c_[np.cos(angles), np.sin(angles)], atol=1e-5)
    assert_allclose(samples[5].tangents, [-(0.5**0.5), 0.5**0.5, 0], atol=2e-3)
    assert arc.part(1, 0.5).length == pytest.approx(np.pi / 2, 1e-5)
    assert sheet.fit(arc.points, 0.01).length == pytest.approx(np.pi, 1e-3)


def test_a_batch_equals_single_calls_and_a_failure_costs_only_itself(ball):
    polygons = np.random.default_rng(2).normal(size=(20, 4, 3))
    for batched, polygon in zip(ball.batch(polygons, levels=3), polygons, strict=True):
        assert_array_equal(batched.points, ball.bezier(polygon, levels=3).points)
    good, bad = ball.batch([polygons[0, :2], polygons[0, :1]], strict=False)
    assert good.length > 0 and "at least 2" in str(bad)
    with pytest.raises(bsurf.BsurfError, match="curve 1"):
        ball.batch([polygons[0], polygons[0, :1]])
    assert ball.batch([]) == []


def test_a_batch_lets_other_threads_run(ball):
    worker = threading.Thread(target=ball.batch, args=[np.random.default_rng(3).normal(size=(500, 4, 3))])
    entered = threading.Event()
    seen = []

    def note(frame, event, function):
        if event in ("c_call", "c_return") and function.__name__ == "trace_all":
            seen.append(event)
            entered.set()

    threading.setprofile(note)
    worker.start()
    threading.setprofile(None)
    entered.wait()
    seen.append("main")
    worker.join()
    assert seen == ["c_call", "main", "c_return"]


def equator(surface):
    return surface.batch([[[1, 0, 0], [0, 1, 0]]] * 8)[0]


def test_pickles_are_whole_and_work_in_a_forked_process(ball):
    curve = ball.bezier(np.eye(3))
    surface, copy, places = pickle.loads(pickle.dumps((ball, curve, curve.at([0.2, 0.6]))))
    assert copy.surface is surface and copy.length == curve.length
    assert_allclose(copy.at([0.2, 0.6]).points, places.points, atol=1e-12)
    assert_array_equal(copy.evaluate(0.4)[1], curve.evaluate(0.4)[1])
    assert str(pickle.loads(pickle.dumps(bsurf.BsurfError("why")))) == "why"
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(equator, [ball]).get(60).length == pytest.approx(np.pi / 2, 1e-2)


def test_a_loaded_surface_numbers_its_faces_as_the_file_does(tmp_path):
    mesh = trimesh.creation.torus(2, 1)
    mesh.export(tmp_path / "ring.stl")
    surface = bsurf.Surface.load(tmp_path / "ring.stl")
    assert surface.info["watertight"]
    assert_array_equal(surface.nearest(mesh.triangles_center).faces, np.arange(len(mesh.faces)))


@pytest.mark.parametrize(
    "call, error, cause",
    [
        (lambda s: bsurf.Surface(s.vertices, [[0, 1, 9]]), bsurf.BsurfError, "vertex 9"),
        (lambda s: bsurf.Surface(s.vertices, [[0, 1, -1]]), bsurf.BsurfError, "not negative"),
        (lambda s: bsurf.Surface(s.vertices, [[0, 1, 2.5]]), bsurf.BsurfError, "whole"),
        (lambda s: bsurf.Surface(s.vertices, [[0, 1, 2, 3]]), bsurf.BsurfError, "shapes"),
        (lambda s: bsurf.Surface(s.vertices, []), bsurf.BsurfError, "no faces"),
        (lambda s: bsurf.Surface.load("missing.stl"), FileNotFoundError, "missing.stl"),
        (lambda s: s.nearest([0, np.nan, 0]), ValueError, "not finite"),
        (lambda s: s.point(2, [1, 0, 0]), ValueError, "face 2"),
        (lambda s: s.bezier([[0, 0], [1, 1]]), ValueError, "3 numbers"),
        (lambda s: s.bezier(POLYGON, levels=2, angle=3), ValueError, "only one"),
        (lambda s: s.bezier(POLYGON, levels=-1), ValueError, "levels"),
        (lambda s: s.bezier(POLYGON, scheme="x"), ValueError, "rdc or olr"),
        (lambda s: s.bezier(POLYGON, level=2), TypeError, "level"),
        (lambda s: s.through(POLYGON).split(0.5), ValueError, "Bézier"),
        (lambda s: s.picture([bsurf.Surface(s.vertices, s.faces).bezier(POLYGON)]), ValueError, "another surface"),
    ],
)
def test_errors_name_the_cause(sheet, call, error, cause):
    with pytest.raises(error, match=cause):
        call(sheet)
