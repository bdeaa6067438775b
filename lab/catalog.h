// Everything that a user can pick by name, for `pagelab list` and the reference page.
#pragma once

#include <string>
#include <vector>

namespace pagelab {

struct Catalog {
  std::string name;
  std::vector<std::string> columns;
  std::vector<std::vector<std::string>> rows;
};

std::vector<Catalog> catalogs();

}  // namespace pagelab
