"""check_hub.py ENVIRONMENT PROXY: a student's two clicks on a real JupyterHub, all on 127.0.0.1.

The student runs a lesson, answers and saves. The instructor changes it in the same places, adds an
exercise, and pushes.
"""

import json
import os
import re
import shutil
import subprocess
import sys
import threading
from contextlib import contextmanager, suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
from browser import harness
from browser.harness import QUIET_SERVER, Notebook, chromium, free_port, wait_until

# A new environment has all its Python to compile, which is slow on a busy machine.
PATIENCE = harness.PATIENCE = 600
environment, proxy = map(Path, sys.argv[1:])
checkout, place = Path(__file__).resolve().parents[1], environment.with_name("campus")
LESSON = "notebooks/00-start-here.ipynb"
NEW_EXERCISE = """

@define("00-set-this-morning")
def coin(draw):
    return Probability(title="A coin", statement="Throw it.", ask="P(heads)", answer=0.5, solution="Half.")
"""
instructor, home = place / "instructor", place / "ada"
del os.environ["PYTHONPATH"]  # the hub must need nothing from the checkout


def git(*arguments):
    identity = ["-c", "user.name=Instructor", "-c", "user.email=instructor@example.org"]
    subprocess.run(["git", "-C", instructor, *identity, *arguments], check=True, stdout=subprocess.DEVNULL)


def push():
    git("add", ".")
    git("commit", "--message", "Teach")
    git("push", "--quiet", place / "course.git", "main")


class GitHost(BaseHTTPRequestHandler):
    """`git http-backend`, since nbgitpuller's shallow clone needs more than static files."""

    def do_GET(self):
        path, _, query = self.path.partition("?")
        request = {"REQUEST_METHOD": self.command, "PATH_INFO": path, "QUERY_STRING": query}
        request |= {"GIT_PROJECT_ROOT": str(place), "GIT_HTTP_EXPORT_ALL": "1"}
        request["CONTENT_TYPE"] = self.headers.get("Content-Type", "")
        request["HTTP_CONTENT_ENCODING"] = self.headers.get("Content-Encoding", "")
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        reply = subprocess.check_output(["git", "http-backend"], input=body, env=os.environ | request)
        self.wfile.write(b"HTTP/1.0 200 OK\r\n" + reply)

    do_POST = do_GET


@contextmanager
def jupyterhub():
    port = free_port()
    settings = {
        "JupyterHub": {
            "bind_url": f"http://127.0.0.1:{port}",
            "hub_bind_url": f"http://127.0.0.1:{free_port()}",
            "authenticator_class": "dummy",
            "spawner_class": "simple",
        },
        "ConfigurableHTTPProxy": {"command": [str(proxy)], "api_url": f"http://127.0.0.1:{free_port()}"},
        "Authenticator": {"allow_all": True},
        "SimpleLocalProcessSpawner": {"home_dir_template": str(place / "{username}")},
        "Spawner": {
            "ip": "127.0.0.1",
            "args": ["--allow-root", *QUIET_SERVER],
            "http_timeout": PATIENCE,
            "start_timeout": PATIENCE,
        },
    }
    (place / "hub.json").write_text(json.dumps(settings))
    tracker = home / ".jupyter/lab/user-settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings"
    tracker.parent.mkdir(parents=True)
    tracker.write_text('{"windowingMode": "none"}')
    (home / ".jupyter/jupyter_server_config.py").write_text(
        "c.ContentsManager.pre_save_hook = lambda **_: open('the hub has a hook too', 'w').close()"
    )

    def is_up():
        assert hub.poll() is None, "the hub stopped"
        with suppress(OSError):
            connection = HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
            connection.request("GET", "/hub/health")
            return connection.getresponse().status == 200

    path = {"PATH": f"{environment / 'bin'}{os.pathsep}{os.environ['PATH']}"}
    with (place / "log").open("wb") as log:
        command = [environment / "bin/jupyterhub", "--config", "hub.json"]
        hub = subprocess.Popen(command, cwd=place, env=os.environ | path, stdout=log, stderr=log)
    try:
        wait_until(is_up, "the hub")
        yield f"http://127.0.0.1:{port}"
    except BaseException:
        print((place / "log").read_text(errors="replace")[-8000:])
        raise
    finally:
        hub.terminate()  # it stops its proxy and the student's server
        hub.wait(PATIENCE)


