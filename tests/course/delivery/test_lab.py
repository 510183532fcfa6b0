import json
import sys
from http.client import HTTPConnection

import pytest
from browser.harness import free_port, relkit_lab

from relkit.course.cli import main
from relkit.course.delivery.lab import copy_course, server_arguments, split_arguments
from relkit.course.lessons import CourseError, shipped_lessons
from relkit.course.saving import WIDGET_VIEW


def test_the_copy_has_lessons_and_data_but_no_checkpoints(small_course, tmp_path):
    copied = copy_course(tmp_path / "mes cours" / "fiabilité")
    assert [path.as_posix() for path in copied] == [
        "00-start-here.ipynb",
        "03-series-weibull.ipynb",
        "04-series-parallel.ipynb",
        "data/fans.csv",
    ]
    for path in copied:
        assert (tmp_path / "mes cours/fiabilité" / path).read_bytes() == (small_course / path).read_bytes()


def test_work_is_never_overwritten_and_missing_files_come_back(small_course, tmp_path):
    work = tmp_path / "work"
    copy_course(work)
    (work / "00-start-here.ipynb").write_text("my work")
    (work / "data/fans.csv").unlink()
    assert [path.as_posix() for path in copy_course(work)] == ["data/fans.csv"]
    assert (work / "00-start-here.ipynb").read_text() == "my work"


@pytest.mark.parametrize(("folder", "sentence"), [("file", "is a file"), ("file/in", "cannot be copied")])
def test_a_folder_that_cannot_be_made_gets_a_sentence(small_course, tmp_path, capsys, folder, sentence):
    (tmp_path / "file").write_text("")
    assert main(["lab", str(tmp_path / folder)]) == 1
    assert sentence in capsys.readouterr().err


@pytest.mark.parametrize(
    ("typed", "folder", "options"),
    [
        ("", "relkit-course", ""),
        ("--port 9999", "relkit-course", "--port 9999"),
        ("--port 9999 work", "work", "--port 9999"),
        ("--port=9999 work", "work", "--port=9999"),
        ("--no-browser work --ip ::1", "work", "--no-browser --ip ::1"),
        ("-y work --ServerApp.port 1", "work", "-y --ServerApp.port 1"),
    ],
)
def test_the_folder_is_told_from_jupyterlabs_options(typed, folder, options):
    assert split_arguments(typed.split()) == (folder, options.split())


@pytest.mark.parametrize(("typed", "sentence"), [("my work", "one folder"), ("--notebook-dir x", "FOLDER")])
def test_two_folders_are_refused(typed, sentence):
    with pytest.raises(CourseError, match=sentence):
        split_arguments(typed.split())


def test_the_users_options_replace_the_courses(small_course, tmp_path):
    assert "--ServerApp.ip=127.0.0.1" in server_arguments(tmp_path, [])
    arguments = server_arguments(tmp_path, ["--ip", "::1", "--allow-root"])
    assert not any(word.startswith(("--ServerApp.ip", "--ServerApp.allow_root")) for word in arguments)
    assert arguments[-3:] == ["--ip", "::1", "--allow-root"]


def ask(server, method, path, body=None, token=True):
    connection = HTTPConnection(server.origin.removeprefix("http://"), timeout=120)
    headers = {"Authorization": f"token {server.token}"} if token else {}
    connection.request(method, path, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        return response.status, json.load(response)


def test_the_server_as_started_with_no_folder_and_a_kernel_that_shadows_ours(shadowing_kernel, tmp_path):
    port = free_port()
    with relkit_lab("--port", port, cwd=tmp_path, environment={"PATH": ""}) as server:
        first = shipped_lessons()[0].name
        assert server.address.startswith(f"http://127.0.0.1:{port}/lab/tree/{first}?token=")
        assert "fresh copy" in server.printed
        assert (tmp_path / "relkit-course" / first).is_file()
        assert ask(server, "GET", "/api/contents", token=False)[0] == 403
        kernels = ask(server, "GET", "/api/kernelspecs")[1]["kernelspecs"]
        assert kernels["python3"]["spec"]["argv"][0] == sys.executable

        output = {"output_type": "display_data", "metadata": {}, "data": {WIDGET_VIEW: {}, "text/plain": "R"}}
        cell = {"cell_type": "code", "source": "", "metadata": {}, "execution_count": 1, "outputs": [output]}
        content = {"nbformat": 4, "nbformat_minor": 4, "metadata": {"widgets": {}}, "cells": [cell]}
        assert ask(server, "PUT", "/api/contents/x.ipynb", {"type": "notebook", "content": content})[0] == 201

    saved = json.loads((tmp_path / "relkit-course/x.ipynb").read_bytes())
    assert saved["metadata"] == {}
    assert list(saved["cells"][0]["outputs"][0]["data"]) == ["text/plain"]


SLOW_TO_LISTEN = """
import sys, time
from jupyter_server.serverapp import ServerApp
from relkit.course.cli import main

start = ServerApp.start_ioloop
ServerApp.start_ioloop = lambda self: (time.sleep(2), start(self))
main(["lab", *sys.argv[1:]])
"""


def test_the_harness_waits_for_a_server_that_listens_long_after_it_prints_its_address(tmp_path):
    with relkit_lab(tmp_path, command=[sys.executable, "-c", SLOW_TO_LISTEN]) as server:
        assert ask(server, "GET", "/api/status")[0] == 200
