#!/bin/sh
# Runs the Maven that .mvn/wrapper/maven-wrapper.properties names, and downloads it the first time.
# MVNW_REPOURL is a Maven repository to take it from instead. It is kept under MAVEN_USER_HOME, by default ~/.m2.
set -eu
properties=$(dirname -- "$0")/.mvn/wrapper/maven-wrapper.properties

fail() {
  echo "mvnw: $1" >&2
  exit 1
}

property() {
  sed -n "s/^$1=//p" "$properties" | tr -d '\r'
}

download() {
  if command -v curl >/dev/null; then
    curl --fail --silent --show-error --location --connect-timeout 20 --output "$2" "$1"
  else
    wget --quiet --timeout=20 --tries=2 --output-document="$2" "$1"
  fi
}

sha256() {
  if command -v sha256sum >/dev/null; then sha256sum; else shasum -a 256; fi <"$1" | cut -d ' ' -f 1
}

url=$(property distributionUrl)
expected=$(property distributionSha256Sum)
[ -n "$url" ] && [ -n "$expected" ] || fail "$properties needs distributionUrl and distributionSha256Sum"
file=${url##*/}
name=${file%-bin.tar.gz}
[ -z "${MVNW_REPOURL-}" ] || url=${MVNW_REPOURL%/}/org/apache/maven/apache-maven/${name#apache-maven-}/$file
versions=${MAVEN_USER_HOME:-$HOME/.m2}/wrapper/dists/$name
maven=$versions/$expected/$name/bin/mvn

if [ ! -x "$maven" ]; then
  mkdir -p "$versions/$expected"
  work=$(mktemp -d "$versions/download.XXXXXX")
  trap 'rm -rf "$work"' EXIT
  trap 'exit 1' HUP INT TERM
  if download "$url" "$work/$file"; then
    actual=$(sha256 "$work/$file")
    [ "$actual" = "$expected" ] || fail "the downloaded $file has the SHA-256 $actual, not $expected. It was not used"
    tar -xzf - -C "$work" <"$work/$file"
    # It gets its name only when it is complete. Another mvnw may have been quicker.
    mv "$work/$name" "$versions/$expected/" 2>/dev/null || [ -x "$maven" ] || fail "cannot write to $versions/$expected"
  else
    maven=$(command -v mvn) || fail "cannot download $file, and no mvn is installed. Install Maven, or set MVNW_REPOURL"
    echo "mvnw: cannot download $file, so $maven is used instead" >&2
  fi
  rm -rf "$work"
fi
exec "$maven" "$@"
