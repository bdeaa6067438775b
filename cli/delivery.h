// How a command's result reaches the user: as text, JSON or CSV on standard output.
#pragma once

#include <functional>
#include <nlohmann/json_fwd.hpp>

#include "cli/command.h"

namespace pagelab::cli {

/// `parameters`, and then those that Delivery reads.
std::vector<Parameter> with_delivery(std::vector<Parameter> parameters);

class Delivery {
 public:
  /// Make it before long work: it refuses a bad choice at once. No output may replace one of `inputs`.
  Delivery(const Arguments& arguments, const std::vector<std::string>& inputs);

  void deliver(const nlohmann::ordered_json& result, const nlohmann::ordered_json& csv_rows,
               const std::function<std::string()>& text);

 private:
  bool json_;
  bool csv_;
};

}  // namespace pagelab::cli
