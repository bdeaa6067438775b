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
inline Json json_of_words(std::vector<std::string> words, const std::string& input = "") {
  words.emplace_back("--json");
  const Finished finished = run_pagelab(words, input);
  if (finished.status != 0) throw std::runtime_error(testing::PrintToString(words) + ": " + finished.err);
  return Json::parse(finished.out);
}
inline Json json_of(const std::string& line) { return json_of_words(words_of(line)); }

/// One field of `count` rows from `first`, or of all.
inline std::vector<double> field_of(const Json& rows, const std::string& pointer, std::size_t first = 0,
                                    std::size_t count = SIZE_MAX) {
  std::vector<double> values;
  for (std::size_t i = first; i < rows.size() && values.size() < count; ++i)
    values.push_back(rows[i].at(Json::json_pointer(pointer)));
  return values;
}

/// One field of each of a study's rows.
inline std::vector<double> column_of(const std::string& line, const std::string& pointer) {
  return field_of(json_of(line)["rows"], pointer);
}

}  // namespace pagelab::test
