# Needs only Python 3.11 or later. The environment is made on demand, with uv, or with pip if uv fails.
#   make lab [ARGS="my-folder --port 9999"]   open the course
#   make test [ARGS="-k weibull"]             run every test and every lesson, on all cores
#   make test FULL=1                          the same, with every seed and every lesson in the browser
#   make lessons [ARGS=02]                    run the lessons again and save them
#   make handouts [ARGS=--solutions]          write handouts/
#   make links [ARGS="--ref spring"]          print a Binder link for each lesson
#   make lint, make bench
# VENV=DIR puts the environment elsewhere; PYTHON=python3.12 chooses the Python it is made from.

VENV ?= .venv
PYTHON ?=
ARGS ?=
FULL ?=

# make cannot name a file with a space in it, so a script decides whether the environment is up to date.
environment = sh .ci/environment.sh "$(VENV)" "$(PYTHON)"
python = "$(VENV)/bin/python"

.PHONY: lab test lessons handouts links lint bench
.NOTPARALLEL:

lab:
	@$(environment)
	@$(python) -m relkit lab $(ARGS)

test:
	@$(environment) test
	RELKIT_FULL_TESTS=$(FULL) $(python) -m pytest -n auto --dist loadfile --nbval --nbval-current-env $(ARGS)

lessons:
	@$(environment)
	@$(python) -m relkit.course.delivery.resave $(ARGS)

handouts:
	@$(environment) handouts
	@$(python) -m relkit handouts $(ARGS)

links:
	@$(environment) >&2
	@$(python) -m relkit links $(ARGS)

lint:
	@$(environment) lint
	$(python) -m ruff check
	$(python) -m ruff format --check
	$(python) -m mypy

bench:
	@$(environment) bench
	$(python) tests/benchmarks/mathematics.py
	$(python) tests/benchmarks/fits.py
	$(python) tests/benchmarks/growth.py
	$(python) tests/benchmarks/trees.py
	$(python) tests/benchmarks/lessons.py
	$(python) tests/benchmarks/sliders.py
