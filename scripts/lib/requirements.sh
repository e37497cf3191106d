# shellcheck shell=bash
# Finds out what is missing on this machine, and installs it on Debian and Ubuntu.

has_command() { command -v "$1" >/dev/null; }

has_header() {
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}:/usr:/usr/local"
  for prefix in "${prefixes[@]}"; do
    [[ -e $prefix/include/$1 ]] && return 0
  done
  return 1
}

has_deal_ii() { [[ -n ${DEAL_II_DIR:-} ]] || has_header deal.II/base/config.h; }
has_gmsh() { [[ -n ${GMSH_DIR:-} ]] || has_header gmsh.h; }
has_netcdf() { [[ -n ${NETCDF_DIR:-} ]] || has_header netcdf_mem.h; }
has_compiler() { has_command "${CXX:-c++}"; }
has_browser() { has_command chromium || has_command chromium-browser || has_command google-chrome; }

# Prints a Python that has matplotlib. The system's goes first, as apt installs for that one.
report_python() {
  local python
  for python in ${LEAPWAVE_PYTHON:-} /usr/bin/python3 python3; do
    if "$python" -c 'import importlib.util as u; exit(not u.find_spec("matplotlib"))' 2>/dev/null
    then
      command -v "$python"
      return
    fi
  done
  return 1
}

has_module() { "$(report_python)" -c "import importlib.util as u; exit(not u.find_spec('$1'))" 2>/dev/null; }

# Prints "package|what it is|how to find it" for each requirement of a purpose.
requirements() {
  case $1 in
  build)
    echo "g++|a C++20 compiler|has_compiler"
    echo "cmake|CMake 3.18 or newer|has_command cmake"
    echo "libdeal.ii-dev|deal.II 9.4 or newer with MPI, p4est, Trilinos, muParser and zlib" \
      "(set DEAL_II_DIR to its prefix)|has_deal_ii"
    echo "libgmsh-dev|the Gmsh library and its headers (set GMSH_DIR to its prefix)|has_gmsh"
    echo "libnetcdf-dev|the NetCDF C library (set NETCDF_DIR to its prefix)|has_netcdf"
    echo "mpi-default-bin|MPI's launcher, mpirun|has_command mpirun"
    ;;
  quick-build)
    echo "ninja-build|Ninja|has_command ninja"
    echo "mold|the mold linker|has_command mold"
    echo "ccache|ccache|has_command ccache"
    ;;
  report)
    echo "python3-matplotlib|Python 3.9 or newer with matplotlib|report_python"
    ;;
  test)
    echo "libgtest-dev|GoogleTest|has_header gtest/gtest.h"
    echo "numdiff|numdiff|has_command numdiff"
    echo "python3-scipy|SciPy|has_module scipy"
    echo "gmsh|the gmsh program|has_command gmsh"
    echo "git|git|has_command git"
    echo "chromium|Chromium or Chrome|has_browser"
    ;;
  cross-check)
    echo "python3-segyio|segyio|has_module segyio"
    ;;
  package)
    echo "dpkg-dev|dpkg-shlibdeps|has_command dpkg-shlibdeps"
    echo "file|file|has_command file"
    ;;
  bootstrap)
    echo "debootstrap|debootstrap|has_command debootstrap"
    echo "git|git|has_command git"
    ;;
  lint)
    local tool
    for tool in git clang-format clang-tidy flake8 mypy shellcheck; do
      echo "$tool|$tool|has_command $tool"
    done
    ;;
  esac
}

is_debian() {
  grep -Eqs '^ID(_LIKE)?=.*(debian|ubuntu)' "${LEAPWAVE_OS_RELEASE:-/etc/os-release}"
}

apt_install() {
  local as_root=()
  if [[ $(id -u) != 0 ]]; then
    has_command sudo || return 1
    as_root=(sudo)
  fi
  # One broken source in the machine's list need not stop the installation.
  "${as_root[@]}" apt-get update -qq || true
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -q --no-install-recommends "$@"
}

# require PURPOSE... ends the script if something that a purpose needs cannot be had.
require() {
  local purpose package description probe packages=() needed=()
  for purpose in "$@"; do
    while IFS='|' read -r package description probe; do
      $probe >/dev/null && continue
      packages+=("$package")
      # A build goes on without its accelerators, a test without a second opinion, and only Debian
      # builds a .deb.
      [[ $purpose =~ ^(quick-build|cross-check|package)$ ]] || needed+=("$description")
    done < <(requirements "$purpose")
  done
  ((${#packages[@]} > 0)) || return 0

  if is_debian; then
    echo "About to install with apt-get: ${packages[*]}"
    apt_install "${packages[@]}" && return 0
    echo "Could not install them. Ask an administrator to run:" >&2
    echo "  apt-get install --no-install-recommends ${packages[*]}" >&2
    ((${#needed[@]} > 0)) || echo "They are optional, so this goes on without them." >&2
  elif ((${#needed[@]} > 0)); then
    echo "This is not Debian or Ubuntu, so please install these yourself and run this again:" >&2
    printf '  - %s\n' "${needed[@]}" >&2
  fi
  ((${#needed[@]} == 0)) || exit 1
}
