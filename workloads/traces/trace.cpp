#include "workloads/traces/trace.h"

#include <fmt/format.h>
#include <algorithm>
#include <filesystem>

#include "base/embedded.h"
#include "base/errors.h"
#include "base/names.h"
#include "workloads/traces/trace_file.h"

namespace pagelab {

std::span<const EmbeddedFile> embedded_traces();

namespace {

const EmbeddedFile* find_shipped_trace(std::string_view name) {
  for (const EmbeddedFile& file : embedded_traces()) {
    if (same_name(file.name, name)) return &file;
  }
  return nullptr;
}

[[noreturn]] void refuse_missing_trace(const std::string& path) {
  if (path.find_first_of("./") != std::string::npos) throw InputError(printable(path) + ": there is no such file");
  std::vector<std::string> names;
  for (const ShippedTrace& trace : shipped_traces()) names.emplace_back(trace.name);
  throw InputError(unknown_name("file or shipped trace", path, names));
}

}  // namespace

std::shared_ptr<TraceFile> open_trace_file(const std::string& path, const std::string& format, BareNumbers numbers) {
  using std::filesystem::file_type;
  const std::string name = path == "-" ? "standard input" : printable(path);
  std::error_code error;
  const file_type type = path == "-" ? file_type::fifo : std::filesystem::status(path, error).type();
  if (type == file_type::not_found || type == file_type::directory) {
    if (const EmbeddedFile* shipped = find_shipped_trace(path)) {
      return std::make_shared<TraceFile>(name, file_in_memory(shipped->contents), format, numbers);
    }
    if (type == file_type::not_found) refuse_missing_trace(path);
  }
  return std::make_shared<TraceFile>(name, at_place(name, [&] { return open_file(path); }), format, numbers);
}

std::shared_ptr<Trace> open_trace(const std::string& path, const std::string& format, BareNumbers numbers) {
  return open_trace_file(path, format, numbers);
}

std::shared_ptr<Trace> trace_from_text(const std::string& text, const std::string& format, BareNumbers numbers) {
  return std::make_shared<TraceFile>("", text, format, numbers);
}

std::vector<ShippedTrace> shipped_traces() {
  return {{"sort", "GNU sort, merging 6,000 lines of text"},
          {"gzip", "gzip, compressing text"},
          {"python", "CPython, putting pairs of words into a dictionary"},
          {"sqlite", "SQLite, updating and joining a table of 20,000 rows"},
          {"whole-sort", "GNU sort from start to end, on 60,000 lines; condensed"},
          {"whole-awk", "mawk from start to end, counting pairs of words; condensed"},
          {"forker", "Events: a parent, a child that changes two pages, and one that starts another program"},
          {"two-readers", "Events: one process reads a file, and another maps one"},
          {"library-user", "Events: a program that runs a library"},
          {"scanner", "Events: one pass through a file of 16 MiB"}};
}

bool is_shipped_trace(const std::string& name) { return find_shipped_trace(name) != nullptr; }

}  // namespace pagelab
