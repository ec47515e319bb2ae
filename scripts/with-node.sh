#!/usr/bin/env bash
# Runs a command with another version of Node: scripts/with-node.sh 24 npm test
set -euo pipefail
version=${1:?usage: $0 VERSION COMMAND...}
shift

if [[ $(node --version). != v$version.* ]]; then
  folder=$(bash "$(dirname "$0")/conda-package.sh" "nodejs=$version")
  # The last two let node-gyp compile against this Node's headers, and those of the libraries that it shares.
  export PATH=$folder/bin:$PATH npm_config_nodedir=$folder CPATH=$folder/include
fi
exec "$@"
