#!/usr/bin/env bash
# An installation serves a program outside the project, with the source and the build out of reach.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
sanitized && skip "an outside program would need the sanitizers too"

# Naming the one component spares install_manifest.txt, which may describe a real installation.
expect_status 0 cmake --install "$BUILD" --component Unspecified --prefix "$SCRATCH/staging"
prefix=$SCRATCH/moved
mv staging "$prefix"
lib=$prefix/$(sed -n 's/^CMAKE_INSTALL_LIBDIR:PATH=//p' "$BUILD/CMakeCache.txt")
PATH=$prefix/bin:${PATH#*:}
cp -r "$SOURCE/tests/packaging/consumer" .

# The working tree as a repository, whether or not it is a clone, and with what is not committed.
mkdir repository
for part in "$SOURCE"/*; do
    [[ -f $part/CMakeCache.txt || -d $part/chroots || $part == */@(tests|traces) ]] ||
        cp -r "$part" repository
done
git -C repository init -q -b main
git -C repository add -A
git -C repository -c user.name=test -c user.email=test@localhost -c commit.gpgsign=false \
    commit -qm "The working tree"

# outside COMMAND...: runs it where empty folders cover the source and the build.
namespace=(unshare --mount)
((EUID == 0)) || namespace+=(--map-current-user --keep-caps)
outside() {
    # shellcheck disable=SC2016
    "${namespace[@]}" sh -c 'mount -t tmpfs none "$BUILD" && mount -t tmpfs none "$SOURCE" &&
        exec "$@"' sh "$@"
}
if outside test -e "$SCRATCH/consumer" 2>/dev/null; then
    expect_status 1 outside test -e "$SOURCE/CMakeLists.txt"
else
    left_out "hiding the source and the build: no mount namespace is permitted"
    outside() { "$@"; }
fi

echo "nothing installed names the source or the build, debugging information apart"
while read -r file; do
    if [[ $(head -c 4 "$file" | tr -d '\0') == $'\x7fELF' ]]; then
        readelf -d "$file" >content
    else
        cp "$file" content
    fi
    if grep -F -e "$SOURCE/" -e "$BUILD/" -e "$SCRATCH/" content; then fail "$file names a path"; fi
done < <(find "$prefix" -type f)

for name in probe runtime; do
    expect_status 0 readelf -d "$lib/libscj-$name.so"
    expect_match out "SONAME.*\[libscj-$name\.so\.0\]"
done

# expect_checked PROGRAM: its recording passes its spec, and fails one that it cannot meet.
echo 'handlers: {Control: {period: 1s, deadline: 500us}}' >tight.yaml
expect_checked() {
    rm -rf trace
    expect_status 0 outside scjmon record -o trace -- "$1"
    expect_status 0 outside scjmon check consumer/control.yaml trace --format json
    expect_json out '.handlers.Control.jobs == 1'
    expect_status 1 outside scjmon check tight.yaml trace --format json
    expect_json out '[.findings[].kind] == ["deadline"]'
}

echo "find_package"
expect_status 0 outside cmake -S consumer -B found -G Ninja -DCMAKE_PREFIX_PATH="$prefix"
expect_status 0 outside cmake --build found
expect_checked found/control
expect_status 0 outside ctest --test-dir found --no-tests=error

echo "FetchContent builds the instrumentation, and nothing else"
expect_status 0 outside cmake -S consumer -B fetched -G Ninja -DSCJMON_URL="file://$SCRATCH/repository"
expect_no_match fetched/CMakeCache.txt 'babeltrace|jansson|^CMAKE_BUILD_TYPE:STRING=.'
expect_status 0 outside cmake --build fetched
expect_checked fetched/control

echo "pkg-config"
export PKG_CONFIG_PATH=$lib/pkgconfig
expect_equal "scjmon $(pkg-config --modversion scj-probe)" "$(scjmon --version)"
read -ra flags <<<"$(pkg-config --cflags --libs scj-runtime)"
expect_status 0 outside cc consumer/control.c -o plain "${flags[@]}" -Wl,-rpath,"$lib"
expect_checked ./plain

echo "the plugin"
export BABELTRACE_PLUGIN_PATH=$lib/babeltrace2/plugins
expect_status 0 outside babeltrace2 trace -c sink.scj.check -p 'spec="tight.yaml",format="json"'
expect_json out '.verdict == "fail"'

echo "the preload shim"
expect_status 0 outside scjmon record --auto -o automatic -- cat /proc/self/maps
expect_match out " $lib/scjmon/libscjmon-auto\.so$"

echo "the example specs, and the copy of the framework"
for spec in "$prefix"/share/scjmon/specs/*/*.yaml; do
    expect_status 0 outside scjmon translate "$spec" --framework "$prefix/share/scjmon/specs/framework"
done

echo "the instrumentation alone installs the same libraries and package files"
expect_status 0 outside cmake -S repository/instrumentation -B board -G Ninja \
    -DCMAKE_BUILD_TYPE=Debug
expect_status 0 outside cmake --build board
expect_status 0 outside cmake --install board --prefix "$SCRATCH/sysroot"
expect_status 0 outside cmake -S consumer -B onboard -G Ninja -DCMAKE_PREFIX_PATH="$SCRATCH/sysroot"
expect_status 0 outside cmake --build onboard
expect_checked onboard/control
expect_equal "$(sed -n 's/^Version: //p' "$(find sysroot -name scj-probe.pc)")" \
    "$(pkg-config --modversion scj-probe)" "the instrumentation's own version"
