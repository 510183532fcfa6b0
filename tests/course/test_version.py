import os
import runpy
import shutil
import subprocess
from pathlib import Path

import pytest
from packaging.version import Version

from relkit.course.cli import main

ROOT = Path(__file__).resolve().parents[2]
FILE = "relkit/course/version.py"
pytestmark = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="an archive has its version filled in")


def git(folder, *arguments, time="2030-01-02T03:04:05Z"):
    command = ["git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.org", *arguments]
    return subprocess.check_output(command, env=os.environ | {"GIT_COMMITTER_DATE": time}, text=True).strip()


def version_of(folder):
    return Version(runpy.run_path(folder / FILE)["source_version"]())


@pytest.fixture
def clone(tmp_path):
    folder = tmp_path / "clone"
    (folder / FILE).parent.mkdir(parents=True)
    for name in (FILE, ".gitattributes"):
        shutil.copy(ROOT / name, folder / name)
    git(folder, "init", "--quiet")
    git(folder, "add", ".")
    git(folder, "commit", "--message", "First")
    return folder


def test_every_commit_raises_it_even_in_the_same_second_or_with_the_clock_set_back(clone):
    versions = [Version("0.1.0"), version_of(clone)]
    for time in ("2030-01-02T03:04:05Z", "2029-01-01T00:00:00Z", "2030-01-02T03:04:06Z"):
        git(clone, "commit", "--allow-empty", "--message", "Next", time=time)
        versions.append(version_of(clone))
    releases = [version.release for version in versions]
    assert releases == sorted(set(releases))
    assert str(versions[-1]) == f"0.2.20300102030406.4+g{git(clone, 'rev-parse', 'HEAD')[:7]}"


def test_a_shallow_clone_and_an_archive_are_newer_than_the_commit_before(clone, tmp_path):
    before = version_of(clone)
    git(clone, "commit", "--allow-empty", "--message", "Next", time="2030-01-02T03:05:00Z")
    git(tmp_path, "clone", "--quiet", "--depth=1", clone.as_uri(), "shallow")
    git(clone, "archive", "--output", tmp_path / "course.zip", "HEAD")
    shutil.unpack_archive(tmp_path / "course.zip", tmp_path / "archive")
    assert version_of(tmp_path / "archive") == version_of(tmp_path / "shallow") > before


def test_bare_files_do_not_borrow_the_history_of_a_repository_around_them(clone):
    shutil.copytree(clone / "relkit", clone / "inside/relkit")
    assert version_of(clone / "inside") == Version("0.2.0")


def test_the_command_prints_it(capsys):
    assert main(["--version"]) == 0
    name, printed = capsys.readouterr().out.split()
    assert name == "relkit" and Version(printed) > Version("0.1.0")
