import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from relkit.course import lessons
from relkit.course.delivery import lab


@pytest.fixture
def write_lesson(tmp_path):
    """Writes a notebook. A cell is a ready one, Markdown if it starts with #, or else code."""

    def cell(source):
        if not isinstance(source, str):
            return source
        return new_markdown_cell(source) if source.startswith("#") else new_code_cell(source)

    def write(name, *cells):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        nbformat.write(new_notebook(cells=[cell(source) for source in cells]), path)
        return path

    return write


@pytest.fixture
def small_course(tmp_path, write_lesson, monkeypatch):
    """Three lessons and a data file in place of the shipped course, seen from an empty folder."""
    for name in ("00-start-here", "03-series-weibull", "04-series-parallel"):
        write_lesson(f"shipped/{name}.ipynb", f"# {name[:2]} · {name[3:].capitalize()}")
    write_lesson("shipped/.ipynb_checkpoints/00-start-here-checkpoint.ipynb")
    (tmp_path / "shipped/data").mkdir()
    (tmp_path / "shipped/data/fans.csv").write_text("hours\n450\n")
    for module in (lab, lessons):
        monkeypatch.setattr(module, "course_folder", lambda: tmp_path / "shipped")
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    return tmp_path / "shipped"


@pytest.fixture
def shadowing_kernel(tmp_path, monkeypatch):
    """Another Python, installed under the name of the course's kernel."""
    shadow = tmp_path / "jupyter/kernels/python3"
    shadow.mkdir(parents=True)
    (shadow / "kernel.json").write_text(
        '{"argv": ["other-python"], "display_name": "x", "language": "python"}'
    )
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path / "jupyter"))
