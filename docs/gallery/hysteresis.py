"""A degrading oscillator's response to one motion."""

import subprocess

command = """
fragbench record motion.AT2 --structure degrading_oscillator --plot hysteresis.png
    --set hysteresis=pinched --set frequency=4 --set yield_displacement=0.004
"""
subprocess.run(["fragbench", "example", "."], check=True)
subprocess.run(command.split(), check=True)
