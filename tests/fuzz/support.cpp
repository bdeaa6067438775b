#include "tests/fuzz/support.h"

#include <vector>

#include "base/errors.h"
#include "workloads/traces/pgt/writer.h"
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

}  // namespace

void check_trace(const std::string& bytes, const std::string& format) {
  TraceFile trace("", bytes, format);
  const PageSize page_size(Bytes{16U << 4 * (bytes.size() % 5)});
  if (first_references(trace, page_size).size() == kEnough) return;
  const pgt::Header header{trace.unit(), trace.carries_processes()};
  std::string copy;
  const pgt::ByteSink sink = [&](std::string_view some) { copy += some; };
  pgt::write(*trace.records(), header, trace.metadata(), pgt::Effort::quick, sink);
  expect_same(trace, copy, page_size, true);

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
