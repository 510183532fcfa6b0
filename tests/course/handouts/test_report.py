"""`relkit report`, on records that the tutor itself has written."""

import json
import re
import shutil
import zipfile

import pytest

import relkit as rk
from relkit.course.cli import main
from relkit.course.exercises.record import FILE

ROUTER, VALVES = "02-router-mission", "04-two-valves"
# As release da707de writes it.
OLD = (
    '{\n "version": 1,\n "results": {\n  "02-router-mission": "solved",\n  "04-two-valves": "missed"\n }\n}\n'
)


@pytest.fixture
def download(tmp_path, monkeypatch):
    """Five students with their own numbers. Three first give F for R, and one of them never corrects it."""
    monkeypatch.delenv("RELKIT_PROGRESS", raising=False)
    for name, tries in {"Ada": "R", "Bo": "R", "Cy": "FR", "Di": "FFR", "Ed": "F"}.items():
        folder = tmp_path / f"class/{name} Pupil_assignsubmission_file"
        folder.mkdir(parents=True)
        (folder / FILE).write_text('{"version": 2, "results": {}}')
        monkeypatch.chdir(folder)
        router = rk.exercise(ROUTER, seed=f"{name} Pupil")
        for which in tries:
            router.check(router.answer if which == "R" else 1 - router.answer)
    monkeypatch.chdir(tmp_path)
    return tmp_path / "class"


@pytest.fixture
def report(capsys):
    def run(path, status=0):
        capsys.readouterr()
        assert main(["report", str(path)]) == status
        out, err = capsys.readouterr()
        return " ".join(out.split()), err

    return run


def test_first_tries_and_mistakes_are_counted_by_student(download, report):
    text, skipped = report(download)
    assert text.startswith("Records: 5 02 · ") and not skipped and "Pupil" not in text
    assert re.search(rf"{ROUTER} 2 of 5 4 of 5 3 of 5: [^:]*probability of failure", text)


def test_an_old_record_counts_as_solved_but_not_as_a_first_try(download, report):
    (download / "one.json").write_text(OLD)
    (download / "two.json.txt").write_text(OLD, encoding="utf-16")
    text, _ = report(download)
    assert "Records: 7" in text and f"{ROUTER} 2 of 5 6 of 7 3 of 5:" in text and f"{VALVES} - 0 of 2" in text


def test_archives_are_read_and_nothing_counts_twice(download, report, monkeypatch):
    (download / "old.json").write_text(OLD)
    alone, _ = report(download)
    archive = shutil.make_archive(download, "zip", download)
    assert report(archive)[0] == report(download.parent)[0] == alone
    with zipfile.ZipFile(download.with_name("outer.zip"), "w") as outer:
        outer.write(archive, "Ada/inner.ZIP")
        outer.writestr("__MACOSX/._x", "?")
    assert report(outer.filename) == (alone, "")

    monkeypatch.chdir(download / "Ed Pupil_assignsubmission_file")
    shutil.copy(FILE, "relkit-progress (1).json")
    (router := rk.exercise(ROUTER)).check(router.answer)
    text, _ = report(download)
    assert "Records: 6" in text and "not counted: 1" in text and "2 of 5 6 of 6" in text


def test_other_files_are_listed_apart_and_skipped(download, report):
    others = {
        "cut.json": OLD[:30],
        "essay.pdf": "%PDF",
        "empty.json": "",
        "list.json": "[1]",
        "newer.json": '{"version": 3}',
        "odd.json": '{"version": 2, "results": {}, "work": {"x": {"slips": [1]}}}',
        "broken.zip": "PK",
    }
    for name, content in others.items():
        (download / f"Pupil {name}").write_text(content)
    text, skipped = report(download)
    assert "Records: 5 Files skipped: 7" in text and "Pupil" not in text
    assert all(f"Pupil {name}: it " in skipped for name in others)


def test_what_a_record_holds_stays_text(tmp_path, report):
    work = {"x\x1b[2J\n-y": {"first": "missed", "slips": ["<b>\x1b]0;t\x07 \ud800" + "long " * 9999]}}
    (tmp_path / FILE).write_text(
        json.dumps({"version": 2, "results": dict.fromkeys(work, "missed"), "work": work})
    )
    text, _ = report(tmp_path)
    assert text.isprintable() and "1 of 1: <b>?]0;t?" in text and len(text) < 800


def test_no_record_is_one_sentence(tmp_path, report):
    assert "holds no progress record" in report(tmp_path, 1)[1]
    assert "check the path" in report(tmp_path / "absent", 1)[1]
