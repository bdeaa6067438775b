// The scenarios and presets that are compiled into the program. The first line of each is a comment that sums it up.
#pragma once

#include "base/embedded.h"

namespace pagelab {

std::span<const EmbeddedFile> shipped_scenarios();
std::span<const EmbeddedFile> shipped_presets();

inline std::string_view summary_of(const EmbeddedFile& file) {
  return file.contents.substr(2, file.contents.find('\n') - 2);
}

}  // namespace pagelab
