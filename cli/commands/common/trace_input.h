// What `replay` and `inspect` share: where the references come from, and which form the result takes.
#pragma once

#include "cli/commands/command.h"
#include "cli/host/progress.h"
#include "cli/output/delivery.h"
#include "lab/json.h"
#include "workloads/traces/trace.h"

namespace pagelab::cli {

class UntimedInput {
 public:
  /// The parameters that it reads, around the command's `own`.
  static std::vector<Parameter> parameters(const std::vector<Parameter>& own, const std::string& csv_content);

  UntimedInput(const Arguments& arguments, const std::string& command);

  /// Plans that many more readings: it makes several possible, and lets the progress line tell the time left.
  void expect_readings(std::size_t readings);

  /// Makes a later reading possible, at no cost unless the trace is a pipe.
  void allow_rereading();

  SourceFactory source(Bytes page_bytes);

  /// As the trace writes it, after its process if the trace has several.
  std::string name_of(PageId page) const;

  /// The fields that open a result.
  Json heading() const;

  const Trace& trace() const { return *trace_; }
  const Delivery& delivery() const { return delivery_; }

  /// Delivers the result as it was asked for, and then any warnings. `csv_rows` names one of its arrays.
  void deliver(const Json& result, const std::string& csv_rows, const std::function<std::string()>& text,
               const std::function<Report()>& report);

 private:
  class Watched;

  void keep();

  Delivery delivery_;
  std::string name_;
  std::shared_ptr<Trace> trace_;
  Progress progress_;
  bool drops_repeats_;
  std::size_t readings_expected_ = 0;
  std::size_t readings_begun_ = 0;
};

/// `--addresses`, and what it says.
Parameter addresses_parameter();
BareNumbers bare_numbers(const Arguments& arguments);

/// A page size where there is no MMU, so that it need not be a power of two.
Bytes parse_any_page_size(std::string_view text);

}  // namespace pagelab::cli
