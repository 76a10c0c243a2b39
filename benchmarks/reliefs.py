"""What edges, cuts and long texts cost beside a plain relief, by the processor time and memory of whole commands."""

import argparse
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import trimesh

WORDS = "Sophie and Ada 42"
LINE = "The quick brown fox jumps over the lazy dog today."
PLAIN = ["--height", "1"]
KINDS = {
    "bevel": [*PLAIN, "--bevel", "0.3"],
    "round": [*PLAIN, "--round", "0.3"],
    "draft": [*PLAIN, "--draft", "10"],
    "through": ["--through"],
    "clearance": ["--height", "-1", "--parts", "--clearance", "0.1"],
}
MOST = {"bevel": 4.0, "through": 4.0}
MOST_FOR_TEN_TIMES_THE_TEXT = 12.0
MOST_MEGABYTES = 300.0


class Command:
    def __init__(self, binary: Path, folder: Path, runs: int) -> None:
        self.binary, self.folder, self.runs = binary, folder, runs

    def run(self, *words: str) -> tuple[float, float]:
        """Seconds of processor time, and the peak of memory in megabytes."""
        child = subprocess.Popen([self.binary, *words], cwd=self.folder, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise SystemExit(f"bsurf {' '.join(words)} failed")
        return usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024

    def wrap(self, body: trimesh.Trimesh, text: str, at: str, letter_height: float) -> None:
        body.export(self.folder / "body.stl")
        self.run("wrap", "body.stl", "--text", text, "--at", at, "--letter-height", str(letter_height), "-o", "d.bsurf")

    def emboss(self, flags: list[str]) -> tuple[float, float, int]:
        """The least of some runs, and the body's triangles."""
        for stale in self.folder.glob("o*.stl"):
            stale.unlink()
        seconds, megabytes = min(self.run("emboss", "d.bsurf", *flags, "-o", "o.stl") for _ in range(self.runs))
        return seconds, megabytes, (min(self.folder.glob("o*.stl")).stat().st_size - 84) // 50


def kinds(command: Command) -> list[str]:
    """Prints each kind beside the plain relief, and returns those that cost too much."""
    plate = trimesh.creation.box(bounds=[[-80, -40, 0], [80, 40, 3]])
    tube = trimesh.creation.annulus(r_min=37, r_max=40, height=60, sections=120)
    missed = []
    print("body   relief       ms  of plain  triangles  of plain")
    for name, body, at in [("plate", plate, "0,0,3"), ("tube", tube, "0,-40,0")]:
        command.wrap(body, WORDS, at, 8)
        plain, _, plain_count = command.emboss(PLAIN)
        print(f"{name:6} {'plain':9} {1e3 * plain:5.0f} {1:9.1f} {plain_count:10} {1:9.1f}")
        for kind, flags in KINDS.items():
            seconds, _, count = command.emboss(flags)
            print(
                f"{name:6} {kind:9} {1e3 * seconds:5.0f} {seconds / plain:9.1f} {count:10} {count / plain_count:9.1f}"
            )
            if seconds > MOST.get(kind, float("inf")) * plain:
                missed.append(f"{kind} on the {name}")
    return missed


def lengths(command: Command) -> list[str]:
    """Prints 1,000 characters beside 100, and returns the kinds that cost too much."""
    plate = trimesh.creation.box(bounds=[[-150, -110, 0], [150, 110, 3]])
    missed = []
    print("\nrelief    100 (ms)  1,000 (ms)  ratio  megabytes")
    for kind, flags in [("plain", PLAIN), ("bevel", KINDS["bevel"]), ("through", KINDS["through"])]:
        costs = []
        for lines in (2, 20):
            command.wrap(plate, "\n".join([LINE] * lines), "0,0,3", 6)
            costs.append(command.emboss(flags))
        (short, _, _), (long, megabytes, _) = costs
        print(f"{kind:8} {1e3 * short:9.0f} {1e3 * long:11.0f} {long / short:6.1f} {megabytes:10.0f}")
        if kind == "plain" and (long > MOST_FOR_TEN_TIMES_THE_TEXT * short or megabytes > MOST_MEGABYTES):
            missed.append("1,000 characters")
    return missed


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=shutil.which("bsurf"))
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        command = Command(options.binary.resolve(), Path(folder), options.runs)
        missed = kinds(command) + lengths(command)
    if missed:
        raise SystemExit("too costly: " + ", ".join(missed))


if __name__ == "__main__":
    main()
