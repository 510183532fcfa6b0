"""The server extension, under the name that Jupyter's configuration files hold."""

from relkit.course.delivery.server import load as _load_jupyter_server_extension  # noqa: F401


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]
