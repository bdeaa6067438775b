#include "lab/machine/workload.h"

#include <fmt/format.h>

#include <boost/unordered/unordered_flat_set.hpp>
#include <numeric>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "lab/scenario/parts.h"

namespace pagelab {
namespace {

constexpr std::uint64_t kMostReferencesForFootprint = 1U << 25;

/// A program that processes can be copies of: a [[process]], or one process of a trace that carries several.
struct Original {
  const ProcessSpec* spec;
  std::string name;
  std::function<SourceFactory(std::uint64_t stream)> stream;
  Footprint footprint;
  Behaviour behaviour;
};

/// What a generator touches in its first `references`. A very long stream is taken to touch all of `whole`.
Footprint footprint_of_first(const SourceFactory& open, std::uint64_t references, const Footprint& whole) {
  if (references > kMostReferencesForFootprint) return whole;
  boost::unordered_flat_set<Page> seen;
  const auto source = first_of(open, references)();
  for (auto block = source->next(); !block.empty(); block = source->next()) {
    for (const Reference& reference : block) seen.insert(reference.page);
    if (seen.size() == whole.pages) return whole;
  }
  const auto [lowest, highest] = std::minmax_element(seen.begin(), seen.end());
  return {seen.size(), *lowest, *highest};
}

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

void add_traced_originals(const ProcessSpec& spec, PageSize page_size, bool needs_summary, Sources& sources,
                          std::vector<Original>& originals) {
  Sources::OpenTrace& open = sources.open(spec);
  const bool is_mixed = open.trace->carries_processes();
  const std::vector<Summary> summaries =
      needs_summary || is_mixed ? sources.summary_of(open, page_size) : std::vector<Summary>(1);
  for (std::uint32_t i = 0; i < summaries.size(); ++i) {
    Summary summary = summaries[i];
    const SourceFactory& part = sources.processes_of(open, page_size)[i];
    const std::string name = is_mixed ? spec.name + ":" + open.trace->process_id(Space{i}) : spec.name;
    if (needs_summary && spec.references && *spec.references < summary.references)
      summary = summarise(*first_of(part, *spec.references)()).front();  // later rows are forked children
    const std::uint64_t length = std::min(summary.references, spec.references.value_or(UINT64_MAX));
    originals.push_back({&spec,
                         name,
                         [part](std::uint64_t) { return part; },
                         {summary.pages, summary.lowest, summary.highest},
                         {length, summary.pages}});
  }
}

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
    add_traced_originals(spec, scenario.hardware.memory.page_size, needs_summary || needs.footprints, sources,
                         originals);
  }
  return originals;
}

/// For each process of the workload, in order, its original.
std::vector<std::size_t> roster_of(const std::vector<Original>& originals) {
  std::vector<std::size_t> roster;
  for (std::size_t i = 0; i < originals.size(); ++i) {
    roster.insert(roster.end(), originals[i].spec->count, i);
    if (roster.size() <= limits::kProcesses) continue;
    throw InputError(
        fmt::format("the workload has more than {} processes; lower `count`", format_count(limits::kProcesses)));
  }
  return roster;
}

/// A copy's random numbers depend on its original and its place among the copies, and not on how many others run.
Program copy_of(const std::vector<Original>& originals, std::size_t index, std::uint64_t copy, std::uint64_t copies,
                const Scenario& scenario) {
  const Original& original = originals[index];
  const ProcessSpec& spec = *original.spec;
  Program program{.name = copies > 1 ? fmt::format("{}.{}", original.name, copy + 1) : original.name,
                  .open = original.stream((index + 1) * limits::kProcesses + copy),
                  .footprint = original.footprint,
                  .frames = spec.frames.value_or(0),
                  .locked_pages = spec.locked_pages,
                  .share = spec.share,
                  .family = index,
                  .io_every = spec.io_every,
                  .io_time = spec.io_time};
  if (spec.trace.empty()) program.text_pages = spec.parameters.text_pages;
  if (spec.address_space) {
    program.limit =
        Page{number(scenario.hardware.memory.page_size.page_of(Address{number(*spec.address_space) - 1})) + 1};
  }
  return program;
}

/// The second `gcc` becomes `gcc (2)`.
void tell_names_apart(std::vector<Program>& programs) {
  std::map<std::string, std::uint64_t> uses;
  for (Program& program : programs) {
    if (const std::uint64_t use = ++uses[program.name]; use > 1) program.name += fmt::format(" ({})", use);
  }
}

