#pragma once

#include <memory>
#include <span>
#include <string>
#include <string_view>

namespace pagelab {

/// A stream of bytes. Every failure is an InputError.
class ByteSource {
 public:
  virtual ~ByteSource() = default;

  /// Puts some bytes at the start of `into`, which is not empty, and returns how many; 0 at the end and ever after.
  virtual std::size_t read(std::span<char> into) = 0;

  /// Like read(), but stops short only at the end.
  std::size_t fill(std::span<char> into);
};

/// A stream that can be looked into before it is read.
class Lookahead final : public ByteSource {
 public:
  explicit Lookahead(std::unique_ptr<ByteSource> source) : source_(std::move(source)) {}

  /// The next `count` bytes, or fewer at the end. They are valid until the next call.
  std::string_view peek(std::size_t count);

  void skip(std::size_t count) { taken_ += peek(count).size(); }

  std::size_t read(std::span<char> into) override;

 private:
  std::unique_ptr<ByteSource> source_;
  std::string held_;
  std::size_t taken_ = 0;
};

/// The little-endian integer at `bytes`. Compilers make one load of this.
template <class Integer>
Integer little_endian(const char* bytes) {
  Integer value = 0;
#pragma GCC unroll 8
  for (std::size_t i = 0; i < sizeof value; ++i) value |= Integer{static_cast<unsigned char>(bytes[i])} << (8 * i);
  return value;
}

}  // namespace pagelab
