# shellcheck shell=bash
# Python packages, in a virtual environment under target/, so that the system's stay as they are.
# Needs common.sh and packages.sh.

# require_python_packages NAME...
# Installs those that are missing, and sets $python to the environment's interpreter.
require_python_packages() {
    # shellcheck disable=SC2154 # common.sh sets it.
    local environment=$project_root/target/python
    python=$environment/bin/python
    if ! "$python" -c 'import pip' 2>/dev/null; then
        require_packages python3-venv
        python3 -m venv --clear "$environment" || die "could not create $environment"
    fi
    "$python" -c 'import importlib.metadata, sys
for name in sys.argv[1:]: importlib.metadata.version(name)' "$@" 2>/dev/null && return
    say "installing $* in $environment"
    "$python" -m pip install --quiet --disable-pip-version-check "$@" >&2 ||
        die "could not install $*"
}
