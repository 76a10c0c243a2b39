import bsurf
import pytest
import trimesh


@pytest.fixture(scope="session")
def sheet():
    return bsurf.Surface([[0, 0, 0], [4, 0, 0], [4, 3, 0], [0, 3, 0]], [[0, 1, 2], [0, 2, 3]])


@pytest.fixture(scope="session")
def ball():
    mesh = trimesh.creation.icosphere(4)
    return bsurf.Surface(mesh.vertices, mesh.faces)


@pytest.fixture(scope="session")
def box():
    mesh = trimesh.creation.box([10, 10, 10])
    return bsurf.Surface(mesh.vertices, mesh.faces)
