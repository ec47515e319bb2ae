#!/usr/bin/env bash
# Installs VS Code's web workbench and Node extension host into DIR, from npm packages only.
# Needs Linux, Node 20, python3, make and g++. It takes about a minute and 310 MB, once.
set -euo pipefail
CODE_SERVER=4.100.3 # VS Code 1.100.3; later code-server releases ask for Node 22 or 24
RIPGREP=1.18.0      # ships rg inside a package; the version that VS Code pins downloads it

dir=${1:?usage: $0 DIR}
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
  for addon in @vscode/spdlog native-watchdog node-pty; do
    (cd "node_modules/$addon" && JOBS=2 CXXFLAGS=-O0 npm exec -c 'node-gyp rebuild --loglevel=error' >/dev/null)
  done
  unpack "@vscode/ripgrep-linux-$(node -p process.arch)@$RIPGREP" rg
  mv rg/bin node_modules/@vscode/ripgrep/bin
  cd extensions
  npm install --omit=dev --ignore-scripts --no-audit --no-fund
)
echo "$CODE_SERVER $abi" >.vscode-server-stamp
