"""Real JupyterLab, started by `relkit lab` on loopback and driven by Chromium."""

import json
import os
import random
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path
from urllib.parse import quote, urlsplit
from uuid import uuid4

import nbformat

PATIENCE = 180  # seconds; only a failure waits this long
PANEL = ".jp-NotebookPanel:not(.lm-mod-hidden)"
RELKIT_LAB = (sys.executable, "-m", "relkit", "lab")
QUIET_SERVER = [
    "--LabApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
]
QUIET_BROWSER = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
WATCH_WIDGET_MESSAGES = """
    window.traffic = {unanswered: new Set(), most: 0, last: 0};
    panel.sessionContext.session.kernel.anyMessage.connect((_, {msg, direction}) => {
        const isMove = msg.header.msg_type === 'comm_msg' && msg.content.data.method === 'update';
        if (direction === 'send' && isMove) traffic.unanswered.add(msg.header.msg_id);
        if (msg.content.execution_state === 'idle') traffic.unanswered.delete(msg.parent_header.msg_id);
        traffic.most = Math.max(traffic.most, traffic.unanswered.size);
        traffic.last = performance.now();
    });
"""
# In MB. Linux's getrusage would count the memory of the process that started the kernel.
PEAK_MEMORY = (
    "int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) / 1024"
    if sys.platform == "linux"
    else "__import__('psutil').Process().memory_info().rss / 2**20"
)


def find_chromium():
    """The browser named by RELKIT_CHROMIUM, or else the first on the PATH; None if there is none."""
    names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"]
    if os.environ.get("RELKIT_CHROMIUM"):
        names = [os.environ["RELKIT_CHROMIUM"]]
    return next(filter(None, map(shutil.which, names)), None)


def wait_until(condition, what, pause=time.sleep):
    """Return the condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"gave up waiting for {what}")
        pause(0.1)
    return value


def free_port():
    """A port below those that the system hands out, which a kernel or a browser could take meanwhile."""
    for port in random.SystemRandom().sample(range(20_000, 32_000), 100):
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            return port
    raise RuntimeError("found no free port")


class Server:
    """A running `relkit lab`, as known from the address that it printed."""

    def __init__(self, printed, address):
        self.printed, self.address = printed, address
        parts = urlsplit(address)
        self.origin = f"{parts.scheme}://{parts.netloc}"
        self.token = parts.query.removeprefix("token=")

    def is_listening(self):
        """Jupyter prints its address first, and opens the port only when its event loop starts."""
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", urlsplit(self.address).port)) == 0


@contextmanager
def relkit_lab(*arguments, command=RELKIT_LAB, cwd=None, environment=None, dark=False):
    """Run `relkit lab` with Jupyter settings of its own, so that the user's are neither read nor changed."""
    with tempfile.TemporaryDirectory() as scratch:
        home = Path(scratch)
        settings = {
            "notebook-extension/tracker": {"windowingMode": "none"},
            "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
            "apputils-extension/themes": {"theme": "JupyterLab Dark" if dark else "JupyterLab Light"},
            "docmanager-extension/plugin": {"autosave": False},
        }
        for name, values in settings.items():
            file = home / "config/lab/user-settings/@jupyterlab" / f"{name}.jupyterlab-settings"
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_text(json.dumps(values), encoding="utf-8")
        private = {
            "JUPYTER_CONFIG_DIR": str(home / "config"),
            "JUPYTER_DATA_DIR": str(home / "data"),
            "JUPYTER_RUNTIME_DIR": str(home / "runtime"),
            "IPYTHONDIR": str(home / "ipython"),
            "DISPLAY": "",
            "WAYLAND_DISPLAY": "",
            "BROWSER": "",
        }
        headless = ["--no-browser"] if sys.platform in ("win32", "darwin") else []
        # Servers that start at the same moment would all find Jupyter's usual port free.
        port = [] if "--port" in arguments else [f"--port={free_port()}"]
        log = home / "log"
        with log.open("wb") as output:
            process = subprocess.Popen(
                [*command, *map(str, arguments), *port, *headless, *QUIET_SERVER],
                cwd=cwd,
                env=os.environ | private | (environment or {}),
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
            )

        def started():
            printed = log.read_text(encoding="utf-8", errors="replace")
            if process.poll() is not None:
                raise RuntimeError(f"relkit lab stopped:\n{printed}")
            address = re.search(r"(http://127\.0\.0\.1:\d+/\S*\?token=\w+)\s", printed)
            server = address and Server(printed, address[1])
            return server if server and server.is_listening() else None

        try:
            yield wait_until(started, "JupyterLab to listen at the address it prints")
        finally:
            process.terminate()
            try:
                process.wait(30)
            except subprocess.TimeoutExpired:
                process.kill()
                process.wait()


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=QUIET_BROWSER)
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def open_notebook(browser, server, name=None, width=1280, height=1000):
    """Open a notebook in a new window; with no name, follow the address that `relkit lab` printed."""
    context = browser.new_context(viewport={"width": width, "height": height})
    context.set_default_timeout(PATIENCE * 1000)
    context.route(re.compile(r"^(?!http://127\.0\.0\.1[:/])"), lambda route: route.abort())
    page = context.new_page()
    try:
        # A workspace of its own, or JupyterLab would reopen the notebooks of earlier windows.
        place = f"{server.origin}/lab/workspaces/{uuid4().hex}/tree/{quote(name or '')}?token={server.token}"
        page.goto(place if name else server.address)
        notebook = Notebook(page)
        notebook.wait_until_ready()
        yield notebook
        page.evaluate("jupyterapp.serviceManager.sessions.shutdownAll()")
    finally:
        context.close()


