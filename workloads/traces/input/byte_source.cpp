#include "workloads/traces/input/byte_source.h"

#include <algorithm>

namespace pagelab {

std::size_t ByteSource::fill(std::span<char> into) {
  std::size_t filled = 0;
  while (filled < into.size()) {
    const std::size_t count = read(into.subspan(filled));
    if (count == 0) break;
    filled += count;
  }
  return filled;
}

std::string_view Lookahead::peek(std::size_t count) {
  while (held_.size() - taken_ < count) {
    const std::size_t had = held_.size();
    held_.resize(std::min(taken_ + count, 2 * had + 1024));  // by steps, so that a short input stays cheap
    held_.resize(had + source_->read(std::span(held_).subspan(had)));
    if (held_.size() == had) break;
  }
  return std::string_view(held_).substr(taken_, count);
}

std::size_t Lookahead::read(std::span<char> into) {
  if (taken_ == held_.size()) return source_->read(into);
  const std::size_t count = held_.copy(into.data(), into.size(), taken_);
  taken_ += count;
  return count;
}

}  // namespace pagelab
