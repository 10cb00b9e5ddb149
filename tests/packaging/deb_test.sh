#!/usr/bin/env bash
# The Debian package holds everything where Debian's tools look for it, and names what it needs.
# shellcheck source=../support/e2e.sh
source "$(dirname "$0")/../support/e2e.sh"
sanitized && skip "a sanitized build is not for packaging"
command -v dpkg-deb >/dev/null || skip "this is not Debian"

expect_status 0 cpack --config "$BUILD/CPackConfig.cmake" -B .
version=$(scjmon --version)
deb=scjmon_${version#* }_$(dpkg --print-architecture).deb
expect_status 0 dpkg-deb --field "$deb" Depends
for needed in lttng-tools liblttng-ust1 libbabeltrace2-0 libyaml-0-2 libjansson4; do
    expect_match out "(^|, )$needed(t64)?( |,|$)"
done

expect_equal "$(dpkg-deb --info "$deb" triggers)" "activate-noawait ldconfig"

plugins=$(pkg-config --variable=libdir babeltrace2)/babeltrace2/plugins
expect_status 0 dpkg-deb --contents "$deb"
for file in /usr/bin/scjmon "$plugins/babeltrace-plugin-scj.so" /usr/include/scj/{probe,runtime}.h \
    /usr/lib.*/{libscj-probe.so.0,libscj-runtime.so.0,scjmon/libscjmon-auto.so} \
    /usr/lib.*/{pkgconfig/scj-probe.pc,cmake/scjmon/scjmon-config.cmake} \
    /usr/share/man/{man1/scjmon.1,man1/scjmon-check.1,man7/babeltrace2-sink.scj.check.7}.gz \
    /usr/share/{bash-completion/completions/scjmon,scjmon/specs/medium/medium.yaml}; do
    expect_match out " \.$file( ->.*)?$"
done
expect_no_match out '^[-d]....w|^[-d].......w|^[-d]......-'
expect_equal "$(awk '{ print $2 }' out | sort -u)" root/root "the owners"

dpkg-deb --extract "$deb" root
expect_status 0 root/usr/bin/scjmon record --auto -o trace -- cat /proc/self/maps
expect_match out "$SCRATCH/root/usr/lib.*/libscjmon-auto\.so$"

echo "under /usr/local too, the plugin goes where babeltrace2 looks"
DESTDIR=$SCRATCH/staged expect_status 0 cmake --install "$BUILD" --component Unspecified \
    --prefix /usr/local
expect_equal "$(find staged -name 'babeltrace-plugin-*')" "staged$plugins/babeltrace-plugin-scj.so"