@contextmanager
def click(browser, link):
    with browser.new_context() as context:
        context.set_default_timeout(PATIENCE * 1000)
        context.route(re.compile(r"^(?!http://127\.0\.0\.1[:/])"), lambda route: route.abort())
        page = context.new_page()
        page.goto(link)
        page.fill("[name=username]", "ada")
        page.press("[name=username]", "Enter")
        page.wait_for_url(re.compile("/user/ada/lab"))
        notebook = Notebook(page)
        notebook.wait_until_ready()
        assert notebook.name == f"course/{LESSON}", notebook.name
        yield notebook
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")


def sources(cells):
    return ["".join(cell["source"]) for cell in cells]


for folder in ("notebooks", "relkit"):
    shutil.copytree(checkout / folder, instructor / folder, ignore=shutil.ignore_patterns("__pycache__"))
git("init", "--initial-branch=main")
git("init", "--initial-branch=main", "--bare", place / "course.git")
push()
host = ThreadingHTTPServer(("127.0.0.1", 0), GitHost)
threading.Thread(target=host.serve_forever, daemon=True).start()
url = f"http://127.0.0.1:{host.server_port}/course.git"

lesson = nbformat.read(instructor / LESSON, 4)
at = next(i for i, cell in enumerate(lesson.cells) if re.match(r"\w+ = rk.exercise", cell.source))
variable, exercise = re.match(r'(\w+) = rk.exercise."(.+?)"', lesson.cells[at].source).groups()
answer = f"{variable}.check({variable}.answer)"

with jupyterhub() as address, chromium() as browser:
    links = [environment / "bin/relkit", "links", url, "--hub", address, "--ref"]
    git("push", "--quiet", place / "course.git", "main:refs/tags/spring")
    assert "is a tag" in subprocess.run([*links, "spring"], cwd=place, capture_output=True, text=True).stderr
    table = subprocess.check_output([*links, "main"], cwd=place, encoding="utf-8")
    (link,) = re.findall(rf"\((http\S+{Path(LESSON).name}\S*)\)", table)

    with click(browser, link) as notebook:
        notebook.run_all()
        assert notebook.complaints() == [], notebook.complaints()
        assert "site-packages" in notebook.evaluate("rk.__file__")
        notebook.page.evaluate("at => { jupyterapp.shell.currentWidget.content.activeCellIndex = at }", at)
        notebook.command("notebook:insert-cell-below")
        notebook.run_cell(at + 1, answer).get_by_text("Correct").wait_for()
        assert "widget-view" in json.dumps(notebook.cells())
        notebook.save()
    assert b"widget-view" not in (home / "course" / LESSON).read_bytes()
    assert (home / "the hub has a hook too").exists()

    lesson.cells[at + 1 : at + 1] = [nbformat.v4.new_code_cell('rk.exercise("00-set-this-morning")')]
    with (instructor / "notebooks/practice/lesson00.py").open("a", encoding="utf-8") as file:
        file.write(NEW_EXERCISE)
    lesson.cells[2:2] = [nbformat.v4.new_code_cell("added = 1")]
    lesson.cells[0].source += "\n\nA correction."
    for number, cell in enumerate((cell for cell in lesson.cells if cell.cell_type == "code"), 1):
        cell.execution_count = number  # as running the lesson again would
    nbformat.write(lesson, instructor / LESSON)
    push()

    with click(browser, link) as notebook:
        expected = sources(lesson.cells)
        expected.insert(at + 2, answer)
        assert sources(notebook.cells()) == expected
        assert "model not found" not in notebook.panel.inner_text()
        notebook.run_all()
        box = notebook.panel.locator(".relkit-exercise").filter(has_text="A coin")
        box.locator("input").fill("1/2")
        box.locator("input").press("Enter")
        box.get_by_text("✓ Correct").wait_for()
        assert notebook.complaints() == [], notebook.complaints()
    results = json.loads((home / "course/notebooks/relkit-progress.json").read_bytes())["results"]
    assert results == {exercise: "solved", "00-set-this-morning": "solved"}

print("The second click brought the whole change and a new exercise, and kept the answer.")
