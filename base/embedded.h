#pragma once

#include <span>
#include <string_view>

namespace pagelab {

/// A file compiled into the program by pagelab_embed() in CMake.
struct EmbeddedFile {
  std::string_view name;
  std::string_view contents;
};

}  // namespace pagelab
