# shellcheck shell=bash
# What the scripts of both packages begin with. Maven runs them in packages/target, and sets the variables in capitals.
set -euo pipefail
umask 022
export LC_ALL=C TZ=UTC

fail() {
  echo "packages: $1" >&2
  exit 1
}

# Unpacks the archive as the folder $1.
unpack() {
  [ "$QUICK" = false ] || fail '-Dquick builds no archive, so it cannot be used with -Prelease'
  mkdir -p "$1"
  tar -xzf "$ARCHIVE" -C "$1" --strip-components=1 --no-same-owner
  rm "$1/bin/masa.cmd"
  [ -s "$1/THIRD-PARTY-NOTICES.txt" ] && [ -s "$1/sbom.cdx.json" ] || fail "$ARCHIVE lacks its notices or its SBOM"
}
