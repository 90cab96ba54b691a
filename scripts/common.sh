# Shared by the scripts in this folder. Everything here reports on standard error.
set -euo pipefail
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# install_packages GROUP...: installs what is missing from those groups of scripts/packages.
install_packages() {
  local wanted=() missing=() group package as_root=()
  for group in "$@"; do
    read -ra wanted <<<"${wanted[*]} $(sed -n "s/^$group: //p" "$root/scripts/packages" | tr '\n' ' ')"
  done
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian, so nothing is installed. You need the equivalents of: ${wanted[*]}" >&2
    return
  fi
  for package in "${wanted[@]}"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    if ! command -v sudo >/dev/null; then
      echo "Packages are missing and there is no sudo. As root, run: apt-get install ${missing[*]}" >&2
      exit 1
    fi
    as_root=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${as_root[@]}" apt-get update -qq >&2
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}" >&2
}

# With paths taken from the root, ccache serves a second clone, a switch of branches and a change of flags and back.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$root}

# configure [-DOPTION...]: sets up build/. CRAMER_CMAKE_FLAGS adds options of your own.
configure() {
  local generator=() extra=()
  [[ -f $root/build/CMakeCache.txt ]] || generator=(-G Ninja)
  read -ra extra <<<"${CRAMER_CMAKE_FLAGS:-}"
  if command -v ccache >/dev/null; then extra+=(-DCMAKE_CXX_COMPILER_LAUNCHER=ccache); fi
  cmake -S "$root" -B "$root/build" "${generator[@]}" --log-level=WARNING "$@" "${extra[@]}" >/dev/null
}

# python_tools [NAME FILE...]: makes build/NAME, an environment with these requirements. By default, the tools.
python_tools() {
  local venv=$root/build/${1:-venv} lists=("${@:2}")
  ((${#lists[@]} > 0)) || lists=("$root/scripts/requirements.txt")
  install_packages python
  cat "${lists[@]}" | cmp -s - "$venv/requirements.txt" && return
  /usr/bin/python3 -m venv "$venv"
  "$venv/bin/pip" install -q "${lists[@]/#/-r}" >&2
  cat "${lists[@]}" >"$venv/requirements.txt"
}
with_python=(-DCRAMER_PYTHON=ON "-DPython_EXECUTABLE=$root/build/venv/bin/python")

# build TARGET...
build() {
  cmake --build "$root/build" --parallel "$(nproc)" --target "$@" >&2
}
