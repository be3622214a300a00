# shellcheck shell=bash disable=SC2154
# Part of src/test/packages: the slow checks, which start from a new clone of the last commit.

clone() {
  git -c advice.detachedHead=false clone --quiet "file://$checkout" "$1"
}

test_from_git() {
  step 'a clone from a git URL'
  clone "$work/clone"
  (cd "$work" && clone/masa demo)
}

# Builds in the folder $1 with the given variables, and prints the hash of every package.
build_clone() (
  clone "$1"
  cd "$1" || exit
  env "${@:2}" "${release[@]}" >&2 || exit
  sha256sum cli/target/vouchsafe.tar.gz packages/target/vouchsafe*.{deb,tar} ./*/target/vouchsafe-*.jar
)

test_reproducible() {
  step 'two builds'
  build_clone "$work/one" TZ=UTC LC_ALL=C.UTF-8 >"$work/one.sha256"
  build_clone "$work/another folder/two" TZ=Asia/Tokyo LC_ALL=C >"$work/two.sha256"
  diff "$work/one.sha256" "$work/two.sha256" || fail 'the two builds differ'
  cat "$work/one.sha256"
}
