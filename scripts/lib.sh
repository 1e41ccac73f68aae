# Shared by the scripts: installing packages, building, and finding drivers with sparse resources.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=${TILECHECK_BUILD:-$root/build}

build_packages=(cmake directx-headers-dev g++ glslang-tools libcli11-dev libfmt-dev libgtest-dev libutfcpp-dev
  libvulkan-dev libvulkan-volk-dev ninja-build nlohmann-json3-dev spirv-cross spirv-headers spirv-tools)
# The stock driver also brings the libraries that the newer one runs on.
driver_packages=(libvulkan1 mesa-vulkan-drivers vulkan-validationlayers)

test_packages=(librapidcheck-dev python3-jsonschema python3-pytest python3-pytest-xdist)
# Debian's packages serve its own interpreter, which need not be the first on the PATH.
# shellcheck disable=SC2034 # The scripts use it.
python=/usr/bin/python3

die() {
  echo "${0##*/}: $*" >&2
  exit 2
}

# Installs those of the packages that are missing. With none missing, it needs neither root nor a network.
need_packages() {
  local package missing=() sudo=()
  if ! command -v dpkg-query >/dev/null; then
    echo "This is not Debian; assuming that the equivalents of these are installed: $*" >&2
    return
  fi
  for package in "$@"; do
    [[ $(dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null) == installed* ]] || missing+=("$package")
  done
  ((${#missing[@]} > 0)) || return 0
  if ((EUID != 0)); then
    command -v sudo >/dev/null || die "install these as root first: ${missing[*]}"
    sudo=(sudo)
  fi
  echo "Installing ${missing[*]}" >&2
  "${sudo[@]}" apt-get -qq -o Acquire::Retries=3 update >&2
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq -o Acquire::Retries=3 -o DPkg::Lock::Timeout=300 \
    -o Dpkg::Use-Pty=0 install --no-install-recommends "${missing[@]}" >/dev/null
}

# configure FOLDER [CMAKE FLAGS]. A folder that someone has configured keeps its generator.
configure() {
  local folder=$1 generator=()
  shift
  [[ -f $folder/CMakeCache.txt ]] || generator=(-G Ninja)
  cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null
}

# compile FOLDER [TARGET]. Progress goes to a terminal; elsewhere the output is shown only on failure.
compile() {
  local command=(cmake --build "$1" --parallel "$(nproc)" ${2:+--target "$2"})
  if [[ -t 2 ]]; then
    "${command[@]}" >&2
  elif ! "${command[@]}" >"$1/build.log" 2>&1; then
    cat "$1/build.log" >&2
    return 1
  fi
}

# unpack_from SUITE FOLDER PACKAGE:FILE... takes each file from its package in another suite of Debian. apt gets a
# state of its own, so that the system's packages and sources stay as they are. Debian 12's archive key signs
# Debian 13 too.
unpack_from() {
  local suite=$1 folder=$2 mirror wanted package file
  shift 2
  # shellcheck disable=SC2016 # These are apt's variables.
  local format='$(REPO_URI) $(RELEASE) $(COMPONENT)'
  # Other vendors have a "bookworm" too, but only Debian's own mirror has its updates.
  mirror=$(apt-get indextargets --no-release-info --format "$format" | awk '
    $2 == "bookworm-updates" || ($2 == "bookworm" && $3 == "main" && !mirror) { mirror = $1 }
    END { print mirror }')
  [[ -n $mirror ]] || die "this needs a package of Debian's $suite, and apt has no bookworm source to name a mirror"

  echo "Unpacking ${*#*:} from $suite" >&2
  rm -rf "$folder"
  mkdir -p "$folder"/apt/{lists/partial,cache,none}
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror $suite main" >"$folder/apt/sources.list"
  local apt=(apt-get -qq -o Acquire::Retries=3 -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)"
    -o "Dir::Etc::sourcelist=$folder/apt/sources.list" -o "Dir::Etc::sourceparts=$folder/apt/none"
    -o "Dir::State::lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt/cache")
  "${apt[@]}" update >&2
  for wanted in "$@"; do
    package=${wanted%:*}
    if [[ ! -d $folder/apt/$package ]]; then
      (cd "$folder/apt" && "${apt[@]}" download "$package/$suite" >&2)
      dpkg-deb -x "$folder/apt/$package"_*.deb "$folder/apt/$package"
    fi
    file=$(find "$folder/apt/$package" -name "${wanted#*:}")
    [[ -n $file ]] || die "$package of $suite has no ${wanted#*:}"
    mv "$file" "$folder/"
  done
  rm -rf "$folder/apt"
}

# use_backported_driver NAME LIBRARY [PACKAGE:FILE...] points VK_DRIVER_FILES at a driver in build/NAME/.
use_backported_driver() {
  export VK_DRIVER_FILES=$build/$1/$1.json
  [[ ! -f $VK_DRIVER_FILES ]] || return 0
  unpack_from bookworm-backports "$build/$1" "mesa-vulkan-drivers:$2" "${@:3}"
  # Last, since it marks the folder as complete.
  printf '{"file_format_version": "1.0.0", "ICD": {"library_path": "./%s", "api_version": "1.4.305"}}\n' "$2" \
    >"$VK_DRIVER_FILES"
}

# Points VK_DRIVER_FILES at the system's lavapipe if it has sparse resources, and otherwise at an unpacked one.
use_lavapipe() {
  local manifest
  for manifest in /usr/share/vulkan/icd.d/lvp_icd*.json; do
    if VK_DRIVER_FILES=$manifest "$build/tilecheck" explain --backend vulkan --format r8_unorm --size 1x1 &>/dev/null; then
      export VK_DRIVER_FILES=$manifest
      return
    fi
  done
  use_backported_driver lavapipe libvulkan_lvp.so
}

# Puts the Windows libraries of Debian 13's DXVK in build/dxvk/. Its package names them for Wine's own loader.
unpack_dxvk() {
  local name
  [[ ! -f $build/dxvk/d3d11.dll ]] || return 0
  unpack_from trixie "$build/dxvk" dxvk-wine64:{dxgi,d3d11}.dll.so
  for name in dxgi d3d11; do mv "$build/dxvk/$name.dll.so" "$build/dxvk/$name.dll"; done
}

# Configures build-windows/ for MinGW-w64, with the portable headers alone: the rest of /usr/include is Linux's.
configure_windows() {
  local folder=$root/build-windows name
  need_packages "${build_packages[@]}" g++-mingw-w64-x86-64-posix googletest
  mkdir -p "$folder/sysroot/include"
  for name in CLI directx fmt nlohmann spirv utf8cpp vk_video volk.c volk.h vulkan; do
    ln -sfn "/usr/include/$name" "$folder/sysroot/include/$name"
  done
  configure "$folder" --toolchain "$root/cmake/MinGW.cmake" "-DCMAKE_FIND_ROOT_PATH=$folder/sysroot" \
    -DTILECHECK_GTEST_SOURCE=/usr/src/googletest "-DTILECHECK_WERROR=${TILECHECK_WERROR:-OFF}"
}

# Builds the program and the test drivers, and chooses the lavapipe that tests run on.
build_everything() {
  need_packages "${build_packages[@]}" "${driver_packages[@]}" "${test_packages[@]}"
  configure "$build" -DTILECHECK_TESTS=ON "-DTILECHECK_WERROR=${TILECHECK_WERROR:-OFF}"
  compile "$build"
  [[ -n ${VK_DRIVER_FILES:-} ]] || use_lavapipe
}
