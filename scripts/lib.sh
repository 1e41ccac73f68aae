# Shared by the scripts: installing packages, building, and finding a lavapipe with sparse resources.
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

# Unpacks lavapipe from bookworm-backports into a folder, with an apt state of its own, so that the system's
# Mesa and sources stay as they are.
unpack_lavapipe() {
  local folder=$1 mirror library
  # shellcheck disable=SC2016 # These are apt's variables.
  local format='$(REPO_URI) $(RELEASE) $(COMPONENT)'
  # Other vendors have a "bookworm" too, but only Debian's own mirror has its updates.
  mirror=$(apt-get indextargets --no-release-info --format "$format" | awk '
    $2 == "bookworm-updates" || ($2 == "bookworm" && $3 == "main" && !mirror) { mirror = $1 }
    END { print mirror }')
  [[ -n $mirror ]] || die "the system's lavapipe has no sparse resources, and apt has no bookworm source to take a newer one from"

  echo "Unpacking lavapipe from bookworm-backports" >&2
  rm -rf "$folder"
  mkdir -p "$folder"/apt/{lists/partial,cache,none}
  echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror bookworm-backports main" >"$folder/apt/sources.list"
  local apt=(apt-get -qq -o Acquire::Retries=3 -o Acquire::Languages=none -o "APT::Sandbox::User=$(id -un)"
    -o "Dir::Etc::sourcelist=$folder/apt/sources.list" -o "Dir::Etc::sourceparts=$folder/apt/none"
    -o "Dir::State::lists=$folder/apt/lists" -o "Dir::Cache=$folder/apt/cache")
  "${apt[@]}" update >&2
  (cd "$folder/apt" && "${apt[@]}" download mesa-vulkan-drivers/bookworm-backports >&2)
  dpkg-deb -x "$folder"/apt/mesa-vulkan-drivers_*.deb "$folder/apt/package"
  library=$(find "$folder/apt/package" -name libvulkan_lvp.so)
  mv "$library" "$folder/"
  rm -rf "$folder/apt"
  # Last, since it marks the folder as complete.
  echo '{"file_format_version": "1.0.0", "ICD": {"library_path": "./libvulkan_lvp.so", "api_version": "1.4.305"}}' \
    >"$folder/lavapipe.json"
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
  [[ -f $build/lavapipe/lavapipe.json ]] || unpack_lavapipe "$build/lavapipe"
  export VK_DRIVER_FILES=$build/lavapipe/lavapipe.json
}

# Builds the program and the test drivers, and chooses the lavapipe that tests run on.
build_everything() {
  need_packages "${build_packages[@]}" "${driver_packages[@]}" "${test_packages[@]}"
  configure "$build" -DTILECHECK_TESTS=ON "-DTILECHECK_WERROR=${TILECHECK_WERROR:-OFF}"
  compile "$build"
  [[ -n ${VK_DRIVER_FILES:-} ]] || use_lavapipe
}
