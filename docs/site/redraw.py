"""Run the gallery's scripts, or those that are named, and keep their pictures small."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

GALLERY = Path(__file__).absolute().parents[1] / "gallery"
WIDEST = 1300  # pixels


def redraw(name: str) -> None:
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "MPLBACKEND": "agg"}
    environment.pop("MLFLOW_TRACKING_URI", None)  # these runs belong in nobody's store
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, GALLERY / f"{name}.py"]
        subprocess.run(command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, check=True)
        picture = Image.open(Path(folder, f"{name}.png")).convert("RGB")
    picture.thumbnail((WIDEST, 2 * WIDEST), Image.Resampling.LANCZOS)
    few_colours = picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    few_colours.save(GALLERY / f"{name}.png", optimize=True)
    print(f"Drew docs/gallery/{name}.png", flush=True)


if __name__ == "__main__":
    known = sorted(script.stem for script in GALLERY.glob("*.py"))
    if unknown := set(sys.argv[1:]) - set(known):
        sys.exit(f"No script draws {', '.join(sorted(unknown))}. Choose from {', '.join(known)}.")
    for name in sys.argv[1:] or known:
        redraw(name)
