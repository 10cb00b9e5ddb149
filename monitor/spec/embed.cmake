# Writes FILES into the C file OUTPUT, as the table that framework.h declares.
set(table "")
foreach(file ${FILES})
    get_filename_component(name ${file} NAME)
    file(READ ${file} bytes HEX)
    string(REGEX REPLACE "(..)" "'\\\\x\\1'," bytes "${bytes}")
    string(APPEND table "    {\"framework/${name}\", (const char[]){${bytes}0}, NOTATION_TEXT, false},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"spec/framework.h\"\n
const struct source embedded_framework[] = {\n${table}    {0}};\n")
