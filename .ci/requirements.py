"""Print pyproject.toml's requirements for some extras, so that they install without a rebuild.

`core` stands for the package's own requirements, less the ROS wheels.
"""

import sys
from pathlib import Path

if sys.version_info >= (3, 11):
    import tomllib
else:
    from pip._vendor import tomli as tomllib

project = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text())["project"]
core = [line for line in project["dependencies"] if not line.startswith("ros-")]
groups = project["optional-dependencies"] | {"core": core}
print("\n".join(line for name in sys.argv[1:] for line in groups[name]))
