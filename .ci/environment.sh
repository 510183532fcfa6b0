#!/bin/sh
# environment.sh VENV PYTHON [EXTRA...]
# Makes the virtual environment if it is missing, and installs this checkout and the extras in it.
# It does nothing, and needs no network, when that was done before and pyproject.toml has not changed.
set -eu
venv=$1 chosen=$2
shift 2

recent() { "$1" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; }
fail() { printf '%s\n' "$1" >&2; exit 1; }

has_uv() { command -v uv >/dev/null; }
pip_install() { "$venv/bin/python" -m pip install --quiet --disable-pip-version-check "$@"; }

# uv is so much faster than pip that it pays to install it first. Unlike pip, it must be told
# to trust the system's certificates, and to take no pre-release.
uv_install() {
    uv=$(command -v uv) || uv=$venv/bin/uv
    [ -x "$uv" ] || pip_install --only-binary uv uv || return
    UV_SYSTEM_CERTS=${UV_SYSTEM_CERTS:-1} "$uv" --quiet pip install --prerelease disallow --python "$venv/bin/python" "$@"
}

if ! { recent "$venv/bin/python" && { has_uv || [ -e "$venv/bin/pip" ]; }; }; then
    python=$chosen
    if [ -z "$python" ]; then
        python=python3
        for candidate in python3 python python3.14 python3.13 python3.12 python3.11; do
            if recent "$candidate"; then python=$candidate; break; fi
        done
    fi
    if ! recent "$python"; then
        found=$("$python" --version 2>&1) || found="not installed"
        fail "The course needs Python 3.11 or later, and $python is $found; install a newer one, or name it as in: make lab PYTHON=python3.12"
    fi
    echo "Making an environment in $venv"
    rm -f "$venv"/installed-*
    "$python" -m venv $(has_uv && echo --without-pip) "$venv" ||
        fail "$python could not make an environment in $venv; on Debian or Ubuntu, install the python3-venv package."
fi

# The checkout's path is part of the stamp, since an editable install breaks when the checkout moves.
stamp=$({ pwd; cat pyproject.toml; } | cksum)
for extra in course "$@"; do
    if [ "$(cat "$venv/installed-$extra" 2>/dev/null)" != "$stamp" ]; then
        extras=$(IFS=,; echo "$*")
        echo "Installing the course in $venv"
        if ! uv_install --editable ".${extras:+[$extras]}"; then
            echo "That failed with uv. Trying again with pip, which can take a few minutes"
            [ -e "$venv/bin/pip" ] || "$venv/bin/python" -m ensurepip --default-pip >/dev/null
            pip_install --editable ".${extras:+[$extras]}"
        fi
        for installed in course "$@"; do echo "$stamp" >"$venv/installed-$installed"; done
        break
    fi
done
