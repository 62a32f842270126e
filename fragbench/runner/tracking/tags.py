"""The names of the tags that fragbench keeps. `docs/mlflow.md` describes them."""

CELL = "fragbench.cell"
COMMAND = "fragbench.command"
OWNER = "fragbench.owner"
REPLICATES = "fragbench.replicates"
REVISION = "fragbench.revision"  # how often the run's numbers were logged again
STAMP = "fragbench.stamp"  # set last, so a run that has it is whole
TITLE = "fragbench.title"  # the name that fragbench gave: any other is a person's
WITHDRAWN = "fragbench.withdrawn"  # why fragbench, and not a person, deleted the run

# On an experiment, followed by an owner's id. The value is the name of that owner's folder.
FOLDER = "fragbench.folder."

COLOUR = "mlflow.runColor"
NOTE = "mlflow.note.content"
RUN_NAME = "mlflow.runName"
