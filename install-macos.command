#!/bin/sh
# Double-click to install Lacuna on macOS. If there is no Python, it offers to fetch one.
set -eu
cd "$(dirname "$0")"

if [ "$(uname)" = Darwin ]; then
    data="$HOME/Library/Application Support/Lacuna"
else
    data="${XDG_DATA_HOME:-$HOME/.local/share}/lacuna"
fi

find_python() {
    for python in "$data"/python/cpython-3.*/bin/python3 "$(command -v python3 || true)"; do
        # Without Apple's developer tools, /usr/bin/python3 only offers to install them.
        if [ "$python" = /usr/bin/python3 ] && [ "$(uname)" = Darwin ] && ! xcode-select -p >/dev/null 2>&1; then
            continue
        fi
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 8))' 2>/dev/null; then
            return 0
        fi
    done
    return 1
}

fetch_python() {
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    curl -fsSL https://astral.sh/uv/install.sh -o "$scratch/get-uv.sh" &&
        UV_UNMANAGED_INSTALL="$scratch" sh "$scratch/get-uv.sh" &&
        UV_PYTHON_INSTALL_DIR="$data/python" UV_PYTHON_INSTALL_BIN=0 "$scratch/uv" python install --no-cache 3.13
}

if ! find_python; then
    echo "Lacuna needs Python, and this computer has none."
    printf 'Fetch one (with uv, from astral.sh) into %s? [y/N] ' "$data"
    read -r answer || answer=no
    case "$answer" in
    [yY]*) fetch_python || true ;;
    esac
    if ! find_python; then
        echo "Nothing was installed. Get Python 3.13 from python.org, then open this file again."
        exit 1
    fi
fi
"$python" install.py "$@"
