"""The server extension. `.ci/run hub` and the install stages show that installing turns it on."""

import json
from types import SimpleNamespace

import pytest
from jupyter_server.services.contents.filemanager import FileContentsManager
from nbformat.v4 import new_code_cell, new_notebook, new_output

from relkit.course.lessons import CHECK
from relkit.course.saving import WIDGET_VIEW
from relkit.course.server import _load_jupyter_server_extension


@pytest.mark.filterwarnings("ignore:Overriding existing")  # Jupyter says so of any configured hook
@pytest.mark.parametrize(
    ("name", "code", "is_ours"),
    [
        ("renamed.ipynb", f"import relkit as rk\n{CHECK}", True),
        ("00-start-here.ipynb", "import relkit as rk", True),
        ("00-start-here-Copy1.ipynb", "import relkit as rk", True),
        ("00-start-here.ipynb", "import another_course", False),
        ("thesis.ipynb", "import relkit as rk", False),
    ],
)
def test_it_acts_on_lessons_only_and_beside_another_hook(tmp_path, name, code, is_ours):
    seen = []
    contents = FileContentsManager(root_dir=str(tmp_path), pre_save_hook=lambda path, **_: seen.append(path))
    _load_jupyter_server_extension(SimpleNamespace(contents_manager=contents, root_dir=str(tmp_path)))
    output = new_output("display_data", {WIDGET_VIEW: {}, "text/plain": "R"})
    content = new_notebook(cells=[new_code_cell(code, outputs=[output])], metadata={"widgets": {}})
    contents.save({"type": "notebook", "content": content}, name)

    saved = json.loads((tmp_path / name).read_bytes())
    assert (WIDGET_VIEW in saved["cells"][0]["outputs"][0]["data"]) != is_ours
    assert ("widgets" in saved["metadata"]) != is_ours
    assert seen == [name]
