#pragma once

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pagelab::test {

using Json = nlohmann::json;

/// The words of `line`, and then `more`, which may hold spaces.
inline std::vector<std::string> words_of(const std::string& line, const std::vector<std::string>& more = {}) {
  std::istringstream stream(line);
  std::vector<std::string> words{std::istream_iterator<std::string>(stream), {}};
  words.insert(words.end(), more.begin(), more.end());
  return words;
}

/// The JSON of a command that must succeed.
inline Json json_of(const std::string& line) {
  const Finished finished = run_pagelab(words_of(line, {"--json"}));
  if (finished.status != 0) throw std::runtime_error(line + ": " + finished.err);
  return Json::parse(finished.out);
}

/// One field of each of a study's rows.
inline std::vector<double> column_of(const std::string& line, const std::string& pointer) {
  const Json result = json_of(line);
  std::vector<double> column;
  for (const Json& row : result["rows"]) column.push_back(row[Json::json_pointer(pointer)]);
  return column;
}

}  // namespace pagelab::test
