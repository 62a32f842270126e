"""A package, since pyRotd installs one of this name that would otherwise come first."""
