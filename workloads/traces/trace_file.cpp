#include "workloads/traces/trace_file.h"

#include <fmt/format.h>
#include <utility>

#include "base/errors.h"
#include "base/names.h"
#include "base/units.h"
#include "workloads/traces/pgt/reader.h"
#include "workloads/traces/pgt/writer.h"

namespace pagelab {
namespace {

constexpr std::string_view kEncodingAdvice =
    "The text is not UTF-8; save it as UTF-8, or convert it, as in `iconv -f GBK -t UTF-8 FILE`";

/// Runs `work`, and words any InputError from it for this trace.
template <class Work>
auto in_trace(const TraceFile::Wording& wording, Work&& work) {
  try {
    return at_place(wording.name, work);
  } catch (const InputError& error) {
    if (wording.advice.empty()) throw;
    throw InputError(fmt::format("{}. {}", error.what(), wording.advice));
  }
}

class NamedReferences final : public BatchSource {
 public:
  NamedReferences(const TraceFile::Wording& wording, std::unique_ptr<ReferenceSource> source)
      : wording_(wording), source_(std::move(source)) {}

  Batch next_batch() override {
    return in_trace(wording_, [&] { return source_->next_batch(); });
  }

 private:
  const TraceFile::Wording& wording_;
  std::unique_ptr<ReferenceSource> source_;
};

class NamedRecords final : public RecordBatchSource {
 public:
  NamedRecords(const TraceFile::Wording& wording, std::unique_ptr<RecordSource> source, BatchWatcher on_batch)
      : wording_(wording), source_(std::move(source)), on_batch_(std::move(on_batch)) {}

  RecordBatch next_batch() override {
    const RecordBatch batch = in_trace(wording_, [&] { return source_->next_batch(); });
    if (on_batch_) on_batch_(batch);
    return batch;
  }

