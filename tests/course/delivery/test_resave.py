import base64
import io
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

from PIL import Image

from relkit.course import kernel
from relkit.course.delivery.resave import main

PICTURE = "from PIL import Image\nImage.new('RGB', (8, 8), 'red')"


def test_a_lesson_is_saved_clean_and_a_second_run_changes_nothing(
    write_lesson, shadowing_kernel, monkeypatch, capsys
):
    monkeypatch.setenv("RELKIT_SEED", "5")
    path = write_lesson(
        "leçons/01 é.ipynb",
        "import os, sys\nprint(os.getenv('RELKIT_SEED'), os.listdir(), flush=True)\nprint(sys.executable)",
        "import ipywidgets\nipywidgets.IntSlider()",
        PICTURE,
    )
    assert main([str(path)]) == 0
    saved = json.loads(path.read_bytes())
    (printed,), (slider,), (picture,) = (cell["outputs"] for cell in saved["cells"])
    assert printed["text"] == ["None ['01 é.ipynb']\n", f"{sys.executable}\n"]
    assert list(slider["data"]) == ["text/plain"]
    assert set(saved["metadata"]) == {"kernelspec", "language_info"}
    assert "version" not in saved["metadata"]["language_info"]
    assert [cell["metadata"] for cell in saved["cells"]] == [{}] * 3

    # The same pixels, as another machine might have compressed them.
    other = io.BytesIO()
    Image.new("RGB", (8, 8), "red").save(other, "PNG", compress_level=0)
    ours = json.dumps(picture["data"]["image/png"]).encode()
    before = path.read_bytes().replace(ours, b'"' + base64.b64encode(other.getvalue()) + b'"')
    assert before != path.read_bytes()
    path.write_bytes(before)
    assert main([str(path)]) == 0
    assert path.read_bytes() == before
    assert capsys.readouterr().out == "01 é.ipynb: saved\n01 é.ipynb: unchanged\n"


def test_a_failing_cell_is_named_and_the_file_is_left_alone(write_lesson, capsys):
    path = write_lesson("02-x.ipynb", "# Title", "rate = 0", "1 / rate")
    before = path.read_bytes()
    assert main([str(path)]) == 1
    assert capsys.readouterr().err.startswith("02-x.ipynb failed at cell 3: ZeroDivisionError")
    assert path.read_bytes() == before
    assert list(path.parent.iterdir()) == [path]


def test_a_cell_that_never_ends_is_stopped(write_lesson, capsys, monkeypatch):
    monkeypatch.setattr(kernel, "CELL_SECONDS", 1)
    assert main([str(write_lesson("02-x.ipynb", "import time; time.sleep(100)"))]) == 1
    assert "failed at cell 1: it was still running" in capsys.readouterr().err


def test_an_edit_made_while_the_lesson_runs_is_kept(write_lesson, capsys):
    path = write_lesson("02-x.ipynb", "with open('02-x.ipynb', 'a') as file: file.write('    ')")
    assert main([str(path)]) == 1
    assert "was edited while it ran" in capsys.readouterr().err
    assert path.read_bytes().endswith(b"    ")


EXPLORER = "import relkit as rk\nrk.explore(lambda n: (rk.chart(), {'MTTF': 1 / n}), n=rk.slider(1, 9, 8))"


def test_other_pixels_upset_neither_resaving_nor_nbval_but_another_key_number_does(write_lesson):
    path = write_lesson("01-x.ipynb", EXPLORER)
    assert main([str(path)]) == 0
    recompressed = re.sub(r"(?<=base64,)[\w+/=]+", "AAAA", path.read_text(encoding="utf-8"))
    path.write_text(recompressed, encoding="utf-8")
    assert main([str(path)]) == 0
    assert path.read_text(encoding="utf-8") == recompressed

    shutil.copy(Path(__file__).parents[3] / "conftest.py", path.parent)
    path.with_name("02-wrong.ipynb").write_text(recompressed.replace(">0.125<", ">0.126<"), encoding="utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-rA"]
    report = subprocess.run(command, cwd=path.parent, capture_output=True, text=True).stdout
    assert "PASSED 01-x.ipynb" in report and "FAILED 02-wrong.ipynb" in report, report
