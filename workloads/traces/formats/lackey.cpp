#include "workloads/traces/formats/lackey.h"

#include <fmt/format.h>
#include <algorithm>
#include <utility>

#include "base/names.h"
#include "workloads/traces/text/vocabulary.h"

namespace pagelab {
namespace {

struct LackeyLine {
  char letter = 0;  ///< i, l, s or m
  std::uint64_t address = 0;
  std::uint32_t size = 0;  ///< 0 if the line has none
};

bool is_lackey_letter(char letter) { return letter == 'i' || letter == 'l' || letter == 's' || letter == 'm'; }

const char* after_blanks(const char* at) {
  while (*at == ' ' || *at == '\t') ++at;
  return at;
}

/// Reads an access however it is spaced.
std::optional<LackeyLine> parse_lackey_line(const char* at) {
  at = after_blanks(at);
  LackeyLine line{.letter = lower_case(*at)};
  if (!is_lackey_letter(line.letter) || after_blanks(at + 1) == at + 1) return std::nullopt;
  const auto address = parse_number(next_token(++at), 16);
  const std::string_view size_token = next_token(at);
  const auto size = size_token.empty() ? 0 : parse_number(size_token, 10).value_or(UINT64_MAX);
  if (!address || size > Record::kLargestSize || !next_token(at).empty()) return std::nullopt;
  line.address = *address;
  line.size = size_token.empty() ? 0 : std::max<std::uint32_t>(static_cast<std::uint32_t>(size), 1);
  return line;
}

/// Reads an access exactly as Valgrind prints it, and returns the start of the next line; or null.
inline const char* parse_exact_line(const char* at, LackeyLine& line) {
  constexpr std::uint64_t kOnes = 0x0101010101010101;
  const std::uint32_t start = little_endian<std::uint32_t>(at) & 0xffffff;
  constexpr auto key = [](char first, char second) {
    return static_cast<std::uint32_t>(first | second << 8 | ' ' << 16);
  };
  if (start != key('I', ' ') && start != key(' ', 'L') && start != key(' ', 'S') && start != key(' ', 'M'))
    return nullptr;
  line.letter = static_cast<char>(start | start >> 8);  // a space is the bit that makes a letter lower case

  // There are at least eight digits. Take those at once: to their values, back to text as a check, then packed.
  const auto text = little_endian<std::uint64_t>(at + 3);
  std::uint64_t digits = (text & 0x0f * kOnes) + 9 * (text >> 6 & kOnes);
  const std::uint64_t letters = (digits + 6 * kOnes) >> 4 & kOnes;
  if ((digits & 0xf0 * kOnes) != 0 || digits + '0' * kOnes + letters * ('a' - '0' - 10) != text) return nullptr;
  digits = (digits << 4 | digits >> 8) & 0x00ff00ff00ff00ff;
  digits = (digits << 8 | digits >> 16) & 0x0000ffff0000ffff;
  line.address = (digits << 16 | digits >> 32) & 0xffffffff;
  const char* const limit = at + 3 + 16;
  for (at += 3 + 8; characters::kind(*at) < 16 && at != limit; ++at)
    line.address = line.address << 4 | characters::kind(*at);

  if (at[0] != ',' || at[1] < '1' || at[1] > '9') return nullptr;
  line.size = at[1] - '0';
  if (at[2] == '\n') return at + 3;
  line.size = line.size * 10 + (at[2] - '0');
  return is_digit(at[2]) && at[3] == '\n' ? at + 4 : nullptr;
}

/// `==1234== ...` or `--1234-- ...`
bool is_banner(std::string_view line) {
  const std::size_t end = line.find_first_not_of("0123456789", 2);
  return (line.starts_with("==") || line.starts_with("--")) && end > 2 && end != std::string_view::npos &&
         line.substr(end, 2) == line.substr(0, 2);
}

class LackeySource final : public TextSource {
 public:
  LackeySource(std::unique_ptr<Lookahead> text, bool has_sizes, TraceMetadata& metadata)
      : TextSource(std::move(text), {}, LongLines::cut_anywhere), has_sizes_(has_sizes), metadata_(metadata) {}

 private:
  Record* parse(const char* at, const char* end, Record* out) override {
    for (std::uint64_t lines = 0;; ++lines) {
      LackeyLine line;
      if (const char* next = at == end ? nullptr : parse_exact_line(at, line)) [[likely]] {
        out = put(line, out);
        at = next;
        continue;
      }
      line_ += std::exchange(lines, 0);
      if (at == end) return out;
      const char* const next = after_line(at);
      out = parse_other({at, next - 1}, next == end && is_unfinished(), out);
      at = next;
    }
  }

