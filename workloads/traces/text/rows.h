// Text with one access on each line, in columns.
#pragma once

#include "workloads/traces/formats/format.h"
#include "workloads/traces/text/notation.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {

/// Columns count from 0.
struct RowLayout {
  Notation notation;
  TextStart start;
  std::size_t least_fields = 0;
  std::size_t most_fields = 0;
  std::size_t where = 0;
  std::optional<std::size_t> operation;  ///< without one, every access is a load
  std::optional<std::size_t> size;
  std::optional<std::size_t> process;
  std::optional<std::size_t> number;  ///< a column that is not used, but must hold a number
  OperationCodes codes = OperationCodes::words;
  unsigned size_radix = 10;
  char delimiter = ' ';              ///< as for split_line()
  bool has_named_processes = false;  ///< else their ids are numbers
  std::string example;               ///< a good line, for messages
};

Interpretation interpret_rows(const RowLayout& layout, std::string description);

}  // namespace pagelab
