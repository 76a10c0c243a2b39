"""Has PrusaSlicer load, save and slice a project that bsurf engraved, and checks that each setting is on its object.

Usage: benchmarks/run slicing, with Debian's prusa-slicer installed.
"""

import re
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import trimesh

CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
#: By name: the x of each copy, its perimeters, and the layer height of its range.
OBJECTS = {"twins": ([40, 80, 120], 3, 0.1), "single": ([160], 5, 0.15), "plain": ([200], 2, None)}


def write_project(file: Path) -> None:
    box = trimesh.creation.box((30, 30, 6))
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="{z}"/>' for x, y, z in box.vertices)
    triangles = "".join(f'<triangle v1="{a}" v2="{b}" v3="{c}"/>' for a, b, c in box.faces)
    resources, items, config, ranges = [], [], [], []
    for number, (name, (places, perimeters, layer)) in enumerate(OBJECTS.items(), 1):
        first = len(items) + 1
        for own, x in enumerate(places, first):
            mesh = f"<mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh>"
            copy = f'<components><component objectid="{first}"/></components>'
            resources.append(f'<object id="{own}" type="model">{mesh if own == first else copy}</object>')
            items.append(f'<item objectid="{own}" transform="1 0 0 0 1 0 0 0 1 {x} 100 3"/>')
        settings = {"name": name, "perimeters": perimeters}
        entries = "".join(f'<metadata type="object" key="{key}" value="{own}"/>' for key, own in settings.items())
        config.append(f'<object id="{first}">{entries}<volume firstid="0" lastid="11"/></object>')
        options = f'<option opt_key="extruder">0</option><option opt_key="layer_height">{layer}</option>'
        ranges.append(f'<object id="{number}"><range min_z="2" max_z="4">{options}</range></object>' if layer else "")
    model = f'<model xmlns="{CORE}"><metadata name="slic3rpe:Version3mf">1</metadata><resources>{"".join(resources)}'
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("3D/3dmodel.model", f"{model}</resources><build>{''.join(items)}</build></model>")
        archive.writestr("Metadata/Slic3r_PE_model.config", f"<config>{''.join(config)}</config>")
        archive.writestr("Metadata/Prusa_Slicer_layer_config_ranges.xml", f"<objects>{''.join(ranges)}</objects>")


def as_saved(file: Path) -> list[tuple[str, int, int, int, float | None]]:
    """Of each object: its name, copies, volumes, perimeters and the layer height of its range."""
    with zipfile.ZipFile(file) as archive:
        config = ElementTree.fromstring(archive.read("Metadata/Slic3r_PE_model.config"))
        ranges = ElementTree.fromstring(archive.read("Metadata/Prusa_Slicer_layer_config_ranges.xml"))
    found = []
    for number, own in enumerate(config, 1):
        settings = {entry.attrib["key"]: entry.attrib["value"] for entry in own.findall("metadata")}
        layer = ranges.findtext(f"object[@id='{number}']/range/option[@opt_key='layer_height']")
        counts = int(own.attrib["instances_count"]), len(own.findall("volume")), int(settings["perimeters"])
        found.append((settings["name"], *counts, float(layer) if layer else None))
    return sorted(found, key=lambda own: own[:3])


def main() -> int:
    slicer = "prusa-slicer --dont-arrange --bed-shape 0x0,250x0,250x210,0x210"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_project(folder / "project.3mf")
        for command in [
            "bsurf wrap project.3mf --text Ada --at 80,100,6 --size 24 --inlay 1 -o art.bsurf",
            "bsurf wrap art.bsurf --text Bo --at 160,100,6 --size 20 --engrave 1 -o art.bsurf",
            "bsurf make art.bsurf -o engraved.3mf",
            f"{slicer} engraved.3mf --export-3mf -o saved.3mf",
            f"{slicer} engraved.3mf --export-gcode --gcode-label-objects -o sliced.gcode",
        ]:
            subprocess.run(command.split(), cwd=folder, check=True, stdout=subprocess.DEVNULL)
        found = as_saved(folder / "saved.3mf")
        printed = set(re.findall(r"; printing object (.*)", (folder / "sliced.gcode").read_text()))
    due = [("plain", 1, 1, 2, None), ("single", 1, 1, 5, 0.15), ("twins", 1, 2, 3, 0.1), ("twins", 2, 1, 3, 0.1)]
    print(f"objects: {found}\nprinted: {sorted(printed)}")
    return int(found != due or len(printed) != 5)


if __name__ == "__main__":
    sys.exit(main())
