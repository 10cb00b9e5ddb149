scjmon_script_test(chroot)
