# Shared by the scripts: installing packages, building, and finding drivers with sparse resources.
# shellcheck shell=bash

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
build=$root/build

build_packages=(cmake directx-headers-dev g++ glslang-tools libcli11-dev libfmt-dev libgtest-dev libvulkan-dev
  libvulkan-volk-dev ninja-build nlohmann-json3-dev)
# The stock driver also brings the libraries that the newer one runs on.
driver_packages=(libvulkan1 mesa-vulkan-drivers vulkan-validationlayers)

test_packages=(librapidcheck-dev python3-jsonschema python3-pytest)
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

# unpack_backports FOLDER PACKAGE:FILE... takes each file from its package in bookworm-backports. apt gets a state of
# its own, so that the system's Mesa and sources stay as they are.
unpack_backports() {
  local folder=$1 mirror wanted package file
  shift
  # shellcheck disable=SC2016 # These are apt's variables.
  local format='$(REPO_URI) $(RELEASE) $(COMPONENT)'
  # Other vendors have a "bookworm" too, but only Debian's own mirror has its updates.
  mirror=$(apt-get indextargets --no-release-info --format "$format" | awk '
    $2 == "bookworm-updates" || ($2 == "bookworm" && $3 == "main" && !mirror) { mirror = $1 }
    END { print mirror }')
  [[ -n $mirror ]] || die "this needs Mesa from bookworm-backports, and apt has no bookworm source to take it from"

  echo "Unpacking ${*#*:} from bookworm-backports" >&2
  rm -rf "$folder"
  mkdir -p "$folder"/apt/{lists/partial,cache,none}
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm-backports main" >"$folder/apt/sources.list"
  local apt=(apt-get -qq -o Acquire::Retries=3 -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)"
    -o "Dir::Etc::sourcelist=$folder/apt/sources.list" -o "Dir::Etc::sourceparts=$folder/apt/none"
    -o "Dir::State::lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt/cache")
  "${apt[@]}" update >&2
  for wanted in "$@"; do
    package=${wanted%:*}
    (cd "$folder/apt" && "${apt[@]}" download "$package/bookworm-backports" >&2)
    dpkg-deb -x "$folder/apt/$package"_*.deb "$folder/apt/$package"
    file=$(find "$folder/apt/$package" -name "${wanted#*:}")
    [[ -n $file ]] || die "$package of bookworm-backports has no ${wanted#*:}"
    mv "$file" "$folder/"
  done
  rm -rf "$folder/apt"
}

# use_backported_driver NAME LIBRARY [PACKAGE:FILE...] points VK_DRIVER_FILES at a driver in build/NAME/.
use_backported_driver() {
  export VK_DRIVER_FILES=$build/$1/$1.json
  [[ ! -f $VK_DRIVER_FILES ]] || return 0
  unpack_backports "$build/$1" "mesa-vulkan-drivers:$2" "${@:3}"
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

# Builds the program and the test drivers, and chooses the lavapipe that tests run on.
build_everything() {
  need_packages "${build_packages[@]}" "${driver_packages[@]}" "${test_packages[@]}"
  configure "$build" -DTILECHECK_TESTS=ON "-DTILECHECK_WERROR=${TILECHECK_WERROR:-OFF}"
  compile "$build"
  [[ -n ${VK_DRIVER_FILES:-} ]] || use_lavapipe
}
