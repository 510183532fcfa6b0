"""The `relkit` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from relkit.course.delivery.lab import DEFAULT_FOLDER, lab
from relkit.course.lessons import CourseError
from relkit.course.version import version


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="relkit", description="A course in reliability engineering.")
    parser.add_argument("--version", action="store_true", help="print the version of the course")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")

    command = commands.add_parser(
        "lab",
        help="open the course in JupyterLab",
        usage="relkit lab [FOLDER] [JupyterLab's options]",
        description="Copy the course to a working folder and open it in JupyterLab. Missing files are "
        "restored, and those that you have not changed are updated. One that you have changed is left alone, "
        "and a new edition is put beside it.",
        epilog="Other options, such as --port 9999 or --no-browser, go to JupyterLab; --help-all lists them.",
    )
    command.add_argument("FOLDER", nargs="?", help=f"where your work is kept (default: {DEFAULT_FOLDER})")

    command = commands.add_parser(
        "handouts",
        help="make PDF handouts and a web course, slides, or an exam",
        description="Run lessons afresh, and write a PDF and a web page for each, "
        "index.html, a PDF book of them all, and a formula sheet.",
    )
    command.add_argument(
        "lessons",
        nargs="*",
        metavar="LESSON",
        help="a shipped lesson's number or name, or your own notebook or folder (default: the whole course)",
    )
    command.add_argument(
        "--out", type=Path, default=Path("handouts"), metavar="DIR", help="where to write (default: handouts)"
    )
    command.add_argument("--solutions", action="store_true", help="add each exercise's worked solution")
    command.add_argument("--seed", help="a whole number or a name, which gives the exercises new numbers")
    command.add_argument("--slides", action="store_true", help="write only a deck of slides for each lesson")
    command.add_argument(
        "--exam", action="store_true", help="write only an exam paper; needs a secret --seed"
    )
    command.add_argument("--no-code", action="store_true", help="keep only prose, mathematics and results")
    command.add_argument("--repo", metavar="URL", help="link each page to this repository's lesson on Binder")
    command.add_argument("--ref", help="its branch, tag or commit (default: the repository's default branch)")

    command = commands.add_parser(
        "quiz",
        help="write a question bank for Moodle",
        description="Write the lessons' questions, and variants of their numeric exercises, "
        "in Moodle's GIFT format.",
    )
    command.add_argument(
        "lessons", nargs="*", metavar="LESSON", help="a number, a name or a notebook (default: all)"
    )
    command.add_argument("--out", type=Path, required=True, metavar="FILE", help="such as bank.gift")
    command.add_argument("--seed", help="a secret word that decides the variants (default: a random one)")
    command.add_argument(
        "--variants", type=int, default=10, metavar="N", help="of each exercise (default: 10)"
    )

    command = commands.add_parser(
        "report",
        help="show what a class got wrong",
        description="Read the progress records that students hand in. Print how many got each item right "
        "at the first try, and the commonest mistakes.",
    )
    command.add_argument("folder", type=Path, metavar="FOLDER", help="a folder of records, or a zip file")

    command = commands.add_parser(
        "links",
        help="print links that open each lesson online",
        description="Print a Markdown table of Binder links, one for each lesson.",
    )
    command.add_argument(
        "url", nargs="?", metavar="URL", help="the repository, https or ssh (default: the origin remote)"
    )
    command.add_argument("--ref", help="a branch, tag or commit (default: the repository's default branch)")
    command.add_argument("--hub", metavar="URL", help="print nbgitpuller links for this JupyterHub instead")
    return parser


def _run(arguments: list[str]) -> None:
    if arguments[:1] == ["lab"] and not {"-h", "--help"} & set(arguments):
        lab(arguments[1:])  # argparse would take the 9999 of `--port 9999` for FOLDER
        return
    parser = _parser()
    given = parser.parse_args(arguments)
    if given.version:
        print(f"relkit {version()}")
    elif given.command == "handouts":
        from relkit.course.exercises.interface import read_seed
        from relkit.course.handouts import Edition, make_handouts

        seed = None if given.seed is None else read_seed(given.seed)
        edition = Edition(given.solutions, seed, code=not given.no_code, slides=given.slides, exam=given.exam)
        written = make_handouts(given.lessons, given.out, edition, given.repo, given.ref)
        names = [path.relative_to(given.out.expanduser()) for path in written]
        print(f"Wrote {len(names)} file{'s' * (len(names) > 1)} to {given.out}:", *names, sep="\n  ")
    elif given.command == "quiz":
        from relkit.course.handouts.quiz import write_quiz

        print(write_quiz(given.lessons, given.out, given.seed, given.variants))
    elif given.command == "report":
        from relkit.course.handouts.report import class_report

        report, skipped = class_report(given.folder.expanduser())
        print(report, flush=True)
        sys.stderr.writelines(f"{line}\n" for line in skipped)
    elif given.command == "links":
        from relkit.course.handouts.links import links_table

        print(links_table(given.url, given.ref, given.hub))
    else:
        parser.print_help()


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Titles and paths need more than ASCII, whatever the locale says.
            stream.reconfigure(encoding="utf-8", errors="surrogateescape")
    try:
        _run(list(sys.argv[1:] if arguments is None else arguments))
    except CourseError as error:
        print(f"relkit: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0
