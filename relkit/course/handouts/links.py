"""`relkit links`: a link for each lesson that opens it on Binder or on a JupyterHub."""

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote, unquote, urlencode, urlsplit

from relkit.course.lessons import CourseError, notebooks_in, shipped_lessons, title_of

BINDER = "https://mybinder.org"
FOLDER = "notebooks"


@dataclass(frozen=True)
class Repository:
    """A public address. It has no field for a user name, password or token, so it can print none."""

    scheme: str
    host: str
    path: str

    @property
    def url(self) -> str:
        return f"{self.scheme}://{self.host}/{quote(self.path, safe='/~')}"


def parse_repository(url: str) -> Repository:
    """The web address of a repository, from its https or ssh one.

    >>> parse_repository("git@example.org:group/course.git").url
    'https://example.org/group/course.git'
    """
    # The address is never quoted back, since it may hold a password.
    refusal = CourseError(
        "That is not a repository's public address; give one like https://HOST/OWNER/NAME "
        "or git@HOST:OWNER/NAME.git."
    )
    url = url.strip().removeprefix("git+")
    if "://" not in url:
        if short := re.fullmatch(r"(?:[^/]*@)?([\w.-]{2,}):/?([^\\@]+)", url):
            url = f"ssh://{short[1]}/{short[2]}"
        elif re.match(r"[\w-]+(\.[\w-]+)+/", url):
            url = f"https://{url}"
    try:
        parts = urlsplit(url)
        host, port = parts.hostname or "", parts.port
    except ValueError:
        raise refusal from None
    path = unquote(parts.path).strip("/")
    if parts.scheme not in ("https", "http", "ssh", "git") or not re.fullmatch(r"[\w.-]+", host):
        raise refusal
    if not path or "@" in parts.path + parts.query + parts.fragment:
        raise refusal  # with an @ so late, what looks like the host is the start of a password

    host = re.sub(r"^(?:www|ssh|altssh)\.(?=git(?:hub|lab)\.com$)", "", host)
    if "/-/" in path or (host == "github.com" and path.count("/") > 1):
        raise CourseError("That is a page inside a repository; give the repository, and a branch with --ref.")
    if host in ("github.com", "gitlab.com"):
        if "/" not in path:
            raise refusal
        return Repository("https", host, path.removesuffix(".git"))
    if parts.scheme in ("http", "https"):
        return Repository(parts.scheme, f"{host}:{port}" if port else host, path)
    return Repository("https", host, path)  # an ssh port says nothing about the web's


def check_ref(ref: str | None) -> None:
    if ref is not None and (not ref or re.search(r"[\s~^:?*\[\\]|\.\.", ref)):
        raise CourseError(f"--ref must name a branch, tag or commit, got {ref!r}.")


def binder_link(repository: Repository, ref: str | None, lesson: str) -> str:
    if repository.host == "github.com":
        provider = f"gh/{quote(repository.path)}"
    elif repository.host == "gitlab.com":
        provider = f"gl/{quote(repository.path, safe='')}"
    else:
        provider = f"git/{quote(repository.url, safe='')}"
    query = urlencode({"urlpath": f"lab/tree/{FOLDER}/{quote(lesson)}"})
    return f"{BINDER}/v2/{provider}/{quote(ref or 'HEAD', safe='')}?{query}"


def hub_link(hub: str, repository: Repository, ref: str | None, lesson: str) -> str:
    name = repository.url.rpartition("/")[2]  # the folder that nbgitpuller clones to, unless told another
    clone = unquote(name).removesuffix(".git")
    query = {"repo": repository.url, "urlpath": f"lab/tree/{quote(clone)}/{FOLDER}/{quote(lesson)}"}
    if clone != name:
        query["targetPath"] = clone
    if ref and ref != "HEAD":
        query["branch"] = ref
    return f"{_hub_root(hub)}/hub/user-redirect/git-pull?{urlencode(query)}"


def _hub_root(hub: str) -> str:
    """The hub's own address, even from one copied out of the browser after logging in."""
    parts = re.fullmatch(r"(https?://)?(?:[^/]*@)?([\w.-]+(?::\d+)?)(/[^\s?#@]*)?([?#].*)?", hub.strip())
    if not parts:
        raise CourseError("--hub must be a JupyterHub's web address, such as https://hub.example.edu.")
    prefix = re.sub(r"/(hub|user|user-redirect)(/.*)?$", "", parts[3] or "").rstrip("/")
    return f"{parts[1] or 'https://'}{parts[2]}{prefix}"


def _require_branch(repository: Repository, ref: str) -> None:
    """nbgitpuller clones a tag, but fails on the second click, when it looks for `origin/TAG`."""
    remote = _git("ls-remote", "--heads", "--tags", repository.url).split()
    known = remote or _git("show-ref").replace("refs/remotes/origin/", "refs/heads/").split()
    if f"refs/tags/{ref}" in known:  # even beside a branch of that name
        problem = "is a tag"
    elif f"refs/heads/{ref}" in known:
        return
    elif re.fullmatch("[0-9a-f]{7,64}", ref, re.I):
        problem = "looks like a commit"
    elif remote:
        problem = "is not a branch of that repository (has it been pushed?)"
    elif re.fullmatch(r"v\d+|v?\d+(\.\d+)+\S*|(refs|tags|origin)/.*", ref):
        problem = "does not look like a branch"
    else:
        return
    raise CourseError(f"A hub link works twice only for a branch, not a commit or tag; {ref!r} {problem}.")


def _git(*arguments: str) -> str:
    """What git prints; nothing if it fails or is not installed."""
    unattended = os.environ | {"GIT_TERMINAL_PROMPT": "0"}
    try:
        done = subprocess.run(
            ["git", *arguments], capture_output=True, check=True, env=unattended, timeout=15
        )
    except (OSError, subprocess.SubprocessError):
        return ""
    return done.stdout.decode("utf-8", "surrogateescape").strip()


def links_table(url: str | None, ref: str | None, hub: str | None) -> str:
    """A Markdown table of the lessons of the clone that we are in, or else of the shipped ones."""
    if url is None and not (url := _git("remote", "get-url", "origin")):
        raise CourseError("There is no origin remote here; give the repository, as in `relkit links URL`.")
    check_ref(ref)
    repository = parse_repository(url)
    if hub is not None:
        _hub_root(hub)
        if ref and ref != "HEAD":
            _require_branch(repository, ref)
    root = Path(_git("rev-parse", "--show-toplevel") or ".")
    in_clone = (root / "relkit").is_dir() and notebooks_in(root / FOLDER)
    rows = ["| Lesson | Link |", "|---|---|"]
    for lesson in in_clone or shipped_lessons():
        title = title_of(lesson).replace("|", r"\|")
        if hub is None:
            rows.append(f"| {title} | [Open on Binder]({binder_link(repository, ref, lesson.name)}) |")
        else:
            rows.append(f"| {title} | [Open on the hub]({hub_link(hub, repository, ref, lesson.name)}) |")
    return "\n".join(rows)
