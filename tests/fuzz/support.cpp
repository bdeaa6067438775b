#include "tests/fuzz/support.h"

#include <vector>

#include "base/errors.h"
#include "workloads/traces/pgt/writer.h"
#include "workloads/traces/split.h"
#include "workloads/traces/streams.h"
#include "workloads/traces/summary.h"
#include "workloads/traces/text_writers.h"
#include "workloads/traces/trace_file.h"

namespace pagelab::fuzz {
namespace {

/// A few bytes can stand for millions of references; the first of them are enough.
constexpr std::size_t kEnough = 20'000;

std::vector<Reference> first_references(Trace& trace, PageSize page_size) {
  std::vector<Reference> all;
  const auto source = trace.read(page_size);
  for (auto block = source->next(); !block.empty() && all.size() < kEnough; block = source->next()) {
    all.insert(all.end(), block.begin(), block.end());
  }
  all.resize(std::min(all.size(), kEnough));
  return all;
}

void expect_same(TraceFile& original, const std::string& bytes, PageSize page_size, bool is_exact) {
  std::vector<Reference> want = first_references(original, page_size);
  std::vector<Reference> got;
  try {
    TraceFile copy("", bytes, "");
    got = first_references(copy, page_size);
  } catch (const InputError& error) {
    throw RunError(std::string("a copy does not read: ") + error.what());
  }
  for (std::size_t i = 0; !is_exact && i < std::min(got.size(), want.size()); ++i) {
    got[i].starts_instruction = want[i].starts_instruction;
    if (original.unit() == Unit::names) got[i].page = want[i].page;
    got[i].space = want[i].space;
  }
  ensure(got == want, "a copy has the references of the original");
}

void expect_same_text(const std::string& text) {
  std::string again;
  try {
    TraceFile copy("", text, "events");
    write_event_text(*copy.records(), copy.metadata(), [&](std::string_view some) { again += some; });
  } catch (const InputError& error) {
    throw RunError(std::string("a copy does not read: ") + error.what());
  }
  ensure(again == text, "a copy has the events of the original");
}

void expect_split_keeps_all(Trace& trace, PageSize page_size) {
  const std::vector<Summary> whole = summarise(*trace.read(page_size));
  const std::vector<SourceFactory> parts = split_by_process(*trace.read(page_size));
  ensure(parts.size() == whole.size(), "each process has a stream");
  for (std::size_t i = 0; i < parts.size(); ++i) {
    const std::vector<Summary> own = summarise(*parts[i]());
    ensure((own.empty() ? 0 : own.front().digest) == whole[i].digest, "a process's stream has all that it did");
  }
}

}  // namespace

std::size_t take_byte(std::string_view& input) {
  if (input.empty()) return 0;
  const auto byte = static_cast<unsigned char>(input.front());
  input.remove_prefix(1);
  return byte;
}

void check_trace(const std::string& bytes, const std::string& format) {
  TraceFile trace("", bytes, format);
  const PageSize page_size(Bytes{16U << 4 * (bytes.size() % 5)});
  if (first_references(trace, page_size).size() == kEnough) return;
  const pgt::Header header = trace.header();
  std::string copy;
  const pgt::ByteSink sink = [&](std::string_view some) { copy += some; };
  pgt::write(*trace.records(), header, trace.metadata(), pgt::Effort::quick, sink);
  expect_same(trace, copy, page_size, true);

  if (trace.has_events() || trace.condensed_at()) {
    copy.clear();
    write_event_text(*trace.records(), trace.metadata(), sink);
    if (!trace.description().starts_with("pgt")) expect_same_text(copy);
    expect_split_keeps_all(trace, page_size);
    return;
  }

  // A made-up .pgt file may number its names in any order, and start instructions anywhere.
  copy.clear();
  write_csv_trace(*trace.records(), header, trace.metadata(), sink);
  expect_same(trace, copy, page_size, !trace.description().starts_with("pgt"));
}

void check_trace_in_one_of(std::string_view input, std::initializer_list<const char*> formats) {
  if (input.empty()) return;
  check_trace(std::string(input.substr(1)), formats.begin()[static_cast<unsigned char>(input[0]) % formats.size()]);
}

}  // namespace pagelab::fuzz

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  try {
    pagelab::fuzz::fuzz_one({data, size});
  } catch (const pagelab::InputError&) {
  }
  return 0;
}
