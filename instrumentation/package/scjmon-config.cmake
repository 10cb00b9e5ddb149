# find_package(scjmon) gives the libraries scjmon::probe and scjmon::runtime and, unless only the
# instrumentation was installed, the command scjmon::scjmon.
include("${CMAKE_CURRENT_LIST_DIR}/scjmon-libraries.cmake")
include("${CMAKE_CURRENT_LIST_DIR}/scjmon-command.cmake" OPTIONAL)
