#!/usr/bin/env bash
# Installs a package from conda-forge into the user's cache, once, and prints its folder.
set -euo pipefail
package=${1:?usage: $0 PACKAGE=VERSION [PLATFORM]}
platform=${2:-}
folder=${XDG_CACHE_HOME:-$HOME/.cache}/lm3s-sim/${package/=/-}${platform:+-$platform}

if [ ! -e "$folder/.installed" ]; then
  if ! command -v micromamba >/dev/null; then
    echo "Installing $package needs micromamba on the PATH." >&2
    exit 1
  fi
  rm -rf "$folder"
  micromamba create --quiet --yes --prefix "$folder" --override-channels --channel conda-forge \
    ${platform:+--platform "$platform"} "$package" >&2
  touch "$folder/.installed"
fi
echo "$folder"
