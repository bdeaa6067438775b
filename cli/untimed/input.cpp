#include "cli/untimed/input.h"

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "base/units.h"

namespace pagelab::cli {

/// A reading that moves the progress line.
class UntimedInput::Watched final : public ReferenceSource {
 public:
  Watched(UntimedInput& input, PageSize page_size) : input_(input), source_(input.trace_->read(page_size)) {
    ++input_.readings_begun_;
  }

  std::span<const Reference> next() override {
    if (input_.progress_.due()) {
      std::optional<double> done = input_.trace_->share_read();
      if (done) done = ratio(*done + static_cast<double>(input_.readings_begun_ - 1), input_.readings_expected_);
      input_.progress_.update(done, counted(references_, "reference"));
    }
    const std::span<const Reference> block = source_->next();
    references_ += block.size();
    return block;
  }

 private:
  UntimedInput& input_;
  std::unique_ptr<ReferenceSource> source_;
  std::uint64_t references_ = 0;
};

std::vector<Parameter> UntimedInput::parameters(const std::vector<Parameter>& own, const std::string& csv_content) {
  std::vector<Parameter> all = {
      {"TRACE", "", "A trace file, a shipped trace's name, or - for standard input"},
      {"--refs", "STRING", "A reference string instead: page numbers or names, with w after a write"}};
  all.insert(all.end(), own.begin(), own.end());
  all.push_back({"--format", "NAME", "The trace's format, where detection is not enough"});
  return with_delivery(all, csv_content);
}

UntimedInput::UntimedInput(const Arguments& arguments, const std::string& command)
    : delivery_(arguments, arguments.all("TRACE")),
      name_(arguments.text("TRACE").value_or("--refs")),
      progress_(command) {
  if (arguments.has("TRACE") && arguments.has("--refs")) {
    throw InputError(
        fmt::format("there is both a trace, {}, and --refs; keep one, and put a string in quotes", quote(name_)));
  }
  if (!arguments.has("TRACE") && !arguments.has("--refs")) {
    throw InputError(fmt::format("{0} needs a trace, or a string as in: pagelab {0} --refs \"7 0 1 2 0 3\"", command));
  }
  const std::string format = arguments.text("--format").value_or("");
  const std::optional<std::string> string = arguments.text("--refs");
  trace_ = string ? at_place("--refs", [&] { return trace_from_text(*string, format); }) : open_trace(name_, format);
}

void UntimedInput::keep() {
  trace_->keep([this] {
    if (progress_.due()) progress_.update(trace_->share_read(), "reading");
  });
}

void UntimedInput::expect_readings(std::size_t readings) {
  if (readings > 1) keep();
  readings_expected_ = readings_begun_ + readings;
}

void UntimedInput::allow_rereading() {
  if (!trace_->share_read()) keep();
}

SourceFactory UntimedInput::source(PageSize page_size) {
  return [this, page_size] { return std::make_unique<Watched>(*this, page_size); };
}

std::string UntimedInput::name_of(PageId page) const {
  return (trace_->carries_processes() ? trace_->process_id(page.space) + ":" : "") + trace_->page_name(page.page);
}

nlohmann::ordered_json UntimedInput::heading() const {
  return {{"format", 1},
          {"trace", {{"name", name_}, {"read_as", trace_->description()}, {"warnings", trace_->warnings()}}}};
}

void UntimedInput::deliver(const nlohmann::ordered_json& result, const std::string& csv_rows,
                           const std::function<std::string()>& text, const std::function<Report()>& report) {
  Progress::erase_line();
  for (const std::string& warning : trace_->warnings())
    fmt::print(stderr, "pagelab: warning: {}\n", printable(warning));
  if (delivery_.wants_csv()) fmt::print(stderr, "{}", heading_text(result));
  delivery_.deliver(result, result[csv_rows], text, report);
}

std::string heading_text(const nlohmann::ordered_json& result) {
  return fmt::format("{}: {}\n{} to {}\n", printable(result["trace"]["name"].get<std::string>()),
                     printable(result["trace"]["read_as"].get<std::string>()),
                     counted(result["references"], "reference"), counted(result["pages"], "page"));
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", format_count(count), noun, count == 1 ? "" : "s");
}

}  // namespace pagelab::cli
