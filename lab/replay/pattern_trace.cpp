#include "lab/replay/pattern_trace.h"

#include <fmt/format.h>
#include <pagelab/options.h>

#include <algorithm>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "lab/scenario/keys.h"
#include "workloads/traces/streams.h"

namespace pagelab {
namespace {

class PatternTrace final : public Trace {
 public:
  PatternTrace(const std::string& spec, std::uint64_t seed) : seed_(seed) {
    Options options(spec);
    const auto kinds = pattern_kinds();
    kind_ = find_named(kinds, "pattern", options.name());
    const std::string taken = fmt::format("{} writes references", kind_.keys);
    for (const Key<ProcessSpec>& key : process_keys()) {
      if (std::ranges::count(split(taken, " "), key.name) == 0) continue;
      if (const auto value = options.text(key.name)) at_place(key.name, [&] { key.set(process_, *value, Scenario()); });
    }
    options.reject_unknown();
    references_ = process_.references.value_or(kind_.make(process_.parameters, PageSize()).period);
  }

  std::string description() const override {
    return fmt::format("the pattern {}, with the seed {}{}", kind_.name, seed_,
                       process_.references ? "" : " and its usual length (else :references=N)");
  }
  bool carries_processes() const override { return false; }
  bool has_events() const override { return false; }
  std::optional<PageSize> condensed_at() const override { return std::nullopt; }
  std::optional<Duration> cpu_time() const override { return std::nullopt; }
  std::string process_id(Space) const override { return "0"; }
  bool has_page_names() const override { return false; }
  std::string page_name(Page page) const override { return std::to_string(number(page)); }

  void note_chosen_page_size() override {
    if (!depends_on_page_size()) warnings_ = {"the page size has no effect on this pattern, which picks page numbers"};
  }
  std::vector<std::string> warnings() const override { return warnings_; }

  std::unique_ptr<ReferenceSource> read(PageSize page_size) override {
    constexpr std::uint64_t kStreamOfFirstProcess = limits::kProcesses;
    const auto endless = [this, generator = kind_.make(process_.parameters, page_size)] {
      return generate(generator, process_.parameters, seed_, kStreamOfFirstProcess);
    };
    return first_of(endless, references_)();
  }

  std::unique_ptr<ReferenceSource> read_at_any_size(Bytes page_bytes) override {
    return read(depends_on_page_size() ? parse_page_size(exact_bytes(page_bytes)) : PageSize());
  }

  void keep(const std::function<void()>&) override {}
  std::optional<double> share_read() const override { return std::nullopt; }

 private:
  /// A pattern that takes no number of pages works them out from sizes in bytes.
  bool depends_on_page_size() const { return !kind_.keys.starts_with("pages"); }

  PatternKind kind_{};
  ProcessSpec process_;
  std::uint64_t seed_;
  std::uint64_t references_ = 0;
  std::vector<std::string> warnings_;
};

}  // namespace

std::shared_ptr<Trace> trace_from_pattern(const std::string& spec, std::uint64_t seed) {
  return std::make_shared<PatternTrace>(spec, seed);
}

}  // namespace pagelab
