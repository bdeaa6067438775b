// The build runs this to fill in the templates beside it: pagelab_manual TEMPLATE OUTPUT
#include <fmt/format.h>

#include <fstream>
#include <map>

#include "cli/manual/manual.h"

int main(int argc, char** argv) try {
  using namespace pagelab::cli;
  if (argc != 3) throw std::runtime_error("name a template and an output");
  const std::map<std::string, std::string> parts{{".\\\" The commands go here.", man_subsections(commands())},
                                                 {"  # The rows go here.", completion_rows(commands())}};
  std::ifstream input(argv[1]);
  std::ofstream output(argv[2]);
  for (std::string line; std::getline(input, line);) output << (parts.contains(line) ? parts.at(line) : line + '\n');
  if (!input.eof() || !output.flush())
    throw std::runtime_error(fmt::format("cannot make {} from {}", argv[2], argv[1]));
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "pagelab_manual: {}\n", error.what());
  return 1;
}
