#include "lab/machine/originals.h"

#include <fmt/format.h>
#include <algorithm>

#include "base/errors.h"
#include "base/names.h"
#include "lab/machine/pace.h"
#include "lab/scenario/parts.h"
#include "workloads/traces/streams.h"

namespace pagelab {
namespace {

/// A stream with its references and its computing, and none of its system calls.
class WithoutCalls final : public BatchSource {
 public:
  explicit WithoutCalls(std::unique_ptr<ReferenceSource> source) : source_(std::move(source)) {}

  Batch next_batch() override {
    Batch batch = source_->next_batch();
    while (batch.event != nullptr && batch.event->kind != Event::Kind::compute) batch = source_->next_batch();
    return batch;
  }

 private:
  std::unique_ptr<ReferenceSource> source_;
};

Original generated_original(const ProcessSpec& spec, const Scenario& scenario) {
  const auto kinds = pattern_kinds();
  const Generator generator = at_place(spec.place, [&] {
    Generator made =
        find_named(kinds, "pattern", spec.pattern).make(spec.parameters, scenario.hardware.memory.page_size);
    if (spec.parameters.text_pages <= made.pages) return made;
    throw InputError(
        fmt::format("text_pages = {} is more than its {} pages; lower it", spec.parameters.text_pages, made.pages));
  });
  const auto stream = [generator, pattern = spec.parameters,
                       seed = scenario.seed](std::uint64_t number) -> SourceFactory {
    return [=] { return generate(generator, pattern, seed, number); };
  };
  return {&spec,
          spec.name,
          stream,
          {generator.pages, Page{0}, Page{generator.pages - 1}},
          {generator.period, generator.busy_pages}};
}

std::string name_in_trace(const ProcessSpec& spec, const Trace& trace, std::span<const Summary> summaries,
                          Space space) {
  const std::string& program = summaries[number(space)].program;
  if (!trace.carries_processes() || (summaries.size() == 1 && !program.empty())) return spec.name;
  return spec.name + ":" + trace.process_id(space) + (program.empty() ? "" : " " + program);
}

/// The processes of a trace, each after its parent. Any that fork each other in a circle are left out.
std::vector<std::size_t> parents_first(std::span<const Summary> summaries) {
  std::vector<std::size_t> order;
  std::vector<std::vector<std::size_t>> children(summaries.size());
  for (std::size_t i = 0; i < summaries.size(); ++i) {
    const std::optional<Space> parent = summaries[i].parent;
    (parent ? children[number(*parent)] : order).push_back(i);
  }
  for (std::size_t done = 0; done < order.size(); ++done)
    order.insert(order.end(), children[order[done]].begin(), children[order[done]].end());
  return order;
}

/// Adds its descendants to the behaviour of each process. All their references count, but only the pages of those that
/// can be alive together: a child is alive from its fork until its parent has waited for it. So `make` needs the pages
/// of the jobs that it runs side by side, and not those of all that it ever runs.
void add_descendants(std::span<Original> originals, std::span<const Summary> summaries,
                     std::span<const std::size_t> order) {
  std::vector<std::uint64_t> orphan_pages(originals.size());  // of the descendants that may outlive each process
  for (std::size_t left = order.size(); left > 0; --left) {
    const std::size_t process = order[left - 1];
    Behaviour& parent = originals[process].behaviour;
    std::uint64_t alive = 0;
    std::uint64_t most_alive = 0;
    for (const auto [id, is_fork] : summaries[process].forks_and_waits) {
      const Behaviour& child = originals[number(id)].behaviour;
      if (is_fork) {
        parent.period += child.period;
        alive += child.busy_pages;
        most_alive = std::max(most_alive, alive);
      } else {
        alive -= child.busy_pages - orphan_pages[number(id)];
      }
    }
    parent.busy_pages += most_alive;
    orphan_pages[process] = alive;
  }
}

/// Tells each original of a trace with events who its relatives are.
void relate(std::span<Original> originals, std::size_t first, std::span<const Summary> summaries) {
  const std::vector<std::size_t> order = parents_first(summaries);
  if (order.size() < originals.size())
    throw InputError(originals.front().name + ": the trace's processes fork each other in a circle");
  for (const std::size_t i : order) {
    Original& original = originals[i];
    original.behaviour.has_events = true;
    original.first_of_trace = first;
    original.end_of_trace = first + originals.size();
    if (const std::optional<Space> parent = summaries[i].parent)
      original.root = originals[number(*parent)].root.value_or(first + number(*parent));
  }
  add_descendants(originals, summaries, order);
}

void add_traced_originals(const ProcessSpec& spec, const Scenario& scenario, bool needs_summary, Sources& sources,
                          std::vector<Original>& originals) {
  Sources::OpenTrace& open = sources.open(spec);
  const PageSize page_size = scenario.hardware.memory.page_size;
  const std::optional<Duration> cpu_time = spec.cpu_time ? spec.cpu_time : open.trace->cpu_time();
  const bool is_summarised = needs_summary || open.trace->carries_processes() || cpu_time;
  const std::vector<Summary> summaries = is_summarised ? sources.summary_of(open, page_size) : std::vector<Summary>(1);
  const bool has_events = std::ranges::any_of(summaries, &Summary::has_events);
  const bool drops_calls = has_events && spec.share != Share::none;
  if (drops_calls) {
    sources.warn(
        fmt::format("process {}: `share` lays out its memory, so the trace's own regions, files and forks are left "
                    "out. Without it, the copies share the files that they map",
                    quote(spec.name)));
  }
  const std::optional<Pace> pace = cpu_time ? std::optional(pace_for(*cpu_time, summaries, scenario)) : std::nullopt;

  const std::size_t first = originals.size();
  for (std::uint32_t i = 0; i < summaries.size(); ++i) {
    SourceFactory part = sources.processes_of(open, page_size)[i];
    if (drops_calls) part = [whole = part] { return std::make_unique<WithoutCalls>(whole()); };
    Summary summary = summaries[i];
    if (needs_summary && spec.references && *spec.references < summary.references)
      summary = summarise(*first_of(part, *spec.references)()).front();  // later rows are forked children
    const std::uint64_t length = std::min(summary.references, spec.references.value_or(UINT64_MAX));
    const std::uint64_t pages = std::max<std::uint64_t>(summary.pages, 1);
    originals.push_back({&spec,
                         name_in_trace(spec, *open.trace, summaries, Space{i}),
                         [part](std::uint64_t) { return part; },
                         {pages, summary.lowest, summary.highest},
                         {length, pages},
                         pace});
  }
  if (has_events && !drops_calls) relate(std::span(originals).subspan(first), first, summaries);
}

}  // namespace

std::vector<Original> originals_of(const Scenario& scenario, Sources& sources, bool needs_summary, bool will_repeat) {
  if (scenario.processes.empty())
    throw InputError("the scenario has no [[process]]; add one, or name a trace after it");
  const Foreknowledge needs = foreknowledge_of(scenario);
  std::map<std::string, std::uint64_t> readers;
  for (const ProcessSpec& spec : scenario.processes) readers[spec.trace] += spec.count;
  std::vector<Original> originals;
  for (const ProcessSpec& spec : scenario.processes) {
    if (spec.trace.empty()) {
      originals.push_back(generated_original(spec, scenario));
      continue;
    }
    at_place(spec.place, [&] { sources.open(spec); });
    if (scenario.user_chose_page_size) sources.open(spec).trace->note_chosen_page_size();
    if (will_repeat || needs.references || spec.loop || readers[spec.trace] > 1) sources.keep(sources.open(spec));
    add_traced_originals(spec, scenario, needs_summary || needs.footprints, sources, originals);
  }
  if (std::ranges::none_of(originals, [](const Original& original) { return original.behaviour.has_events; })) {
    for (const std::string& warning : scenario.warnings_without_events) sources.warn(warning);
  }
  return originals;
}

}  // namespace pagelab
