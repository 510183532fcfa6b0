"""`relkit lab`: copy the course to a working folder or update it, and start JupyterLab there."""

import os
import sys
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from relkit.course.delivery.updates import News, update_folder
from relkit.course.lessons import CourseError, course_folder, shipped_lessons
from relkit.course.saving import before_save

DEFAULT_FOLDER = "relkit-course"


def copy_course(folder: Path) -> list[Path]:
    """Bring the folder up to date, and return the files that it lacked. No work is overwritten."""
    return _update(folder).copied


def _update(folder: Path) -> News:
    if folder.exists() and not folder.is_dir():
        raise CourseError(f"{folder} is a file; give a folder to work in, new or existing.")
    try:
        return update_folder(course_folder(), folder)
    except OSError as error:
        cause = error.strerror or "another `relkit lab` is updating it"
        if _has_lessons(folder):
            return News(remarks=[f"It cannot be updated ({cause})."])
        raise CourseError(
            f"The course cannot be copied to {folder} ({cause}); give a folder you can write to."
        ) from None


def _has_lessons(folder: Path) -> bool:
    return any(os.path.exists(folder / lesson.name) for lesson in shipped_lessons())


def split_arguments(arguments: Sequence[str]) -> tuple[str, list[str]]:
    """Tell FOLDER from JupyterLab's options, whose values may be separate words, as in `--port 9999`."""
    from jupyter_server.serverapp import flags
    from jupyterlab.labapp import LabApp

    switches = {"help-all", "version"}
    for names in (*flags, *LabApp.flags):
        switches.update([names] if isinstance(names, str) else names)
    folders, options = [], []
    wants_value = False
    for word in arguments:
        if word.startswith("-"):
            options.append(word)
            wants_value = "=" not in word and word.lstrip("-") not in switches
        elif wants_value:
            options.append(word)
            wants_value = False
        else:
            folders.append(word)
    if len(folders) > 1:
        raise CourseError(
            f"Give one folder, not {len(folders)} ({', '.join(folders)}); quote a name that has spaces."
        )
    if _given(options, "notebook-dir", "ServerApp.root_dir", "ServerApp.notebook_dir"):
        raise CourseError("Give the folder to work in as `relkit lab FOLDER`, not as an option.")
    return (folders[0] if folders else DEFAULT_FOLDER), options


def _given(options: Sequence[str], *names: str) -> bool:
    return any(word.startswith("-") and word.lstrip("-").partition("=")[0] in names for word in options)


def server_arguments(folder: Path, options: Sequence[str]) -> list[str]:
    """JupyterLab's command line: the course's settings, except those that the user's options replace."""
    first = quote(shipped_lessons()[0].name)
    # Each setting, with its value and the other spellings that Jupyter accepts for it.
    settings: dict[str, tuple[object, ...]] = {
        "ServerApp.root_dir": (folder,),
        "ServerApp.ip": ("127.0.0.1", "ip", "sock", "ServerApp.sock"),
        "ServerApp.allow_root": (True, "allow-root"),
        "ServerApp.kernel_spec_manager_class": ("relkit.course.kernel.CourseKernels",),
        "LabApp.default_url": (f"/lab/tree/{first}", "ServerApp.default_url"),
    }
    if not _has_screen():
        settings["ServerApp.open_browser"] = (False, "no-browser", "browser", "LabApp.open_browser")
    return [
        f"--{name}={value}"
        for name, (value, *aliases) in settings.items()
        if not _given(options, name, *map(str, aliases))
    ] + list(options)


def _has_screen() -> bool:
    """Without one, Python would hand the terminal to a text browser and hide the address."""
    if sys.platform in ("win32", "darwin"):
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER"))


def prepare(folder: Path) -> str:
    """Make or update the working copy, and say what was done."""
    is_new = not _has_lessons(folder)
    news = _update(folder)
    if is_new:
        lines = [f"Copied the course to {folder}. Your work is saved there."]
    else:
        lines = [f"Your copy of the course is in {folder}."]
        for label, paths in (("Added", news.copied), ("Updated, as you had not changed them", news.replaced)):
            if paths:
                lines.append(f"{label}: {', '.join(path.as_posix() for path in paths)}.")
    return "\n".join(lines + news.remarks)


def lab(arguments: Sequence[str]) -> None:
    """Run JupyterLab on the working copy until it is stopped."""
    from jupyterlab.labapp import LabApp

    name, options = split_arguments(arguments)
    if _given(options, "help-all", "version"):
        LabApp.launch_instance(options)
        return
    folder = Path(name).expanduser().resolve()
    print(
        prepare(folder),
        "For a fresh copy of a lesson, rename or delete yours and run this command again.",
        "Starting JupyterLab. If no browser opens, use the address printed below. Ctrl-C stops it.\n",
        sep="\n",
        flush=True,
    )

    # As if the environment were activated, so that `python` and `pip` in Lab's terminal are this one's.
    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ.get("PATH", "")])
    server = LabApp.initialize_server(argv=server_arguments(folder, options))
    server.contents_manager.register_pre_save_hook(before_save)
    server.start()
