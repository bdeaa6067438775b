#pragma once

#include <boost/container/small_vector.hpp>
#include <boost/unordered/unordered_flat_map.hpp>

#include "hw/config.h"

namespace pagelab {

/// One table for all processes, with an entry for each page that is mapped. A hash of the process and the page picks a
/// bucket, and a walk follows that bucket's chain, newest entry first.
///
///     hashed     the bucket is itself the first entry, and further ones are added beside the table
///     inverted   there is an entry for each frame, and the bucket only points to the first, which costs one more read
///
/// This models the chains and the size. What an entry says is kept by each process's PageTable.
class HashedTable {
 public:
  explicit HashedTable(const HardwareConfig& config);

  void add(PageId page, Frame frame);
  void remove(PageId page, Frame frame);

  /// The reads that it takes to find the page, or to learn that it is not there.
  unsigned reads_for(PageId page) const;

  /// The most that the table has taken so far.
  Bytes bytes() const;

 private:
  std::uint64_t bucket_of(PageId page) const;

  bool is_inverted_;
  std::uint64_t buckets_;
  std::uint64_t frames_;
  Bytes entry_size_;
  boost::unordered_flat_map<std::uint64_t, boost::container::small_vector<PageId, 2>> chains_;  ///< oldest first
  boost::unordered_flat_map<Frame, std::uint32_t> mappings_;  ///< of each frame, in an inverted table
  std::uint64_t extra_entries_ = 0;                           ///< beyond the first of a bucket, or of a frame
  std::uint64_t most_extra_entries_ = 0;
};

}  // namespace pagelab
