"""The student's report on the design study, as one web page that prints on one sheet."""

import re
from base64 import b64encode
from dataclasses import dataclass
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib.figure import Figure

from relkit.display.charts.pictures import Picture

FILE = "design-study-report.html"
PARAGRAPH = r"\n\s*\n|\n(?= *(?:[-*]|\d+\.) )"  # an empty line, or an item of a list
MOST_WORDS = 450  # with two pictures, this fills a sheet of A4 or Letter
STYLE = """
@page { margin: 15mm }
body { max-width: 180mm; margin: auto; font: 10.5pt/1.35 sans-serif; color: black; background: white }
h1 { font-size: 15pt; margin: 0 }
p { margin: 0.6em 0; overflow-wrap: anywhere }
figure { display: flex; justify-content: center; align-items: start; margin: 0 }
img { min-width: 0; max-width: 100%; max-height: 70mm; object-fit: contain }
@media screen { body { padding: 1em } }
"""


@dataclass(frozen=True, repr=False)
class Report:
    """A message and, once there is a page, a link to download it and a view of it."""

    message: str
    page: str = ""

    def _repr_html_(self) -> str | None:
        if not self.page:
            return None
        address = f"data:text/html;base64,{b64encode(self.page.encode()).decode()}"
        return (
            f'<p><a download="{FILE}" href="{address}"><b>Download the report.</b></a> '
            f'{escape(self.message)}</p><iframe title="Your report" sandbox srcdoc="{escape(self.page)}" '
            'style="width: 100%; height: 40em; border: 1px solid grey"></iframe>'
        )

    def __repr__(self) -> str:
        return self.message


def _image(picture: Any) -> str:
    if not isinstance(picture, Picture | Figure):
        raise TypeError(
            "each picture must come from rk.plot, rk.chart or rk.draw, or be a matplotlib figure, "
            f"got {type(picture).__name__}."
        )
    figure, alt = (picture.figure(), picture.alt) if isinstance(picture, Picture) else (picture, "A figure")
    png = BytesIO()
    figure.savefig(png, format="png", dpi=200)
    return f'<img alt="{escape(alt)}" src="data:image/png;base64,{b64encode(png.getvalue()).decode()}">'


def _section(title: str, text: str) -> str:
    first, *others = (escape(" ".join(lines.split())) for lines in re.split(PARAGRAPH, text.strip()))
    return "".join(f"<p>{paragraph}</p>" for paragraph in [f"<b>{title}.</b> {first}", *others])


def write_report(byline: str, sections: dict[str, str], pictures: Any) -> Report:
    """Save the page as `FILE`. The texts are plain, and appear as typed. With no text, nothing is saved."""
    for title, text in sections.items():
        if not isinstance(text, str):
            raise TypeError(f"the part '{title}' must be text in quotes, got {type(text).__name__}.")
    pictures = pictures if isinstance(pictures, list | tuple) else [pictures]
    if len(pictures) > 2:
        raise ValueError(f"one page has room for two pictures, got {len(pictures)}.")
    written = {title: text for title, text in sections.items() if text.strip()}
    if not written:
        return Report("The report is still empty. When it has some text, your page appears here.")

    page = (
        '<!DOCTYPE html><html><head><meta charset="utf-8"><meta name="viewport" content="width=device-width">'
        f"<title>Design study</title><style>{STYLE}</style></head><body>"
        f"<h1>Design study: the pump module</h1><p>{escape(byline)}</p>"
        + "".join(_section(title, text) for title, text in written.items())
        + f"<figure>{''.join(map(_image, pictures))}</figure></body></html>"
    )
    try:
        Path(FILE).write_text(page, encoding="utf-8")
        notes = [f"It is saved in this folder as {FILE}."]
    except OSError:
        notes = ["It could not be saved in this folder."]
    notes.append("For a PDF, open it in a browser and print it.")
    if empty := [title for title in sections if title not in written]:
        notes.append(f"Still empty: {', '.join(empty)}.")
    if (words := sum(len(text.split()) for text in written.values())) > MOST_WORDS:
        notes.append(f"It has {words} words, and more than {MOST_WORDS} may not fit on one page.")
    return Report(" ".join(notes), page)
