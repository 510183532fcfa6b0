"""The expected addresses follow BinderHub's table of providers and nbgitpuller's link format."""

import os
import re
import subprocess
import sys

import pytest

from relkit.course.cli import main
from relkit.course.lessons import shipped_lessons

FIRST = "urlpath=lab%2Ftree%2Fnotebooks%2F00-start-here.ipynb"


@pytest.fixture
def links(small_course, capsys, monkeypatch):
    monkeypatch.setenv("GIT_ALLOW_PROTOCOL", "file")  # no test asks a real host

    def run(*arguments):
        status = main(["links", *arguments])
        printed = capsys.readouterr()
        assert "secret" not in printed.out + printed.err
        return printed.err if status else re.findall(r"\]\((\S+)\) \|$", printed.out, re.M)

    return run


@pytest.mark.parametrize(
    ("url", "spec"),
    [
        ("https://github.com/owner/name", "gh/owner/name"),
        ("https://www.GitHub.com/owner/name.git/", "gh/owner/name"),
        ("github.com/owner/name", "gh/owner/name"),
        ("git@github.com:owner/name.git", "gh/owner/name"),
        ("ssh://git@ssh.github.com:443/owner/name.git", "gh/owner/name"),
        ("https://user:secret@github.com/owner/name.git", "gh/owner/name"),
        ("https://user:p@secret@github.com/owner/name?token=secret", "gh/owner/name"),
        ("git@gitlab.com:group/sub/name.git", "gl/group%2Fsub%2Fname"),
        ("https://secret@example.org:8443/a/b.git", "git/https%3A%2F%2Fexample.org%3A8443%2Fa%2Fb.git"),
        ("ssh://git@example.org:2222/a/b.git", "git/https%3A%2F%2Fexample.org%2Fa%2Fb.git"),
        ("https://github.com.example.org/a/b", "git/https%3A%2F%2Fgithub.com.example.org%2Fa%2Fb"),
    ],
)
def test_binder_links(links, url, spec):
    printed = links(url)
    assert len(printed) == 3
    assert printed[0] == f"https://mybinder.org/v2/{spec}/HEAD?{FIRST}"


def test_a_branch_with_a_slash_stays_one_part_of_the_link(links):
    assert f"/gh/o/n/spring%2Fweek1?{FIRST}" in links("https://github.com/o/n", "--ref", "spring/week1")[0]


@pytest.mark.parametrize(
    ("hub", "root"),
    [
        ("https://hub.example.edu/", "https://hub.example.edu"),
        ("hub.example.edu", "https://hub.example.edu"),
        ("https://hub.example.edu/hub/home", "https://hub.example.edu"),
        ("https://me:secret@example.edu/jupyter/user/me/lab?token=secret", "https://example.edu/jupyter"),
    ],
)
def test_hub_links(links, hub, root):
    assert links("git@github.com:o/n.git", "--hub", hub, "--ref", "main")[0] == (
        f"{root}/hub/user-redirect/git-pull?repo=https%3A%2F%2Fgithub.com%2Fo%2Fn"
        "&urlpath=lab%2Ftree%2Fn%2Fnotebooks%2F00-start-here.ipynb&branch=main"
    )


def test_a_hub_link_opens_the_folder_that_nbgitpuller_clones_to(links):
    link = links("https://example.org/o/n.git", "--hub", "https://hub.example.edu")[0]
    assert link.endswith("%2Fn.git&urlpath=lab%2Ftree%2Fn%2Fnotebooks%2F00-start-here.ipynb&targetPath=n")


@pytest.mark.parametrize(
    ("arguments", "sentence"),
    [
        ([], "no origin remote"),
        (["/srv/course.git"], "public address"),
        (["file:///srv/course.git"], "public address"),
        (["C:\\course"], "public address"),
        (["https://github.com/owner"], "public address"),
        (["https://user:secret/x@example.org/a/b"], "public address"),
        (["https://secret/x@example.org/a/b"], "public address"),
        (["https://github.com/o/n/tree/main"], "--ref"),
        (["https://github.com/o/n", "--ref", "a b"], "--ref must name"),
        (["https://github.com/o/n", "--hub", "not a hub"], "--hub must be"),
        (["https://github.com/o/n", "--hub", "hub.example.edu", "--ref", "a" * 40], "not a commit"),
    ],
)
def test_what_cannot_be_linked_gets_a_sentence(links, arguments, sentence):
    assert sentence in links(*arguments)


@pytest.mark.parametrize("reachable", [True, False])
def test_a_hub_link_that_would_fail_on_its_second_click_is_refused(links, tmp_path, monkeypatch, reachable):
    url = "https://example.org/o/n"
    place = tmp_path / "server" if reachable else tmp_path / "here"
    subprocess.run(["git", "init", "--quiet", "--initial-branch=main", place], check=True)
    git = ["git", "-C", place, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for command in ("commit --allow-empty -qm First", "tag spring", "branch 2027.1", "branch decaded"):
        subprocess.run([*git, *command.split()], check=True)
    if reachable:
        for name, value in (("COUNT", "1"), ("KEY_0", f"url.{place.as_uri()}.insteadOf"), ("VALUE_0", url)):
            monkeypatch.setenv(f"GIT_CONFIG_{name}", value)

    for branch in ("main", "2027.1", "decaded"):
        assert links(url, "--hub", "hub.example.edu", "--ref", branch)[0].endswith(f"&branch={branch}")
    for ref in ("spring", "b248a37", "v1.0", "origin/main", "refs/heads/main", *["unpushed"] * reachable):
        assert "only for a branch" in links(url, "--hub", "hub.example.edu", "--ref", ref)
    assert "/spring?" in links(url, "--ref", "spring")[0]  # Binder can follow a tag


def test_the_default_is_the_origin_remote_and_the_clones_own_lessons(links, write_lesson):
    subprocess.run(["git", "init", "--quiet"], check=True)
    subprocess.run(["git", "remote", "add", "origin", "https://me:secret@gitlab.com/o/n.git"], check=True)
    os.mkdir("relkit")
    write_lesson("here/notebooks/12 (mine).ipynb", "# 12 · Mine")
    assert links() == [
        "https://mybinder.org/v2/gl/o%2Fn/HEAD?urlpath=lab%2Ftree%2Fnotebooks%2F12%2520%2528mine%2529.ipynb"
    ]


def test_the_table_is_utf8_in_an_ascii_locale(tmp_path):
    ascii_only = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    command = [sys.executable, "-m", "relkit", "links", "https://example.org/o/n"]
    table = subprocess.check_output(command, env=ascii_only, cwd=tmp_path).decode("utf-8")
    assert table.count(" · ") == len(shipped_lessons())
