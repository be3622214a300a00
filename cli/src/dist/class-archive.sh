# Part of bin/masa. Most of a start is spent loading classes, and the JVM can map them from an archive instead (AppCDS).
# This finds the archive for this program and this JVM, or starts to make one for later commands. It reads $java, $lib and $native.

choose_jar_and_archive() {
  jar=$lib/masa.jar
  archive=
  jvm=$(readlink -f "$java" 2>/dev/null) && jvm=${jvm%/bin/java} && [ -f "$jvm/release" ] || return 0
  # Oracle's JDK takes ciphers only from a provider whose jar is signed.
  while IFS= read -r line; do
    case $line in IMPLEMENTOR=*Oracle*) return 0 ;; esac
  done <"$jvm/release"
  jar=$lib/start.jar

  case "$MASA_JAVA_OPTS $JAVA_TOOL_OPTIONS $JDK_JAVA_OPTIONS" in
    *SharedArchiveFile* | *-Xshare* | *ArchiveClassesAtExit* | *DumpLoadedClassList* | *-XX:AOT*) return 0 ;;
  esac
  open_cache || return 0
  # A new version of either the program or the JVM gives a new name. Every build gives its files the same time, so our own
  # jars are told apart by their content. The names of the others have their versions.
  name=$({ ls -lin "$lib"/*.jar ${native:+"$native"} "$jvm/lib/modules"; cksum "$lib/masa.jar" "$lib"/vouchsafe-*.jar; } 2>/dev/null | cksum)
  name=$cache/${name%% *}
  if [ -f "$name.jsa" ]; then
    archive=$name.jsa
  elif [ ! -e "$name.failed" ] && [ -w "$cache" ]; then
    (make_archive "$name") </dev/null >/dev/null 2>&1 &
  fi
}

# An archive is code. So its directory, and each one above it, has to be out of every other user's reach.
open_cache() {
  cache=${MASA_CACHE:-${CACHE_DIRECTORY:-${XDG_CACHE_HOME:-${HOME:+$HOME/.cache}}}}
  [ -n "$MASA_CACHE" ] || cache=${cache:+$cache/vouchsafe}
  case $cache in /*) ;; *) return 1 ;; esac
  if [ ! -d "$cache" ]; then
    # Under sudo, HOME may be another user's, and nothing is to be made in it.
    above=$cache
    until [ -d "$above/" ]; do above=${above%/*}; done
    is_private "$above/" && (umask 077 && mkdir -p "$cache") 2>/dev/null || return 1
  fi
  is_private "$cache" && cache=$real && [ ! -k "$cache" ]
}

# Sets $real to the directory's path without links. A sticky directory such as /tmp may be above it.
is_private() {
  real=$(CDPATH='' cd -P -- "$1" 2>/dev/null && pwd) || return 1
  set -- /
  path=${real%/}
  while [ -n "$path" ]; do
    set -- "$@" "$path"
    path=${path%/*}
  done
  unsafe=$(find "$@" -prune \( ! -user 0 ! -user "$(id -u)" -o \( -perm -020 -o -perm -002 \) ! -perm -1000 \) -print 2>&1) &&
    [ -z "$unsafe" ]
}

# Runs typical work once to learn which classes it loads, then archives those. The archive gets its name only when it is whole.
make_archive() {
  trap '' HUP INT
  umask 077
  # What a killed run has left goes after ten minutes.
  find "$cache" -maxdepth 1 -name '[0-9]*.making' -mmin +10 -exec rm -rf {} +
  class_path=${native:+$native:}$jar
  work=$1.making
  mkdir "$work" || return
  cd "$work" || return
  # The JVM starts afresh, with none of this command's options, secrets or open files.
  exec 3>&- 4>&- 5>&- 6>&- 7>&- 8>&- 9>&-
  if env -i nice "$jvm/bin/java" -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:DumpLoadedClassList=classes -Djava.io.tmpdir="$work" \
    -cp "$class_path" org.vouchsafe.cli.StartupRehearsal >log 2>&1 &&
    env -i nice "$jvm/bin/java" -Xshare:dump -XX:SharedClassListFile=classes -XX:SharedArchiveFile=archive -cp "$class_path" >>log 2>&1; then
    sync archive
    mv archive "$1.jsa"
  else
    mv log "$1.failed"
  fi
  cd / && rm -rf "$work"
  # Each is large, so only the three newest stay. A JVM that has an older one mapped keeps it.
  cd "$cache" && ls -t | grep -E '^[0-9]+\.(jsa|failed)$' | tail -n +4 | xargs rm -f
}
