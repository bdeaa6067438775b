// What the options of `replay` ask for, apart from the references.
#pragma once

#include <variant>

#include "base/address.h"
#include "cli/commands/command.h"
#include "lab/replay/replay.h"
#include "lab/replay/variable_replay.h"

namespace pagelab::cli {

/// One value of --quotas: frames for each process, or a rule that varies them.
struct QuotaChoice {
  std::string label;
  std::variant<std::vector<std::uint64_t>, VariableRule> way;
};

struct ReplayOptions {
  /// Throws InputError for a bad value, or for options that do not go together.
  explicit ReplayOptions(const Arguments& arguments);

  /// Whether any replacement policy is to run. A rule that varies the quotas needs none.
  bool uses_policies = true;

  ReplaySettings settings;               ///< as yet without the start and the marks, which depend on the references
  std::vector<CheckedPoint> contenders;  ///< every policy with every prefetcher, each once, and as yet with one frame
  std::vector<Bytes> page_sizes;
  std::vector<std::uint64_t> frames;  ///< empty unless they are given
  std::vector<QuotaChoice> quotas;
  bool ticks_at_marks = false;
};

/// For each `|` in a string of so many `references`, how many of them come before it.
std::vector<std::uint64_t> find_tick_marks(std::string string, std::uint64_t references);

/// Tells the user, on standard error, of anything given that none of the policies reads.
void note_idle_options(const Arguments& arguments, const ReplayOptions& options);

}  // namespace pagelab::cli
