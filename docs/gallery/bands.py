"""Three limit states fitted to one table of drifts."""

import subprocess

from fragbench import fit_table

subprocess.run(["fragbench", "example", "."], check=True)
fit_table("cloud.csv", threshold=[0.01, 0.02, 0.04]).figure().savefig("bands.png", dpi=110)
