"""check_floors.py PYTHON: every floor in pyproject.toml is the version installed for that Python."""

import subprocess
import sys
import tomllib
from pathlib import Path

from packaging.requirements import Requirement
from packaging.version import Version

project = tomllib.loads(Path("pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = project["optional-dependencies"]
untested = []
for requirement in map(Requirement, project["dependencies"] + extras["handouts"] + extras["test"]):
    if requirement.name != project["name"]:
        ask = f"import importlib.metadata as m; print(m.version({requirement.name!r}))"
        installed = Version(subprocess.check_output([sys.argv[1], "-c", ask], text=True))
        (floor,) = (Version(bound.version) for bound in requirement.specifier if bound.operator == ">=")
        print(requirement.name, installed)
        if installed != floor:
            untested.append(f"{requirement.name} {floor} could not be installed; raise it to {installed}")
sys.exit("\n".join(untested) or 0)
