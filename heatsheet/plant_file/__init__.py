"""Plant files: a flowsheet and its studies in TOML. Nothing in one is ever run as code."""

VERSION = 1
IDAES_PREFIX = "idaes."
