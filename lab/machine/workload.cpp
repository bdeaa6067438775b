#include "lab/machine/workload.h"

#include <fmt/format.h>

#include <boost/unordered/unordered_flat_set.hpp>
#include <numeric>

#include "base/errors.h"
#include "base/limits.h"
#include "base/names.h"
#include "lab/scenario/parts.h"
#include "workloads/traces/streams.h"

namespace pagelab {
namespace {

constexpr std::uint64_t kMostReferencesForFootprint = 1U << 25;
constexpr std::uint64_t kMostProcessesWithForks = 100'000;

/// Its threads share the references evenly, and the first ones take what is left over.
void end_after(Program& program, std::uint64_t references) {
  const std::size_t count = program.threads.size();
  for (std::size_t i = 0; i < count; ++i)
    program.threads[i] = first_of(program.threads[i], references / count + (i < references % count ? 1 : 0));
}

/// What a generator that ends after `references` touches. A very long stream is taken to touch all of `whole`.
Footprint footprint_of(const Program& program, std::uint64_t references) {
  const Footprint& whole = program.footprint;
  if (references > kMostReferencesForFootprint) return whole;
  boost::unordered_flat_set<Page> seen;
  for (const SourceFactory& open : program.threads) {
    const auto source = open();
    for (auto block = source->next(); !block.empty(); block = source->next()) {
      for (const Reference& reference : block) seen.insert(reference.page);
      if (seen.size() == whole.pages) return whole;
    }
  }
  const auto [lowest, highest] = std::minmax_element(seen.begin(), seen.end());
  return {seen.size(), *lowest, *highest};
}

/// For each process that starts by itself, in order, its original.
std::vector<std::size_t> roster_of(const std::vector<Original>& originals) {
  std::vector<std::size_t> roster;
  for (std::size_t i = 0; i < originals.size(); ++i) {
    if (!originals[i].root) roster.insert(roster.end(), originals[i].spec->count, i);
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
                  .threads = {},
                  .footprint = original.footprint,
                  .is_forked = original.root.has_value(),
                  .pace = original.pace,
                  .frames = spec.frames.value_or(0),
                  .locked_pages = spec.locked_pages,
                  .share = spec.share,
                  .family = index,
                  .io_every = spec.io_every,
                  .io_time = spec.io_time};
  for (std::uint64_t thread = 0; thread < spec.thread_count(); ++thread)
    program.threads.push_back(original.stream((thread << 40) + (index + 1) * limits::kProcesses + copy));
  if (spec.trace.empty()) {
    program.text_pages = spec.parameters.text_pages;
    program.region = {Page{0}, Page{original.footprint.pages}};
  }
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

/// A program for each process on the roster, and for each that those fork. The copies of one original stand together.
/// `finish` is given each program, with the index of its original.
template <class Finish>
std::vector<Program> programs_for(const std::vector<Original>& originals, const std::vector<std::size_t>& roster,
                                  const Scenario& scenario, Finish finish) {
  std::vector<std::uint64_t> copies(originals.size());
  for (const std::size_t index : roster) ++copies[index];
  std::uint64_t total = 0;
  for (std::size_t index = 0; index < originals.size(); ++index) {
    if (const auto root = originals[index].root) copies[index] = copies[*root];
    total += copies[index] * originals[index].spec->thread_count();
  }
  if (total > kMostProcessesWithForks) {
    throw InputError(
        fmt::format("with its forks and threads, the workload has more than {} processes; use fewer copies",
                    format_count(kMostProcessesWithForks)));
  }

  std::map<std::pair<std::size_t, std::uint64_t>, std::shared_ptr<std::vector<Space>>> relatives;  // by trace and copy
  std::vector<Program> programs;
  for (std::size_t index = 0; index < originals.size(); ++index) {
    const Original& original = originals[index];
    for (std::uint64_t copy = 0; copy < copies[index]; ++copy) {
      Program& program = programs.emplace_back(copy_of(originals, index, copy, copies[index], scenario));
      finish(program, index);
      if (!original.behaviour.has_events) continue;
      auto& list = relatives[{original.first_of_trace, copy}];
      if (!list) list = std::make_shared<std::vector<Space>>(original.end_of_trace - original.first_of_trace);
      (*list)[index - original.first_of_trace] = Space{static_cast<std::uint32_t>(programs.size() - 1)};
      program.relatives = list;
    }
  }
  tell_names_apart(programs);
  check_demands(scenario, programs);
  return programs;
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

/// A condensed trace leaves out references to the pages that were used lately, of which it remembers a few hundred.
void warn_of_condensing(const Scenario& scenario, Sources& sources) {
  constexpr std::uint64_t kLeastFrames = 256;
  for (const ProcessSpec& spec : scenario.processes) {
    if (spec.trace.empty() || !sources.open(spec).trace->condensed_at()) continue;
    const auto warn = [&](std::string_view what) {
      sources.warn(fmt::format("process {}: its trace is condensed, so {}; record it with --detail exact",
                               quote(spec.name), what));
    };
    if (spec.frames.value_or(scenario.hardware.memory.user_frames()) < kLeastFrames) {
      warn(fmt::format("with fewer than {} frames it has too few faults", kLeastFrames));
    }
    if (scenario.user_chose_tlb) warn("it lacks many of the references that would miss the TLB");
  }
}

}  // namespace

std::vector<Program> programs_of(const Scenario& scenario, Sources& sources, bool will_repeat) {
  const std::vector<Original> originals = originals_of(scenario, sources, false, will_repeat);
  warn_of_condensing(scenario, sources);
  const bool needs_footprints = foreknowledge_of(scenario).footprints;
  return programs_for(originals, roster_of(originals), scenario, [&](Program& program, std::size_t index) {
    const ProcessSpec& spec = *originals[index].spec;
    const bool loops = spec.loop && !spec.trace.empty() && !program.is_forked;
    if (loops) program.threads.front() = looping(program.threads.front(), 0);
    if (spec.references) end_after(program, *spec.references);
    if (needs_footprints && spec.trace.empty() && spec.references)
      program.footprint = footprint_of(program, *spec.references);
    program.start = spec.start;
    program.endless = !spec.references && (loops || spec.trace.empty());
    if (!program.endless || scenario.run.duration || scenario.run.references) return;
    throw InputError(fmt::format("process {} never ends; give it `references`, or set run.duration or run.references",
                                 quote(spec.name)));
  });
}

std::vector<Program> programs_at_degree(const Scenario& scenario, Sources& sources, std::uint64_t degree) {
  const std::vector<Original> originals = originals_of(scenario, sources, true, true);
  warn_of_condensing(scenario, sources);
  const std::vector<std::size_t> listed = roster_of(originals);
  std::vector<std::size_t> roster;
  for (std::uint64_t i = 0; i < degree; ++i) roster.push_back(listed[i % listed.size()]);

  // The same trace may stand in the workload more than once, and all its copies spread out together.
  const auto identity = [&](std::size_t index) { return originals[index].spec->trace + "\n" + originals[index].name; };
  std::map<std::string, std::uint64_t> alike;
  std::map<std::string, std::uint64_t> placed;
  for (const std::size_t index : roster) ++alike[identity(index)];

  return programs_for(originals, roster, scenario, [&](Program& program, std::size_t index) {
    const Original& original = originals[index];
    program.endless = !program.is_forked;
    if (original.spec->trace.empty()) return;
    if (original.spec->references) end_after(program, *original.spec->references);
    if (program.is_forked) return;
    const std::uint64_t offset = original.behaviour.period * placed[identity(index)]++ / alike[identity(index)];
    program.threads.front() = looping(program.threads.front(), original.behaviour.has_events ? 0 : offset);
  });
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
