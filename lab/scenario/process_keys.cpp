// The keys of a [[process]].
#include "lab/scenario/key_types.h"

#define AT(path) PAGELAB_FIELD(ProcessSpec, path)

namespace pagelab::key_types {
namespace {

constexpr std::uint64_t kMostPages = std::uint64_t{1} << 32;
constexpr std::uint64_t kLongestSide = std::uint64_t{1} << 24;

std::string check_pattern(std::string_view text, const Scenario& /*scenario*/) {
  const auto kinds = pattern_kinds();
  return std::string(find_named(kinds, "pattern", trim(text)).name);
}

std::string check_process_name(std::string_view text, const Scenario& /*scenario*/) {
  if (text.size() > kLongestName)
    throw InputError(fmt::format("{} is over {} bytes; shorten it", quote(text), kLongestName));
  return std::string(text);
}

std::string lacks_pattern(const ProcessSpec& process, const Scenario& /*scenario*/) {
  return process.pattern.empty() ? "a pattern" : "";
}

std::string lacks_trace(const ProcessSpec& process, const Scenario& /*scenario*/) {
  return process.trace.empty() ? "a trace" : "";
}

/// A key that only the patterns which name it read.
template <class Stored, class Value>
Key<ProcessSpec> parameter(const char* name, Stored& (*field)(ProcessSpec&), const Type<Value>& type,
                           std::string help) {
  return key(name, field, type, std::move(help), [name](const ProcessSpec& process, const Scenario&) {
    std::vector<std::string_view> readers;
    for (const PatternKind& kind : pattern_kinds()) {
      if (std::ranges::count(split(kind.keys, " "), name) > 0) readers.push_back(kind.name);
    }
    return std::ranges::count(readers, process.pattern) > 0 ? ""
                                                            : fmt::format("pattern = {}", fmt::join(readers, " or "));
  });
}

/// A reference string is read as any trace is, so it fills in `trace` as well.
Key<ProcessSpec> refs_key() {
  auto refs = key("refs", AT(refs), text("text, as in 7 0 1w 2"), "A reference string, instead of a trace");
  refs.set = [](ProcessSpec& process, std::string_view text, const Scenario&) {
    if (trim(text).empty()) throw InputError("the string is empty; give some references, as in \"7 0 1 2\"");
    process.refs = text;
    process.trace = kStringTrace;
  };
  return refs;
}

Key<ProcessSpec> trace_key() {
  auto trace = key("trace", AT(trace), text("path or shipped trace"), "Relative to the scenario file");
  trace.get = [get = trace.get](const ProcessSpec& process) { return process.refs.empty() ? get(process) : Json(); };
  return trace;
}

std::vector<Key<ProcessSpec>> make_process_keys() {
  return {
      key("name", AT(name), spec("text", check_process_name), "In results; by default the trace's or the pattern's"),
      trace_key(),
      refs_key(),
      key("format", AT(format), text("see `list formats`"), "The trace's, where detection is not enough", lacks_trace),
      key("addresses", AT(addresses), flag(), "The trace's bare numbers are addresses, not pages", lacks_trace),
      key("loop", AT(loop), flag(), "Starts the trace again at its end", lacks_trace),
      key("cpu_time", AT(cpu_time), duration(std::chrono::nanoseconds(1), limits::kTime),
          "The whole trace's measured CPU time with memory to spare; its instructions are priced to match",
          lacks_trace),
      key("pattern", AT(pattern), spec("see `list patterns`", check_pattern), "A generator, instead of a trace"),
      parameter("pages", AT(parameters.pages), count(1, kMostPages), "It touches pages 0 to pages - 1"),
      key("writes", AT(parameters.writes), real(0, 1), "The share of data references that are stores", lacks_pattern),
      key("text_pages", AT(parameters.text_pages), count(0, kMostPages),
          "References to this many first pages are fetches", lacks_pattern),
      parameter("repeat", AT(parameters.repeat), count(1, kLongestSide), "References to a page before the next"),
      parameter("skew", AT(parameters.skew), real(0, 10), "The exponent of Zipf's law"),
      parameter("hot_pages", AT(parameters.hot_pages), real(0, 1), "The share of the pages that is hot"),
      parameter("hot_references", AT(parameters.hot_references), real(0, 1),
                "The share of the references that they take"),
      parameter("locality", AT(parameters.locality), count(1, kMostPages), "The pages of one phase"),
      parameter("phase_length", AT(parameters.phase_length), count(1, limits::kReferences),
                "Its mean length, in references"),
      parameter("rows", AT(parameters.rows), count(1, kLongestSide), "Of the matrix"),
      parameter("columns", AT(parameters.columns), count(1, kLongestSide), "Of the matrix"),
      parameter("element_size", AT(parameters.element_size), bytes(Bytes{1}, Bytes{4096}), "Of the matrix"),
      parameter("order", AT(parameters.order), choice<MatrixOrder>({"row", "column"}),
                "Whether the inner loop goes along a row or a column"),
      key("references", AT(references), count(1, limits::kReferences), "It ends after this many"),
      key("count", AT(count), count(1, limits::kProcesses), "Copies, each a process"),
      key("threads", AT(threads), count(1, limits::kThreads),
          "They share the process's pages and divide its references, each with its own random numbers", lacks_pattern),
      key("share", AT(share), choice<Share>({"none", "text", "copy-on-write", "all"}),
          "The pages that the copies share"),
      key("start", AT(start), duration(Duration{}, limits::kTime), "When it arrives"),
      key("frames", AT(frames), count(1, limits::kFrames), "Its quota, locked pages included",
          [](const ProcessSpec&, const Scenario& scenario) {
            return scenario.kernel.allocation == "fixed" ? "" : "os.allocation = fixed";
          }),
      key("locked_pages", AT(locked_pages), count(0, limits::kFrames),
          "The first pages that it faults on never leave memory"),
      key("address_space", AT(address_space), bytes(Bytes{1}, Bytes{1ULL << 63}),
          "A reference to a page beyond it kills the process"),
      key("io_every", AT(io_every), count(0, limits::kReferences), "References between device requests; 0 for none"),
      key("io_time", AT(io_time), duration(Duration{}, std::chrono::hours(24)), "The wait for each",
          [](const ProcessSpec& process, const Scenario&) { return process.io_every > 0 ? "" : "io_every"; }),
  };
}

}  // namespace
}  // namespace pagelab::key_types

#undef AT

const std::vector<pagelab::Key<pagelab::ProcessSpec>>& pagelab::process_keys() {
  static const std::vector<Key<ProcessSpec>> kKeys = key_types::make_process_keys();
  return kKeys;
}
