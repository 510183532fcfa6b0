"""check_install.py lab|binder ENVIRONMENT: the course installed there opens and works in a browser."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

from browser.harness import chromium, open_notebook, relkit_lab

route, environment = sys.argv[1], Path(sys.argv[2])
source = Path(__file__).resolve().parents[1] / "notebooks"
del os.environ["PYTHONPATH"]  # the installed course must need nothing from the checkout

assert (environment / "etc/jupyter/jupyter_server_config.d/relkit-course.json").is_file()
version = subprocess.check_output([environment / "bin/relkit", "--version"], text=True)
assert re.fullmatch(r"relkit [\d.]+\+g\w+\n", version), version

if route == "lab":
    folder = environment.with_name(f"{environment.name} étudiant")
    started = relkit_lab(folder, command=[environment / "bin/relkit", "lab"], cwd=environment.parent)
else:
    folder = Path.cwd() / "notebooks"
    started = relkit_lab(
        command=[environment / "bin/jupyter-lab", "--allow-root", "--no-browser", "--ip=127.0.0.1"],
        environment={"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"},
    )

with started as server, chromium() as browser:
    patterns = ("*.ipynb", "practice/*.py", "practice/*.md", "data/**/*.*")
    for original in (path for pattern in patterns for path in source.glob(pattern)):
        assert (folder / original.relative_to(source)).read_bytes() == original.read_bytes(), original.name

    with open_notebook(browser, server) as notebook:
        assert notebook.name.endswith("00-start-here.ipynb"), notebook.name
        within = notebook.name.removesuffix("00-start-here.ipynb")
        notebook.run_all()
        assert notebook.complaints() == [], notebook.complaints()
        assert "site-packages" in notebook.evaluate("__import__('relkit').__file__")
        explorer = notebook.explorers()[0]
        ends = set()
        for key in ("Home", "End"):
            explorer.press(explorer.sliders[0], key)
            ends.add(explorer.shown())
        assert len(ends) == 2, "the explorer does not move"
        notebook.save()
    assert "widget-view" not in json.dumps(json.loads((folder / "00-start-here.ipynb").read_bytes()))

    with open_notebook(browser, server, f"{within}10-life-data.ipynb") as notebook:  # it reads data/
        notebook.run_all()
        assert notebook.complaints() == [], notebook.complaints()

print(f"The course works from {environment.name}.")
