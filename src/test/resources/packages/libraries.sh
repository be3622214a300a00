# shellcheck shell=bash disable=SC2154
# Part of src/test/packages: uses the test kit from another Maven project, and looks at the source and Javadoc jars.

# Makes $1 a local repository with this build's jars, and links to all else that the user's has. So no org.vouchsafe gets there.
lay_repository() {
  local own=$HOME/.m2/repository each module artifact place
  mkdir -p "$1/org/vouchsafe/vouchsafe/$version"
  for each in "$own"/* "$own"/org/*; do
    [ ! -e "$each" ] || [ -e "$1${each#"$own"}" ] || ln -s "$each" "$1${each#"$own"}"
  done
  cp pom.xml "$1/org/vouchsafe/vouchsafe/$version/vouchsafe-$version.pom"
  for each in */target/vouchsafe-*-"$version".jar; do
    module=${each%%/*}
    artifact=$(basename "$each" "-$version.jar")
    place=$1/org/vouchsafe/$artifact/$version
    mkdir -p "$place"
    cp "$each" "$place"
    cp "$module/pom.xml" "$place/$artifact-$version.pom"
  done
}

test_libraries() {
  step 'the test kit, from another project'
  local project=$work/project module
  lay_repository "$work/repository"
  mkdir -p "$project/src/test/java/example"
  cp src/test/resources/packages/project.xml "$project/pom.xml"
  # The manual's example, outside the kit's own package.
  sed 's/^package .*/package example; import org.vouchsafe.kit.*;/' test-kit/src/test/java/org/vouchsafe/kit/FirstTest.java \
    >"$project/src/test/java/example/FirstTest.java"
  expect 'Tests run: 1, Failures: 0, Errors: 0, Skipped: 0' env -C "$project" MAVEN_OPTS=-XX:TieredStopAtLevel=1 \
    mvn -B -Dmaven.repo.local="$work/repository" -Dvouchsafe.version="$version" -DargLine=-XX:TieredStopAtLevel=1 test

  for module in crypto voucher pledge-simulator agent interfaces router test-kit; do
    expect package-info.java python3 -m zipfile --list "$module/target/vouchsafe-$module-$version-sources.jar"
    expect package-summary.html python3 -m zipfile --list "$module/target/vouchsafe-$module-$version-javadoc.jar"
  done
}
