#include <pagelab/error.h>

#include <algorithm>
#include <cstring>
#include <optional>

#include "workloads/traces/input/unpack.h"

namespace pagelab {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kTellingBytes = 64;  // every binary format has a zero byte this near its start

struct WideEncoding {
  std::string_view name;
  std::string_view mark;
  bool is_big_endian;

  std::size_t width() const { return mark.size(); }
  char32_t unit(const char* bytes) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width(); ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[is_big_endian ? i : width() - 1 - i]);
    }
    return value;
  }

  /// Whether `head` has this encoding's mark or, lacking one, is plain ASCII in it.
  bool begins(std::string_view head) const {
    head = head.substr(0, kTellingBytes);
    const bool is_marked = head.starts_with(mark);
    for (std::size_t i = 0; i + width() <= head.size(); i += width()) {
      const char32_t value = unit(&head[i]);
      if (value < '\t' || value > (is_marked ? 0x10ffffU : 0x7eU)) return false;
    }
    return head.size() >= width();
  }
};

constexpr WideEncoding kWideEncodings[] = {{"UTF-32", "\xff\xfe\0\0"sv, false},
                                           {"UTF-32", "\0\0\xfe\xff"sv, true},
                                           {"UTF-16", "\xff\xfe", false},
                                           {"UTF-16", "\xfe\xff", true}};

const WideEncoding* wide_encoding_of(std::string_view head) {
  const auto* found = std::ranges::find_if(kWideEncodings, [&](const WideEncoding& wide) { return wide.begins(head); });
  return found == std::end(kWideEncodings) ? nullptr : found;
}

void append_utf8(std::string& text, char32_t letter) {
  const int tail = letter < 0x80 ? 0 : letter < 0x800 ? 1 : letter < 0x10000 ? 2 : 3;
  constexpr unsigned kLead[] = {0, 0xc0, 0xe0, 0xf0};
  text += static_cast<char>(kLead[tail] | letter >> (6 * tail));
  for (int i = tail - 1; i >= 0; --i) text += static_cast<char>(0x80 | (letter >> (6 * i) & 0x3f));
}

class Narrowed final : public ByteSource {
 public:
  Narrowed(const WideEncoding& encoding, std::unique_ptr<ByteSource> source)
      : encoding_(encoding), source_(std::move(source)) {}

  std::size_t read(std::span<char> into) override {
    if (taken_ == text_.size()) decode_more();
    const std::size_t count = text_.copy(into.data(), into.size(), taken_);
    taken_ += count;
    return count;
  }

 private:
  void decode_more() {
    text_.clear();
    taken_ = 0;
    const std::size_t size = source_->fill(wide_);
    for (std::size_t i = 0; i + encoding_.width() <= size; i += encoding_.width()) take(encoding_.unit(&wide_[i]));
    if (size % encoding_.width() != 0 || (size < wide_.size() && high_half_ != 0)) fail("ends within a character");
  }

  void take(char32_t unit) {
    const bool is_low_half = unit >= 0xdc00 && unit < 0xe000;
    if (is_low_half != (high_half_ != 0) || unit > 0x10ffff) fail("holds a broken character");
    if (is_low_half) unit = 0x10000 + ((high_half_ - 0xd800) << 10) + (unit - 0xdc00);
    high_half_ = unit >= 0xd800 && unit < 0xdc00 ? unit : 0;
    if (high_half_ == 0) append_utf8(text_, unit);
  }

  [[noreturn]] void fail(const std::string& fault) const {
    throw InputError("the " + std::string(encoding_.name) + " text " + fault + "; copy or save the file again");
  }

  const WideEncoding& encoding_;
  std::unique_ptr<ByteSource> source_;
  std::vector<char> wide_ = std::vector<char>(1 << 14);
  std::string text_;
  std::size_t taken_ = 0;
  char32_t high_half_ = 0;
};

/// Turns CR and CRLF into LF.
class PlainNewlines final : public ByteSource {
 public:
  explicit PlainNewlines(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  std::size_t read(std::span<char> into) override {
    while (true) {
      const std::size_t count = source_->read(into);
      if (count == 0 || (!follows_return_ && std::memchr(into.data(), '\r', count) == nullptr)) return count;
      std::size_t kept = 0;
      for (const char c : into.first(count)) {
        into[kept] = c == '\r' ? '\n' : c;
        kept += c == '\n' && follows_return_ ? 0 : 1;
        follows_return_ = c == '\r';
      }
      if (kept > 0) return kept;
    }
  }

 private:
  std::unique_ptr<ByteSource> source_;
  bool follows_return_ = false;
};

}  // namespace

bool is_text(std::string_view head) {
  return head.substr(0, kTellingBytes).find('\0') == std::string_view::npos || wide_encoding_of(head) != nullptr;
}

Unpacked decode_text(Unpacked unpacked) {
  const WideEncoding* wide = wide_encoding_of(unpacked.bytes->peek(kTellingBytes));
  std::unique_ptr<ByteSource> text = std::move(unpacked.bytes);
  if (wide != nullptr) {
    text = std::make_unique<Narrowed>(*wide, std::move(text));
    unpacked.wrappings.push_back(wide->name);
  }
  unpacked.bytes = std::make_unique<Lookahead>(std::make_unique<PlainNewlines>(std::move(text)));
  if (unpacked.bytes->peek(3) == "\xef\xbb\xbf") unpacked.bytes->skip(3);
  return unpacked;
}

}  // namespace pagelab
