"""Figure 2 of the low-fidelity paper, computed afresh at a small size."""

import shutil
import subprocess
from pathlib import Path

command = "fragbench reproduce lowfi-figure-2 --quick --workers 1"
subprocess.run(command.split(), check=True)
shutil.copy(next(Path("outputs").rglob("lowfi-figure-2.png")), "paper.png")