 private:
  const TraceFile::Wording& wording_;
  std::unique_ptr<RecordSource> source_;
  BatchWatcher on_batch_;
};

const Format& detect_format(const Sample& sample, bool is_text) {
  for (const Format& format : formats()) {
    if (format.is_text == is_text && format.matches(sample)) return format;
  }
  throw InputError(
      "this is binary data in no known format; write its keys or addresses as text, one on each line, or name one of "
      "`pagelab list formats` with --format");
}

}  // namespace

TraceFile::TraceFile(std::string name, std::unique_ptr<File> file, const std::string& format, BareNumbers numbers)
    : wording_{std::move(name)}, file_(std::move(file)) {
  in_trace(wording_, [&] { interpret(format, numbers); });
}

TraceFile::TraceFile(std::string name, std::string bytes, const std::string& format, BareNumbers numbers)
    : wording_{std::move(name)}, own_bytes_(std::move(bytes)), file_(file_in_memory(own_bytes_)) {
  in_trace(wording_, [&] { interpret(format, numbers); });
}

void TraceFile::interpret(const std::string& format_text, BareNumbers numbers) {
  Options options(format_text.empty() ? "auto" : format_text);
  const Format* format = same_name(options.name(), "auto") ? nullptr : &find_named(formats(), "format", options.name());
  Unpacked unpacked = decompress(file_->stream());
  const std::string_view head = unpacked.bytes->peek(Sample::kSize);
  if (head.empty()) throw InputError("it is empty: there are no references in it");
  is_text_ = format != nullptr ? format->is_text : !pgt::has_signature(head) && is_text(head);
  if (is_text_) unpacked = decode_text(std::move(unpacked));

  Sample sample(unpacked.bytes->peek(Sample::kSize), is_text_, wording_.name);
  const auto takes_skip = [&] { return format == nullptr || format->options.ends_with("skip"); };
  const bool skips = takes_skip() && options.text("skip");
  if (skips) {
    sample.skip_lines(options.count("skip", 0, 0, sample.lines().size()));
  }
  const bool is_detected = format == nullptr;
  if (is_text_ && !sample.is_utf8()) wording_.advice = kEncodingAdvice;
  if (numbers == BareNumbers::addresses) sample.expect_addresses();
  if (is_detected) format = &detect_format(sample, is_text_);
  if (skips && !takes_skip()) throw InputError(fmt::format("{} takes no options; remove skip", format->name));
  const bool takes_unit = format->options.find("unit") != std::string_view::npos;
  user_chose_unit_ = takes_unit && options.text("unit");
  interpretation_ = format->interpret(sample, options);
  options.reject_unknown();
  metadata_.doubts = interpretation_.doubts;
  if (is_detected && interpretation_.doubt_of_format) metadata_.doubt(*interpretation_.doubt_of_format);
  if (is_text_ && !skips && sample.title_may_hide_pages()) {
    metadata_.doubt(fmt::format("a line with several numbers was skipped as a title. {}", kEncodingAdvice));
  }
  is_kept_ = format->name == "pgt" && unpacked.wrappings.empty() && file_->can_reread();
  if (numbers == BareNumbers::addresses && unit() != Unit::addresses) take_stored_numbers_as_addresses();
  names_pages_in_decimal_ = numbers == BareNumbers::addresses && interpretation_.is_decimal;

  description_ = interpretation_.description;
  if (!unpacked.wrappings.empty()) description_ += fmt::format("; {}", fmt::join(unpacked.wrappings, ", "));
  if (!file_->can_reread()) unread_ = std::move(unpacked.bytes);
}

/// A text format has heard of --addresses through the sample. A binary one has not, and gave page numbers.
void TraceFile::take_stored_numbers_as_addresses() {
  if (is_text_) throw InputError("--addresses and the option `unit` contradict each other; keep one");
  if (unit() == Unit::names) throw InputError("its pages have names, which cannot be addresses; remove --addresses");
  interpretation_.unit = Unit::addresses;
  interpretation_.references = nullptr;
  interpretation_.description += "; its numbers are taken as addresses";
  is_kept_ = false;
}

std::unique_ptr<Lookahead> TraceFile::reopen() {
  if (unread_) return std::move(unread_);
  if (!file_->can_reread())
    throw InputError("a pipe can be read only once; save the trace with `pagelab convert` first");
  Unpacked unpacked = decompress(file_->stream());
  return is_text_ ? decode_text(std::move(unpacked)).bytes : std::move(unpacked.bytes);
}

std::string TraceFile::process_id(Space space) const {
  const Labels& ids = metadata_.process_ids;
  return number(space) < ids.size() ? printable(ids[number(space)]) : std::to_string(number(space));
}

std::string TraceFile::page_name(Page page) const {
  const Labels& names = metadata_.page_names;
  if (unit() == Unit::names && number(page) < names.size()) return printable(names[number(page)]);
  const bool is_hexadecimal = unit() == Unit::addresses && !names_pages_in_decimal_;
  return is_hexadecimal ? fmt::format("{:#x}", number(page)) : std::to_string(number(page));
}

void TraceFile::note_chosen_page_size() {
  if (unit() == Unit::addresses || user_chose_unit_) return;
  metadata_.doubt(unit() == Unit::names
                      ? "the page size has no effect on which pages are used, because the trace gives their names"
                      : "the numbers were read as page numbers, so the page size has no effect on them; if they are "
                        "addresses, add --addresses");
}

std::optional<PageSize> TraceFile::condensed_at() const {
  return interpretation_.extras.is_condensed ? std::optional(PageSize(Bytes{pgt::kPageBytes})) : std::nullopt;
}

/// Text is checked as it is copied, where the lines are known. A .pgt file takes a quick reading of its own.
void TraceFile::check_events() {
  if (!has_events() || metadata_.events) return;
  keep();
  if (!metadata_.events) in_trace(wording_, [&] { pgt::check_events(reopen(), metadata_); });
}

void TraceFile::check_page_size(Bytes page_bytes) const {
  if (!interpretation_.extras.is_condensed || number(page_bytes) % pgt::kPageBytes == 0) return;
  throw InputError(
      fmt::format("it is condensed to pages of 4 KiB, so it cannot tell pages of {} apart; use a multiple of 4 KiB, or "
                  "record the program with --detail exact",
                  format_bytes(page_bytes)));
}

std::unique_ptr<ReferenceSource> TraceFile::read(PageSize page_size) {
  check_events();
  in_trace(wording_, [&] {
    check_page_size(page_size.bytes());
    if (metadata_.events) metadata_.events->check_alignment(page_size);
  });
  auto source = in_trace(wording_, [&] {
    if (interpretation_.references) return interpretation_.references(reopen(), metadata_, page_size);
    return paged(interpretation_.records(reopen(), metadata_), unit(), page_size);
  });
  return std::make_unique<NamedReferences>(wording_, std::move(source));
}

std::unique_ptr<ReferenceSource> TraceFile::read_at_any_size(Bytes page_bytes) {
  if (unit() != Unit::addresses) return read(PageSize());
  if (std::has_single_bit(number(page_bytes)) && page_bytes >= PageSize::kLeast) return read(PageSize(page_bytes));
  in_trace(wording_, [&] { check_page_size(page_bytes); });
  return paged_by_division(records(), page_bytes);
}

std::unique_ptr<RecordSource> TraceFile::records(BatchWatcher on_batch) {
  check_events();
  return unchecked_records(std::move(on_batch));
}

std::unique_ptr<RecordSource> TraceFile::unchecked_records(BatchWatcher on_batch) {
  auto source = in_trace(wording_, [&] { return interpretation_.records(reopen(), metadata_); });
  return std::make_unique<NamedRecords>(wording_, std::move(source), std::move(on_batch));
}

void TraceFile::keep(const std::function<void()>& on_progress) {
  if (is_kept_) return;
  ScratchFile copy;
  const auto source = unchecked_records([&](const RecordBatch&) {
    if (on_progress) on_progress();
  });
  pgt::write(*source, header(), metadata_, pgt::Effort::quick, [&](std::string_view bytes) { copy.append(bytes); });
  original_ = std::exchange(file_, copy.finish());
  interpretation_.records = pgt::read_records;
  interpretation_.references = pgt::read_references;
  is_text_ = false;
  is_kept_ = true;
}

}  // namespace pagelab