class Notebook:
    """The notebook in front, and what a student does with it."""

    def __init__(self, page):
        self.page = page
        self.panel = page.locator(PANEL)

    def _ask(self, body, argument=None):
        return self.page.evaluate(
            f"async argument => {{ const panel = jupyterapp.shell.currentWidget; {body} }}", argument
        )

    def wait_until(self, condition, what):
        return wait_until(condition, what, lambda seconds: self.page.wait_for_timeout(1000 * seconds))

    def wait_until_ready(self):
        self.page.wait_for_function(
            """() => {
                const panel = window.jupyterapp?.shell.currentWidget;
                return panel?.context?.isReady && !document.querySelector('#jupyterlab-splash')
                    && panel.sessionContext?.session?.kernel?.connectionStatus === 'connected';
            }"""
        )
        self.evaluate("0")
        self._ask(WATCH_WIDGET_MESSAGES)

    def settle(self):
        """Wait until every slider's move has been answered, and the answer drawn."""
        self.page.wait_for_function("!traffic.unanswered.size && performance.now() - traffic.last > 150")

    def evaluate(self, expression):
        """The kernel's `repr` of a Python expression, once it has run every cell before it."""
        return self._ask(
            """const request = {code: '', silent: true, user_expressions: {value: argument}};
            const reply = await panel.sessionContext.session.kernel.requestExecute(request).done;
            return reply.content.user_expressions?.value?.data?.['text/plain']""",
            expression,
        )

    def command(self, name):
        self.page.evaluate("async name => { await jupyterapp.commands.execute(name) }", name)

    @property
    def name(self):
        return self._ask("return panel.context.path")

    def cells(self):
        """The cells as they stand in the browser, in the form in which they are saved."""
        return self._ask("return panel.content.model.toJSON().cells")

    def run_all(self):
        self.command("notebook:clear-all-cell-outputs")
        self.command("notebook:run-all-cells")
        self.evaluate("0")

    def run_cell(self, index, source):
        """Replace a cell's code and run it; returns the cell's output area."""
        self._ask(
            """panel.content.deselectAll();
            panel.content.activeCellIndex = argument.index;
            panel.content.activeCell.model.sharedModel.setSource(argument.source)""",
            {"index": index, "source": source},
        )
        self.command("notebook:run-cell")
        return self.panel.locator(".jp-Cell").nth(index).locator(".jp-OutputArea").first

    def save(self):
        self._ask("await panel.context.save()")

    def explorers(self):
        """Every live explorer, once all of them have been drawn."""
        expected = sum(
            "application/vnd.jupyter.widget-view+json" in data and "image/png" in data
            for cell in self.cells()
            for data in (output.get("data", {}) for output in cell.get("outputs", ()))
        )
        roots = self.panel.locator(".relkit-explorer")
        drawn = roots.filter(has=self.page.locator("svg[role=img]"))
        self.wait_until(lambda: drawn.count() >= expected, f"{expected} explorers to be drawn")
        return [Explorer(self, root) for root in roots.all()]

    def complaints(self):
        """Errors and warnings from cells, and formulas that MathJax could not set."""
        found = [
            f"cell {number}: {output.get('evalue') or output.get('text')}"
            for number, cell in enumerate(self.cells(), 1)
            for output in cell.get("outputs", ())
            if output["output_type"] == "error" or output.get("name") == "stderr"
        ]
        return found + [f"MathJax: {text}" for text in self.panel.locator("mjx-merror").all_text_contents()]


class Explorer:
    """A live explorer, moved with the keyboard and the mouse."""

    def __init__(self, notebook, root):
        self.notebook, self.root = notebook, root
        self.sliders = root.locator(".noUi-handle").all()

    def shown(self):
        """The picture's SVG, and the key numbers."""
        self.notebook.settle()
        picture = self.root.locator(".relkit-picture").inner_html()
        return picture, self.root.locator(".relkit-numbers").text_content()

    def errors(self):
        return self.root.locator(".relkit-error").all_text_contents()

    def touched(self):
        self.root.page.evaluate("traffic.last = performance.now()")

    def press(self, slider, key):
        slider.press(key)
        self.touched()

    @contextmanager
    def put_back(self, slider):
        """Return a slider to where it was, so that it cannot hide the effect of the next."""
        start = slider.evaluate("handle => handle.closest('.noUi-target').noUiSlider.get(true)")
        yield
        slider.evaluate("(handle, start) => handle.closest('.noUi-target').noUiSlider.set(start)", start)
        self.touched()
        self.notebook.settle()

    def drag_across(self, slider, moves=40):
        """Drag to the left end and then to the right end, waiting for nothing.

        Returns the most moves that were ever waiting for the kernel at once.
        """
        page = self.root.page
        slider.hover()
        track = slider.locator("xpath=ancestor::*[contains(@class, 'noUi-target')]").bounding_box()
        page.evaluate("traffic.most = 0")
        page.mouse.down()
        for x in (track["x"] - 20, track["x"] + track["width"] + 20):
            page.mouse.move(x, track["y"] + track["height"] / 2, steps=moves // 2)
        page.mouse.up()
        self.touched()
        return page.evaluate("traffic.most")


def write_notebook(path, *sources):
    """A notebook of code cells."""
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    cells = [nbformat.v4.new_code_cell(source) for source in sources]
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel}), path)