  Record* parse_other(std::string_view text, bool is_unfinished, Record* out) {
    const std::optional<LackeyLine> line = parse_lackey_line(text.data());
    if (line && (line->size > 0 || !has_sizes_)) return put(*line, out);
    const std::string_view bare = trim(text);
    if (is_unfinished && (line || (bare.size() == 1 && is_lackey_letter(lower_case(bare[0]))))) {
      throw InputError(fmt::format("the log is cut short in {}; record it again, or remove that line", quote(text)));
    }
    if (is_banner(text)) {
      note_banner(text);
    } else if (const char* at = text.data(); !next_token(at).empty() && line_ != last_stray_) {
      note_stray(text);
    }
    return rescue(text, out);
  }

  /// Valgrind prints lines of its own before the accesses and again after them. A log without the second lot was cut.
  void note_banner(std::string_view text) {
    if (line_ != last_banner_ + 1) awaits_closing_ = false;
    if (text.find("Lackey, an example Valgrind tool") != std::string_view::npos) awaits_closing_ = true;
    last_banner_ = line_;
  }

  void finish() override { metadata_.lacks_closing_lines = awaits_closing_; }

  void note_stray(std::string_view text) {
    last_stray_ = line_;
    metadata_.note_stray_line(++strays_, line_, text);
  }

  /// Output of the program that lacks a newline has the next access stuck to its end.
  static Record* rescue(std::string_view text, Record* out) {
    constexpr std::size_t kLongestAccess = 3 + 16 + 3;
    for (std::size_t i = text.size() - std::min(text.size(), kLongestAccess); i < text.size(); ++i) {
      if (LackeyLine line; parse_exact_line(&text[i], line) != nullptr) return put(line, out);
    }
    return out;
  }

  static Record* put(const LackeyLine& line, Record* out) {
    const Access access = line.letter == 'i' ? Access::fetch : line.letter == 's' ? Access::store : Access::load;
    const std::uint32_t size = std::max<std::uint32_t>(line.size, 1);
    *out++ = {.where = line.address, .size = size, .access = access};
    if (line.letter == 'm') *out++ = {.where = line.address, .size = size, .access = Access::store};
    return out;
  }

  bool has_sizes_;
  TraceMetadata& metadata_;
  std::uint64_t strays_ = 0;
  std::uint64_t last_stray_ = 0;
  std::uint64_t last_banner_ = 0;
  bool awaits_closing_ = false;
};

/// Skipping strays is safe only in a real log. So without the banner there must be marks of lackey's own (fetches,
/// modifies or `,size`), and no sign of another format's operations or prefixes.
bool is_lackey_log(const Sample& sample) {
  const auto& lines = sample.lines();
  if (std::ranges::any_of(
          lines, [](const Sample::Line& line) { return line.text.starts_with("==") && is_banner(line.text); })) {
    return true;
  }
  bool has_own_marks = false;
  for (const Sample::Line* row : sample.rows()) {
    const auto line = parse_lackey_line(row->text.data());
    const bool has_comma = row->text.find(',') != std::string_view::npos;
    if (line ? has_hex_prefix(row->tokens[1]) || (line->size > 0 && !has_comma)
             : row->tokens.size() >= 2 && parse_operation(row->tokens[0]) && parse_number(row->tokens[1], 16)) {
      return false;
    }
    has_own_marks = has_own_marks ||
                    (line && row->tokens[1].size() >= 6 && (line->letter == 'i' || line->letter == 'm')) ||
                    (line && line->size > 0);
  }
  return has_own_marks &&
         mostly(sample.rows(), [](const Sample::Line* row) { return parse_lackey_line(row->text.data()).has_value(); });
}

Interpretation interpret_lackey(const Sample& sample, Options&) {
  std::ptrdiff_t lead_of_sized = 0;
  for (const Sample::Line& each : sample.lines()) {
    if (const auto line = parse_lackey_line(each.text.data())) lead_of_sized += line->size > 0 ? 1 : -1;
  }
  const bool has_sizes = lead_of_sized >= 0;
  return {.description = fmt::format("lackey: Valgrind's log of accesses, {} sizes", has_sizes ? "with" : "without"),
          .records = [has_sizes](std::unique_ptr<Lookahead> text, TraceMetadata& metadata) {
            return with_instructions(read_lackey(std::move(text), has_sizes, metadata), metadata);
          }};
}

}  // namespace

std::unique_ptr<RecordSource> read_lackey(std::unique_ptr<Lookahead> text, bool has_sizes, TraceMetadata& metadata) {
  return std::make_unique<LackeySource>(std::move(text), has_sizes, metadata);
}

Format lackey_format() {
  return {"lackey",
          "Valgrind lackey with --trace-mem=yes: ` S 1fff000d58,8`, with or without sizes",
          "",
          true,
          is_lackey_log,
          interpret_lackey};
}

}  // namespace pagelab
