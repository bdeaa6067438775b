// LRU by matrix: for n frames the hardware keeps n × n bits. A use of frame k sets row k and then clears column k. The
// row with the lowest binary value is that of the least recently used page.
#include <fmt/format.h>
#include <pagelab/error.h>
#include <algorithm>

#include "os/policy/replacement/built_in.h"
#include "os/policy/replacement/parts/last_uses.h"
#include "os/policy/replacement/parts/list.h"

namespace pagelab::replacement {
namespace {

class LruMatrix final : public Policy {
 public:
  explicit LruMatrix(const PolicySetup& setup) : frames_(setup.frames) { check_size(); }

  Needs needs() const override { return {.uses = true}; }

  void on_load(Frame frame, PageId, Arrival) override {
    make_room(frame);
    resident_.push_back(frame);
    last_uses_.admit(frame);
    on_use(frame);
  }

  void on_use(Frame frame) override {
    std::ranges::fill(rows_[number(frame)], ~std::uint64_t{0});
    for (Row& row : rows_) row[number(frame) / 64] &= ~column_bit(number(frame));
  }
  void on_uses(std::span<const Frame> batch) override {
    last_uses_.for_each(batch, [this](Frame frame) { on_use(frame); });
  }

  std::optional<Frame> pick_victim(std::optional<PageId>) override {
    frames_.examine(resident_.size());
    std::optional<Frame> lowest;
    for (Frame frame = resident_.front(); frame != FrameList::kEnd; frame = resident_.next(frame)) {
      if (frames_.evictable(frame) && (!lowest || rows_[number(frame)] < rows_[number(*lowest)])) lowest = frame;
    }
    return lowest;
  }

  void on_remove(Frame frame) override { resident_.erase(frame); }
  void on_resize() override { check_size(); }

  std::string describe(Frame frame) const override {
    const Row& row = rows_[number(frame)];
    std::string bits;
    for (std::size_t column = 0; column < std::min(frames_.capacity(), 64 * row.size()); ++column) {
      bits += (row[column / 64] & column_bit(column)) != 0 ? '1' : '0';
    }
    return bits;
  }
  std::string legend() const override { return "the bits are the frame's row of the matrix; the lowest row leaves"; }

 private:
  using Row = std::vector<std::uint64_t>;
  static constexpr std::size_t kMostFrames = 4096;

  /// Column 0 is the most significant bit.
  static std::uint64_t column_bit(std::size_t column) { return std::uint64_t{1} << (63 - column % 64); }

  void check_size() const {
    if (frames_.capacity() <= kMostFrames) return;
    throw InputError(
        fmt::format("lru-matrix keeps n × n bits, so it manages at most {} frames, not {}; "
                    "lru picks the same victims",
                    kMostFrames, frames_.capacity()));
  }

  void make_room(Frame frame) {
    if (number(frame) < rows_.size()) return;
    rows_.resize(number(frame) + 1);
    for (Row& row : rows_) row.resize(number(frame) / 64 + 1);
  }

  Frames& frames_;
  std::vector<Row> rows_;
  FrameList resident_;
  LastUses last_uses_;
};

}  // namespace

std::unique_ptr<Policy> make_lru_matrix(const PolicySetup& setup) { return std::make_unique<LruMatrix>(setup); }

}  // namespace pagelab::replacement
