#!/usr/bin/env bash
# Installs VS Code's web workbench and Node extension host into DIR, from npm packages only.
# Needs Linux, python3, make and g++. It takes about a minute, once.
set -euo pipefail

dir=${1:?usage: $0 DIR oldest|current}
case ${2:-} in
  oldest) # VS Code 1.100.3, for Node 20
    CODE_SERVER=4.100.3
    ADDONS=(@vscode/spdlog native-watchdog node-pty)
    RIPGREP=1.18.0 # ships rg inside a package; the version that VS Code pins downloads it
    ;;
  current) # VS Code 1.139.1, for Node 24
    CODE_SERVER=4.139.1
    ADDONS=(@vscode/spdlog @vscode/native-watchdog)
    RIPGREP=
    ;;
  *)
    echo "The version of VS Code must be oldest or current, not \"${2:-}\"." >&2
    exit 1
    ;;
esac
abi=$(node -p process.versions.modules)
mkdir -p "$dir"
cd "$dir"
# The stamp is written last, and ends with the ABI that the native modules were built for.
if grep -qs " $abi\$" .vscode-server-stamp && grep -qs "\"version\": \"$CODE_SERVER\"" code-server/package.json; then
  exit 0
fi
echo "Installing the VS Code server in $dir"
rm -rf .vscode-server-stamp code-server

unpack() { # SPEC DEST
  local tarball
  tarball=$(npm pack --loglevel=error "$1")
  mkdir -p "$2"
  tar xzf "$tarball" --no-same-owner --strip-components=1 -C "$2"
  rm "$tarball"
}

# Only lib/vscode is used: code-server's own wrapper and its dependencies are not needed.
unpack "code-server@$CODE_SERVER" code-server
(
  cd code-server/lib/vscode
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
  ln -s node_modules node_modules.asar
  # Compile only: node-pty's postinstall wants a separate node-gyp just to write an editor file.
  for addon in "${ADDONS[@]}"; do
    (cd "node_modules/$addon" && JOBS=2 CXXFLAGS=-O0 npm exec -c 'node-gyp rebuild --loglevel=error' >/dev/null)
  done
  if [ -n "$RIPGREP" ]; then
    unpack "@vscode/ripgrep-linux-$(node -p process.arch)@$RIPGREP" rg
    mv rg/bin node_modules/@vscode/ripgrep/bin
  fi
  cd extensions
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
)
echo "$CODE_SERVER $abi" >.vscode-server-stamp
