// A reference string of several processes, in which each page follows its process and a colon: `A:1 B:1w A:2`.
#include <fmt/format.h>

#include "base/names.h"
#include "workloads/traces/formats/format.h"
#include "workloads/traces/text/notation.h"

namespace pagelab {
namespace {

struct ProcessPage {
  std::string_view process;
  std::string_view page;
  Access access;
};

/// Nothing for a token with no process. In `a:w`, the colon leads to a mark and not to a page.
std::optional<ProcessPage> split_process_page(std::string_view token) {
  const Access access = take_write_mark(token);
  const std::size_t colon = token.find(':');
  if (colon == token.npos || colon == 0 || colon + 1 == token.size() || colon != token.rfind(':')) return std::nullopt;
  return ProcessPage{token.substr(0, colon), token.substr(colon + 1), access};
}

/// The sample's own tokens will not do, since it takes a first `A:` for a label.
Fields items_of_body(const Sample& sample) {
  Fields items;
  Fields line;
  for (const Sample::Line* row : sample.rows()) {
    split_line(row->text.data(), ' ', line);
    items.insert(items.end(), line.begin(), line.end());
  }
  return items;
}

class ProcessPageSource final : public TextSource {
 public:
  ProcessPageSource(std::unique_ptr<Lookahead> text, TextStart start, Notation notation, TraceMetadata& metadata)
      : TextSource(std::move(text), start, LongLines::refuse), notation_(std::move(notation)), metadata_(metadata) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    for (; at != end; ++line_) {
      at = split_line(at, ' ', tokens_);
      for (const std::string_view token : tokens_) {
        const std::optional<ProcessPage> item = split_process_page(token);
        if (!item) throw InputError(fmt::format("{} is not a process and a page; write it as in A:7", quote(token)));
        *out++ = {.where = notation_.read(item->page, metadata_.page_names),
                  .space = metadata_.space_of(item->process),
                  .access = item->access};
      }
    }
    return out;
  }

  Notation notation_;
  TraceMetadata& metadata_;
  Fields tokens_;
};

/// In `R:1 W:2` the letters are operations, so such a list is read only when the user names this format.
bool has_process_pages(const Sample& sample) {
  const Fields items = items_of_body(sample);
  const auto has_operation = [](std::string_view token) {
    return parse_operation(split(token, ":").front()).has_value();
  };
  return mostly(items, split_process_page) && !std::ranges::all_of(items, has_operation);
}

Interpretation interpret_process_pages(const Sample& sample, Options& options) {
  Fields pages;
  for (const std::string_view token : items_of_body(sample)) {
    if (const auto item = split_process_page(token)) pages.push_back(item->page);
  }
  const Notation notation(pages, {.format = "process-pages", .are_addresses = sample.expects_addresses()}, options);
  return {.description = fmt::format("process-pages: processes with {}{}", notation.description(),
                                     sample.skipped_note(sample.body(), "process-pages")),
          .unit = notation.unit(),
          .carries_processes = true,
          .is_decimal = notation.radix() == 10,
          .records = [notation, start = sample.start_of(sample.body())](std::unique_ptr<Lookahead> text,
                                                                        TraceMetadata& metadata) {
            return with_instructions(std::make_unique<ProcessPageSource>(std::move(text), start, notation, metadata),
                                     metadata);
          }};
}

}  // namespace

Format process_pages_format() {
  return {"process-pages",     "A list in which each page follows its process, as in `A:1 B:1w A:2`",
          "unit, radix, skip", true,
          has_process_pages,   interpret_process_pages};
}

}  // namespace pagelab
