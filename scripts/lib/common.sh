# shellcheck shell=bash
# What the scripts share. Sets `root` to the checkout.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
# shellcheck source=scripts/lib/requirements.sh
source "$root/scripts/lib/requirements.sh"

# Lets a second checkout reuse the first one's objects.
export CCACHE_BASEDIR=${CCACHE_BASEDIR:-$root}

# Prints the comment at the head of the calling script.
usage() { sed -n '2,/^[^#]/s/^# \{0,1\}//p' "$0"; }

# A file that includes deal.II can take 2 GB to compile.
n_jobs() {
  local cores by_memory
  cores=$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)
  by_memory=$(awk '/^MemAvailable/ { print int($2 / 2e6) }' /proc/meminfo 2>/dev/null)
  by_memory=${by_memory:-$cores}
  echo "${JOBS:-$((by_memory < 1 ? 1 : by_memory < cores ? by_memory : cores))}"
}

# configure DIRECTORY [CMAKE OPTION]... prints nothing unless it fails.
configure() {
  local directory=$1 generator=() log
  shift
  if [[ ! -e $directory/CMakeCache.txt ]] && has_command ninja; then
    generator=(-G Ninja)
  fi
  if ! log=$(cmake -S "$root" -B "$directory" "${generator[@]}" "$@" 2>&1); then
    echo "$log" >&2
    exit 1
  fi
}

# build DIRECTORY [TARGET]
build() { cmake --build "$1" --parallel "$(n_jobs)" ${2:+--target "$2"}; }

# Installs what build/leapwave and its report need, and brings it up to date.
build_solver() {
  require build quick-build report
  # Running a case must not need GoogleTest.
  [[ -e $root/build/build.ninja || -e $root/build/Makefile ]] ||
    configure "$root/build" -DLEAPWAVE_TESTS=OFF
  build "$root/build" leapwave
}
