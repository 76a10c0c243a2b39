"""What a model's file means reaches what is made from it, as other programs read that."""

import pickle

import bsurf
import DracoPy
import numpy as np
import pytest
import trimesh
from PIL import Image
from test_making import strictly_read


@pytest.fixture
def globe(tmp_path):
    """A ball of 40 mm in metres, whose texture is red in the west and blue in the east."""
    ball = trimesh.creation.icosphere(3, 0.02)
    texels = np.zeros((512, 512, 3), np.uint8)
    texels[:, :256, 0] = texels[:, 256:, 2] = 255
    ball.visual = trimesh.visual.TextureVisuals(uv=ball.vertices[:, :2] * 24 + 0.5, image=Image.fromarray(texels))
    trimesh.Scene({"Globe": ball}).export(tmp_path / "globe.glb", include_normals=True)
    drawing = bsurf.Drawing(bsurf.Surface.load(tmp_path / "globe.glb"))
    drawing.add_text("H", at=[0, 0, 0.02], letter_height=0.01)
    return drawing


def test_an_engraved_model_keeps_its_name_texture_and_size(globe, tmp_path):
    assert globe.surface.unit == "m" and globe.surface.info["objects"] == ["Globe"]
    globe.save_embossed(tmp_path / "exact.glb", -0.001)
    globe.surface.write(tmp_path / "nearest.glb", globe.emboss(-0.001))
    for name in ("exact.glb", "nearest.glb"):
        [mesh] = trimesh.load_scene(tmp_path / name, process=False).geometry.values()
        outer = np.linalg.norm(mesh.vertices, axis=1) > 0.0195
        np.testing.assert_allclose(mesh.visual.uv[outer], mesh.vertices[outer, :2] * 24 + 0.5, atol=1e-5)
        np.testing.assert_allclose(mesh.visual.uv, mesh.vertices[:, :2] * 24 + 0.5, atol=0.012)
        assert mesh.visual.material.baseColorTexture.size == (512, 512)
    with pytest.warns(bsurf.BsurfWarning, match="normals"):
        globe.save_embossed(tmp_path / "print.3mf", -0.001)
    assert "texture2dgroup" in strictly_read(tmp_path / "print.3mf")["3D/3dmodel.model"]
    np.testing.assert_allclose(trimesh.load_scene(tmp_path / "print.3mf").convert_units("mm").extents, 40, rtol=0.02)
    assert len(globe.save_pieces(tmp_path / "pieces.glb")) == 1


def test_a_layer_holds_the_drawing_and_a_shared_texture_gets_a_warning(globe, tmp_path):
    with pytest.warns(bsurf.BsurfWarning, match="other places"):
        globe.bake(tmp_path / "layer.png", layer=True, pixels=(1000, 1000))
    ink = np.asarray(Image.open(tmp_path / "layer.png"))[..., 3].sum() / 255 / (24 * 1000) ** 2
    assert ink == pytest.approx(globe.areas().sum(), rel=0.05)


def test_a_given_unit_is_stored_and_pickled(tmp_path):
    box = trimesh.creation.box([1, 2, 3])
    surface = bsurf.Surface(box.vertices, box.faces, unit="in")
    pickle.loads(pickle.dumps(surface)).write(tmp_path / "box.3mf", bsurf.Mesh(box.vertices, box.faces))
    np.testing.assert_allclose(trimesh.load_scene(tmp_path / "box.3mf").extents, [25.4, 50.8, 76.2])
    bsurf.Drawing(surface).save(tmp_path / "box.bsurf")
    assert bsurf.Drawing.load(tmp_path / "box.bsurf").surface.unit == "in"


def test_draco_from_its_own_encoder_is_read(tmp_path):
    ball = trimesh.creation.icosphere(2)
    packed = DracoPy.encode(ball.vertices, ball.faces, quantization_bits=20)
    (tmp_path / "ball.drc").write_bytes(packed)
    (tmp_path / "ball.gltf").write_text(
        f"""{{"extensionsRequired": ["KHR_draco_mesh_compression"], "buffers": [{{"uri": "ball.drc"}}],
        "bufferViews": [{{"buffer": 0, "byteLength": {len(packed)}}}],
        "accessors": [{{"count": {len(ball.vertices)}}}, {{"count": {ball.faces.size}}}],
        "meshes": [{{"primitives": [{{"attributes": {{"POSITION": 0}}, "indices": 1,
        "extensions": {{"KHR_draco_mesh_compression": {{"bufferView": 0, "attributes": {{"POSITION": 0}}}}}}}}]}}]}}"""
    )
    assert bsurf.Surface.load(tmp_path / "ball.gltf").info["area"] == pytest.approx(ball.area, rel=1e-5)
