"""pyproject.toml, environment.yml and binder/ describe the same course, and make sets it up."""

import os
import shutil
import subprocess
import tomllib
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

from relkit.course.lessons import shipped_lessons

ROOT = Path(__file__).resolve().parents[3]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
WANTED = {each.name: each.specifier for each in map(Requirement, PROJECT["dependencies"])}


def read_environment(name):
    *conda, pip = yaml.safe_load((ROOT / name).read_bytes())["dependencies"]
    return conda, pip["pip"]


def test_the_conda_route_asks_for_the_same_versions():
    conda, pip = read_environment("environment.yml")
    expected = [line.replace("matplotlib", "matplotlib-base") for line in PROJECT["dependencies"]]
    assert sorted(conda) == sorted([f"python{PROJECT['requires-python']}", "pip", *expected])
    assert pip == ["--editable ."]


def test_binder_pins_every_dependency_to_an_allowed_version():
    (python, _), pip = read_environment("binder/environment.yml")
    assert python.removeprefix("python=") in Requirement(f"python{PROJECT['requires-python']}").specifier
    pins = dict(line.split("==") for line in pip)
    assert set(pins) == {*WANTED, "notebook"}
    assert [name for name, allowed in WANTED.items() if pins[name] not in allowed] == []


def test_binder_opens_the_first_lesson():
    settings = (ROOT / "binder/jupyter_server_config.py").read_text(encoding="utf-8")
    assert f'"/lab/tree/notebooks/{shipped_lessons()[0].name}"' in settings


@pytest.mark.skipif(shutil.which("make") is None or os.name == "nt", reason="needs make and a POSIX shell")
def test_make_explains_an_old_python(tmp_path):
    old = tmp_path / "old python"
    old.write_text('#!/bin/sh\n[ "$1" = --version ] && echo Python 3.9.2\n')
    old.chmod(0o755)
    command = ["make", "lab", f"PYTHON={old}", f"VENV={tmp_path / 'an environment'}"]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert done.returncode != 0
    assert "needs Python 3.11 or later" in done.stderr and "Python 3.9.2" in done.stderr
    assert not (tmp_path / "an environment").exists()


# Stands for python, pip and uv. It notes each installer that is run, and fails where it is told to.
INSTALLER = """#!/bin/sh
case "${0##*/} $*" in
    *"-m venv"*)
        mkdir -p env/bin && cp "$0" env/bin/python
        [ "$3" = --without-pip ] || touch env/bin/pip
        exit ;;
    *"-m ensurepip"*) step=get-pip ;;
    *"-m pip install"*" uv") step=get-uv ;;
    *"-m pip install"*"--editable .") step=pip ;;
    "uv "*"--prerelease disallow"*"--editable .") step=uv ;;
    *) exit ;;
esac
echo $step >>steps
case " $FAILING " in *" $step "*) exit 1 ;; esac
[ $step != get-uv ] || cp "$0" env/bin/uv
"""


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX shell")
@pytest.mark.parametrize(
    ("on_path", "failing", "steps"),
    [
        ("python3", "", "get-uv uv"),
        ("python3", "get-uv", "get-uv pip"),
        ("python3", "uv", "get-uv uv pip"),
        ("python3", "uv pip", "get-uv uv pip"),
        ("python3 uv", "", "uv"),
        ("python3 uv", "uv", "uv get-pip pip"),
    ],
)
def test_make_installs_with_uv_and_falls_back_to_pip(tmp_path, on_path, failing, steps):
    for tool in ("cat", "cksum", "cp", "mkdir", "rm", "touch"):
        (tmp_path / tool).symlink_to(shutil.which(tool))
    for tool in on_path.split():
        (tmp_path / tool).write_text(INSTALLER)
        (tmp_path / tool).chmod(0o755)
    (tmp_path / "pyproject.toml").touch()
    command = [shutil.which("sh"), ROOT / ".ci/environment.sh", "env", ""]
    done = subprocess.run(command, cwd=tmp_path, env={"PATH": str(tmp_path), "FAILING": failing})
    assert (tmp_path / "steps").read_text().split() == steps.split()
    assert (done.returncode == 0) == (tmp_path / "env/installed-course").exists() == ("pip" not in failing)
