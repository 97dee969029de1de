#!/usr/bin/env bash
# Usage: install-editor.sh DIR EDITOR_VERSION NODE_VERSION
# Installs a real VS Code (the npm package code-server) as DIR/bin/code-server, with conda-forge's Node.
set -euo pipefail

[ $# -eq 3 ] || { echo "usage: $0 DIR EDITOR_VERSION NODE_VERSION" >&2; exit 2; }
mkdir -p "$1"
dir=$(cd "$1" && pwd)
editor_version=$2
node_version=$3
stamp=$dir/.editor-setup
wanted="code-server $editor_version, nodejs $node_version"

if [ "$(cat "$stamp" 2>/dev/null)" = "$wanted" ]; then
  exit 0
fi
# Below, folders in DIR are replaced: accept only an empty DIR or one this script started on.
if [ ! -e "$stamp" ] && [ -n "$(ls -A "$dir")" ]; then
  echo "$dir is not empty and was not made by this script" >&2
  exit 2
fi
if ! command -v micromamba >/dev/null; then
  echo "The editor needs Node $node_version, which comes from conda-forge. Install micromamba, then try again." >&2
  exit 1
fi
echo unfinished >"$stamp"
echo "Installing $wanted into $dir"
bash "$(dirname "$0")/install-system-packages.sh" python3 make g++

rm -rf "${dir:?}/node" "${dir:?}/code-server"
micromamba create --yes --quiet --prefix "$dir/node" --override-channels --channel conda-forge "nodejs=$node_version"

tarball=$(cd "$dir" && npm pack --silent "code-server@$editor_version")
mkdir "$dir/code-server"
tar -xzf "$dir/$tarball" -C "$dir/code-server" --strip-components=1 --no-same-owner
rm "$dir/$tarball"

# The packages' own install scripts are skipped: they compile addons no test needs.
vscode=$dir/code-server/lib/vscode
for part in "$dir/code-server" "$vscode"; do
  (cd "$part" && npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error)
done

compile() { # compile FOLDER COMMAND, against the headers of the editor's Node
  [ -d "$1" ] || return 0
  # This build of Node keeps libuv's headers outside its own.
  local settings=("npm_config_nodedir=$dir/node" "CPLUS_INCLUDE_PATH=$dir/node/include" CXXFLAGS=-O0)
  (cd "$1" && env "${settings[@]}" npm exec --offline --loglevel=error -c "$2" >/dev/null)
}
# spdlog writes the logs; the watchdog (unscoped in older editors) ends an orphaned extension host.
for addon in @vscode/spdlog @vscode/native-watchdog native-watchdog; do
  compile "$vscode/node_modules/$addon" 'node-gyp rebuild --loglevel=error'
done
# Older editors ship no argon2 binary and do not start without one.
argon2=$dir/code-server/node_modules/argon2
[ -d "$argon2/prebuilds" ] || compile "$argon2" 'node-pre-gyp rebuild --build-from-source --loglevel=error'

mkdir -p "$dir/bin"
cat >"$dir/bin/code-server" <<'LAUNCHER'
#!/bin/sh
root=$(cd "$(dirname "$0")/.." && pwd)
export EXTENSIONS_GALLERY='{}' # no marketplace
exec "$root/node/bin/node" "$root/code-server/out/node/entry.js" "$@"
LAUNCHER
chmod +x "$dir/bin/code-server"

XDG_CONFIG_HOME=$dir/check XDG_DATA_HOME=$dir/check "$dir/bin/code-server" --version | tail -n 1
rm -rf "$dir/check"
echo "$wanted" >"$stamp"
