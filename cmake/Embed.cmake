# Writes OUTPUT, a C++ file in which FUNCTION returns the contents of FILES (a list of NAME=PATH).
set(rows "")
foreach(file IN LISTS FILES)
  string(REGEX MATCH "^([^=]*)=(.*)$" _ "${file}")
  set(name ${CMAKE_MATCH_1})
  file(SIZE ${CMAKE_MATCH_2} size)
  file(READ ${CMAKE_MATCH_2} hex HEX)
  string(REGEX REPLACE "(..)" "\\\\x\\1" bytes "${hex}")
  string(APPEND rows "      {\"${name}\", {\"${bytes}\", ${size}}},\n")
endforeach()
file(WRITE ${OUTPUT} "#include \"base/embedded.h\"
namespace pagelab {
std::span<const EmbeddedFile> ${FUNCTION}() {
  static constexpr EmbeddedFile files[] = {
${rows}  };
  return files;
}
}
")
