"""check_quiz.py JSON: the whole bank, as gift-pegjs read it, against answers worked out from its own text."""

import html
import json
import re
import sys
from collections import defaultdict
from pathlib import Path

from lessons.routes import numbers_in_text
from lessons.shipped import ROUTES

import relkit as rk
from relkit.course.exercises import Choice, Quantity
from relkit.course.lessons import shipped_lessons, sources_in

POINTS_AWAY = re.compile(
    r"(?i)\b(the|this) (lesson|explorer|notebook|brief)\b|\blesson \d|\.hint\(|new(\\n| )cell"
)


def as_markdown(page):
    """Enough of the way back for the routes to find their numbers."""
    for pattern, mark in [(r"\\[\[\]]", "$$"), (r"\\[()]", "$"), ("</?strong>", "**"), ("</?em>", "*")]:
        page = re.sub(pattern, mark, page)
    page = re.sub(r"<t[dh][^>]*>", "| ", page).replace("</tr>", "|").replace("<blockquote>", "> ")
    return html.unescape(re.sub(r"</?code>", "`", re.sub(r"</?(?!code)\w+[^>]*>", "", page)))


def marked(entry, value):
    """The first choice that takes the value, which is the one that Moodle marks by."""
    return next((c for c in entry["choices"] if abs(value - c["text"]["number"]) <= c["text"]["range"]), None)


code = {path.name[:2]: "".join(sources_in(path, "code")) for path in shipped_lessons()}
problems = {name: rk.exercise(name)._problem for name in rk.exercise_names()}
questions, variants, category = set(), defaultdict(set), ""
for entry in json.loads(Path(sys.argv[1]).read_bytes()):
    if entry["type"] == "Category":
        category = entry["title"]
        continue
    name = entry["title"].split()[0]
    assert f'"{name}"' in code[category.removeprefix("relkit/")[:2]], (name, category)
    assert all(choice["feedback"]["text"] for choice in entry["choices"]), name
    assert not (found := POINTS_AWAY.search(json.dumps(entry))), (name, found[0])
    if entry["type"] == "MC" and name in problems:
        right = [as_markdown(c["text"]["text"]).strip() for c in entry["choices"] if c["isCorrect"]]
        assert right == [ROUTES[name](*numbers_in_text(name, as_markdown(entry["stem"]["text"])))], name
        variants[name].add(entry["stem"]["text"])
        continue
    if entry["type"] == "MC":
        asked = rk.question(name)
        right = [letter == asked.answer for letter in "abcde"[: len(asked.options)]]
        assert [choice["isCorrect"] for choice in entry["choices"]] == right, name
        questions.add(name)
        continue
    assert entry["type"] == "Numerical" and entry["globalFeedback"]["text"], name
    answer = ROUTES[name](*numbers_in_text(name, as_markdown(entry["stem"]["text"])))
    assert marked(entry, answer)["weight"] == 100, entry["title"]
    assert "plain number" in entry["stem"]["text"], name
    for choice in entry["choices"][1:]:
        is_approximation = "own method gives" in choice["feedback"]["text"]
        assert choice["weight"] == 100 * is_approximation, entry["title"]
        assert marked(entry, choice["text"]["number"])["weight"] == choice["weight"], entry["title"]
    assert len(entry["choices"]) >= 3 and entry["choices"][0]["text"]["range"] <= 0.01 * abs(answer), name
    variants[name].add(entry["stem"]["text"])

assert questions == set(rk.question_names())
numeric = [
    name
    for name, problem in problems.items()
    if isinstance(problem, Quantity | Choice) and not problem.needs_notebook
]
assert {name: len(stems) for name, stems in variants.items()} == dict.fromkeys(numeric, 10)
print(f"{len(questions)} questions, and 10 variants of each of {len(numeric)} exercises")
