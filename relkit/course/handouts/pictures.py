"""Pictures, brought into the page itself."""

import base64
import io
import re
from collections.abc import Mapping
from pathlib import Path
from urllib.parse import unquote, unquote_to_bytes

from bs4 import Tag
from PIL import Image

from relkit.course.handouts.markup import element
from relkit.course.lessons import CourseError

SVG = "image/svg+xml"
TYPES = ("image/png", SVG, "image/jpeg", "image/gif", "image/webp")
TEXT_WIDTH = 740  # in screen pixels, at which a picture's lettering is a little smaller than the page's


def picture(bundle: Mapping[str, str], metadata: Mapping) -> Tag:
    """The picture in a cell's output."""
    kind = next(kind for kind in TYPES if kind in bundle)
    details = {**metadata, **metadata.get(kind, {})}
    attributes = {name: str(details[name]) for name in ("alt", "width") if name in details}
    return element("img", src=_address(kind, _content(bundle)), **attributes)


def embed(image: Tag, folder: Path, attachments: Mapping[str, Mapping[str, str]]) -> None:
    """Give an `<img>` its content as a data address, and a width in pixels."""
    source = str(image.get("src", ""))
    name = "in the cell" if source.startswith("data:") else unquote(source)
    try:
        if source.startswith("data:"):
            content = content_of(image)
        elif source.startswith("attachment:"):
            content = _content(attachments[name.removeprefix("attachment:")])
        else:
            content = (folder / unquote(re.split("[?#]", source)[0])).read_bytes()
    except (OSError, KeyError, StopIteration, ValueError):
        raise CourseError(f"the picture {name} is missing; put it there, or correct its name") from None

    width = None
    if re.match(rb"\s*(\xef\xbb\xbf)?<", content) and b"<svg" in content:
        kind = SVG
    else:
        try:
            kind, content, width = _raster(content)
        except (OSError, ValueError, Image.DecompressionBombError):
            raise CourseError(f"the picture {name} cannot be read; save it as PNG, JPEG or SVG") from None
    if asked := re.fullmatch(r"(\d+(?:\.\d+)?)(px|%)?", str(image.attrs.pop("width", ""))):
        width = round(float(asked[1]) * (TEXT_WIDTH / 100 if asked[2] == "%" else 1))
    image["src"], image["alt"] = _address(kind, content), image.get("alt") or ""
    if width:
        image["width"] = str(width)


def content_of(image: Tag) -> bytes:
    """The bytes in a data address."""
    header, _, data = str(image["src"]).partition(",")
    return base64.b64decode(unquote(data)) if header.endswith(";base64") else unquote_to_bytes(data)


def _raster(content: bytes) -> tuple[str, bytes, int]:
    with Image.open(io.BytesIO(content)) as image:
        image.load()
        if image.format in ("PNG", "JPEG"):
            return Image.MIME[image.format], content, image.width
        converted = io.BytesIO()
        image.convert("RGBA").save(converted, "PNG")
        return "image/png", converted.getvalue(), image.width


def _content(bundle: Mapping[str, str]) -> bytes:
    data = next(bundle[kind] for kind in (*TYPES, *bundle) if kind in bundle)
    return data.encode("utf-8") if data.lstrip().startswith("<") else base64.b64decode(data)


def _address(kind: str, content: bytes) -> str:
    return f"data:{kind};base64,{base64.b64encode(content).decode('ascii')}"