void check_fixed_frames(const Scenario& scenario, const std::vector<Program>& programs, std::uint64_t usable) {
  std::uint64_t total = 0;
  for (const Program& program : programs) {
    if (program.frames == 0) {
      throw InputError(
          fmt::format("os.allocation = fixed needs `frames` for process {}; give it, or --set process.frames=N",
                      quote(program.name)));
    }
    if (program.frames <= program.locked_pages) {
      throw InputError(
          fmt::format("process {} has locked_pages = {} and only frames = {}; it needs one more to page in",
                      quote(program.name), program.locked_pages, program.frames));
    }
    total = scenario.kernel.load_control == "none" ? total + program.frames : std::max(total, program.frames);
  }
  if (total <= usable) return;
  throw InputError(
      fmt::format("fixed allocation needs {} frames, but memory has {} for processes; raise memory.frames or "
                  "lower process.frames",
                  format_count(total), format_count(usable)));
}

}  // namespace

std::vector<Program> programs_of(const Scenario& scenario, Sources& sources, bool will_repeat) {
  const std::vector<Original> originals = originals_of(scenario, sources, false, will_repeat);
  std::vector<Program> programs;
  std::vector<std::uint64_t> made(originals.size());
  const bool needs_footprints = foreknowledge_of(scenario).footprints;
  for (const std::size_t index : roster_of(originals)) {
    const ProcessSpec& spec = *originals[index].spec;
    Program& program = programs.emplace_back(copy_of(originals, index, made[index]++, spec.count, scenario));
    if (needs_footprints && spec.trace.empty() && spec.references)
      program.footprint = footprint_of_first(program.open, *spec.references, program.footprint);
    const bool loops = spec.loop && !spec.trace.empty();
    if (loops) program.open = looping(program.open, 0);
    if (spec.references) program.open = first_of(program.open, *spec.references);
    program.start = spec.start;
    program.endless = !spec.references && (loops || spec.trace.empty());
    if (!program.endless || scenario.run.duration || scenario.run.references) continue;
    throw InputError(fmt::format("process {} never ends; give it `references`, or set run.duration or run.references",
                                 quote(spec.name)));
  }
  tell_names_apart(programs);
  check_demands(scenario, programs);
  return programs;
}

std::vector<Program> programs_at_degree(const Scenario& scenario, Sources& sources, std::uint64_t degree) {
  const std::vector<Original> originals = originals_of(scenario, sources, true, true);
  const std::vector<std::size_t> roster = roster_of(originals);
  std::vector<std::uint64_t> copies(originals.size());
  for (std::uint64_t i = 0; i < degree; ++i) ++copies[roster[i % roster.size()]];

  // The same trace may stand in the workload more than once, and all its copies spread out together.
  const auto identity = [&](std::size_t index) { return originals[index].spec->trace + "\n" + originals[index].name; };
  std::map<std::string, std::uint64_t> alike;
  std::map<std::string, std::uint64_t> placed;
  for (std::size_t index = 0; index < originals.size(); ++index) alike[identity(index)] += copies[index];

  std::vector<Program> programs;
  for (std::size_t index = 0; index < originals.size(); ++index) {
    const std::uint64_t length = originals[index].behaviour.period;
    for (std::uint64_t copy = 0; copy < copies[index]; ++copy) {
      Program& program = programs.emplace_back(copy_of(originals, index, copy, copies[index], scenario));
      program.endless = true;
      if (originals[index].spec->trace.empty()) continue;
      program.open =
          looping(first_of(program.open, length), length * placed[identity(index)]++ / alike[identity(index)]);
    }
  }
  tell_names_apart(programs);
  check_demands(scenario, programs);
  return programs;
}

std::vector<Behaviour> behaviours_of(const Scenario& scenario, Sources& sources) {
  const std::vector<Original> originals = originals_of(scenario, sources, true, true);
  std::vector<Behaviour> all;
  for (const std::size_t index : roster_of(originals)) {
    const ProcessSpec& spec = *originals[index].spec;
    all.push_back(originals[index].behaviour);
    if (spec.io_every > 0) all.back().io_per_reference = spec.io_time / static_cast<std::int64_t>(spec.io_every);
  }
  return all;
}

void check_demands(const Scenario& scenario, const std::vector<Program>& programs) {
  const std::uint64_t usable = scenario.hardware.memory.user_frames();
  std::uint64_t locked = 0;
  for (const Program& program : programs) locked += program.locked_pages;
  if (locked >= usable) {
    throw InputError(
        fmt::format("{} locked pages leave none of the {} usable frames to page in; lower "
                    "process.locked_pages or raise memory.frames",
                    format_count(locked), format_count(usable)));
  }
  if (scenario.kernel.allocation == "fixed") check_fixed_frames(scenario, programs, usable);
}

}  // namespace pagelab
