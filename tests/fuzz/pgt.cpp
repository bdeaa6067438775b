// .pgt files. The input gives the unpacked parts of blocks, and gets sound frames and checksums put around it, so that
// the fuzzer works on what lies behind them. The target `detection` tries the outer layer.
#include "tests/fuzz/support.h"
#include "workloads/traces/pgt/chunks.h"

namespace pagelab::fuzz {
namespace {

/// A length, then the bytes. From 240 on, the length asks for padding too, with which a dictionary gets wide codes.
std::string take_part(std::string_view& input) {
  const std::size_t length = take_byte(input);
  std::string part(input.substr(0, length % 240));
  input.remove_prefix(part.size());
  if (length >= 240) part.append(600, '\0');
  return part;
}

}  // namespace

void fuzz_one(std::string_view input) {
  std::string file;
  pgt::ChunkWriter chunks([&](std::string_view some) { file += some; });
  const std::size_t kind = take_byte(input);
  chunks.write(pgt::ChunkKind::header, std::string{1, static_cast<char>(kind % 3), static_cast<char>(kind / 3 % 2), 0});
  std::uint64_t pieces = 0;
  while (!input.empty()) {
    std::string payload;
    for (std::size_t index = 0, parts = 2 + take_byte(input) % 4; index < parts; ++index) {
      const std::string part = take_part(input);
      if (index == 1) pieces += part.size();
      pgt::put_part(payload, part, 1);
    }
    chunks.write(pgt::ChunkKind::block, payload);
  }
  std::string end;
  pgt::put_number(end, pieces);
  chunks.write(pgt::ChunkKind::end, end);
  check_trace(file, "");
}

}  // namespace pagelab::fuzz
