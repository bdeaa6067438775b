#include <fmt/format.h>

#include "base/names.h"
#include "workloads/traces/input/codecs.h"
#include "workloads/traces/input/unpack.h"

namespace pagelab {
namespace {

constexpr std::size_t kMostCompressions = 3;
constexpr std::size_t kTarHeader = 512;
constexpr std::size_t kTarMagicAt = 257;

/// Every member must be whole, and only zeros may pad them, so that a cut file never passes for a shorter one.
class Decompressed final : public ByteSource {
 public:
  Decompressed(const Codec& codec, std::unique_ptr<ByteSource> source) : codec_(codec), source_(std::move(source)) {}

  std::size_t read(std::span<char> into) override {
    std::span<char> out = into;
    while (out.size() == into.size()) {
      if (!member_ && !start_member()) return 0;
      const bool is_starved = !refill();
      if (step(out)) {
        member_.reset();
      } else if (is_starved && out.size() == into.size()) {
        throw InputError(fmt::format("the {} data is cut short; copy or download the file again", codec_.name));
      }
    }
    return into.size() - out.size();
  }

 private:
  bool refill() {
    if (in_.empty()) in_ = std::span(buffer_).first(source_->read(buffer_));
    return !in_.empty();
  }

  bool start_member() {
    while (refill() && in_.front() == '\0') in_ = in_.subspan(1);
    if (!in_.empty()) member_ = codec_.make();
    return !in_.empty();
  }

  bool step(std::span<char>& out) {
    try {
      return member_->step(in_, out);
    } catch (const InputError& cause) {
      throw InputError(
          fmt::format("the {} data is damaged ({}); copy or download the file again", codec_.name, cause.what()));
    }
  }

  const Codec& codec_;
  std::unique_ptr<ByteSource> source_;
  std::unique_ptr<Decoder> member_;
  std::vector<char> buffer_ = std::vector<char>(1 << 15);
  std::span<char> in_;
};

void refuse_archives(std::string_view head) {
  const bool is_tar =
      head.size() == kTarHeader && head.substr(kTarMagicAt, 5) == "ustar" && head.find('\0') < kTarMagicAt;
  if (is_tar) {
    throw InputError(fmt::format(
        "this is a tar archive, which begins with {}; unpack it with `tar -xf ARCHIVE` and name a trace from it",
        quote(head.substr(0, head.find('\0')))));
  }
  if (head.starts_with("PK\3\4")) {
    throw InputError("this is a zip archive or a spreadsheet; unpack it with `unzip`, or save the sheet as CSV");
  }
  if (head.starts_with("\177ELF")) {
    throw InputError("this is a program; make a trace of it with `pagelab record -o FILE.pgt -- PROGRAM`");
  }
}

}  // namespace

Unpacked decompress(std::unique_ptr<ByteSource> source) {
  Unpacked result{std::make_unique<Lookahead>(std::move(source))};
  while (const Codec* codec = codec_of(result.bytes->peek(kTarHeader))) {
    if (result.wrappings.size() == kMostCompressions) {
      throw InputError(fmt::format("it is compressed more than {} times over; unpack it first", kMostCompressions));
    }
    result.bytes = std::make_unique<Lookahead>(std::make_unique<Decompressed>(*codec, std::move(result.bytes)));
    result.wrappings.push_back(codec->name);
  }
  refuse_archives(result.bytes->peek(kTarHeader));
  return result;
}

}  // namespace pagelab
