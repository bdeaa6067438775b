// Binary formats whose entries all have one size. A Layout has:
//   kName, kSize, kMostRecords (that one entry makes);
//   static bool is_sound(const char* entry), which every entry must be;
//   static bool is_typical(const char* entry), which tells the format from other data that happens to be sound;
//   static Record* parse(const char* entry, Record* out).
#pragma once

#include <fmt/format.h>

#include "base/errors.h"
#include "workloads/traces/formats/format.h"

namespace pagelab {

template <class Layout>
class FixedRecords final : public RecordSource {
 public:
  explicit FixedRecords(std::unique_ptr<ByteSource> bytes) : bytes_(std::move(bytes)) {}

  static std::unique_ptr<RecordSource> open(std::unique_ptr<Lookahead> bytes, TraceMetadata& metadata) {
    return with_instructions(std::make_unique<FixedRecords>(std::move(bytes)), metadata);
  }

  /// Whether nine in ten of the sample's entries are sound, and half are typical.
  static bool matches(const Sample& sample) {
    const std::size_t count = sample.bytes().size() / Layout::kSize;
    std::size_t sound = 0;
    std::size_t typical = 0;
    for (std::size_t i = 0; i < count; ++i) {
      const char* const entry = &sample.bytes()[i * Layout::kSize];
      sound += Layout::is_sound(entry) ? 1 : 0;
      typical += Layout::is_typical(entry) ? 1 : 0;
    }
    return count > 0 && 10 * sound >= 9 * count && 2 * typical >= count;
  }

  std::span<Record> next() override {
    const std::size_t size = bytes_->fill(buffer_);
    Record* out = records_.data();
    for (std::size_t at = 0; at < size; at += Layout::kSize) {
      ++entry_;
      if (size - at < Layout::kSize) fail("is cut short");
      if (!Layout::is_sound(&buffer_[at])) fail("is damaged");
      out = Layout::parse(&buffer_[at], out);
    }
    return {records_.data(), out};
  }

 private:
  static constexpr std::size_t kEntries = 256;

  [[noreturn]] void fail(std::string_view fault) const {
    throw InputError(
        fmt::format("{} record {} {}; if the file is in this format, copy it again", Layout::kName, entry_, fault));
  }

  std::unique_ptr<ByteSource> bytes_;
  std::vector<char> buffer_ = std::vector<char>(kEntries * Layout::kSize);
  std::vector<Record> records_ = std::vector<Record>(kEntries * Layout::kMostRecords);
  std::uint64_t entry_ = 0;
};

}  // namespace pagelab
