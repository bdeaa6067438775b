// Version 2 of .pgt. The first byte says whether there are events and whether it is condensed. The rest is the parts
// of its blocks, each after its length; they get sound frames and checksums put around them.
#include "tests/fuzz/support.h"
#include "workloads/traces/pgt/chunks.h"

namespace pagelab::fuzz {

void fuzz_one(std::string_view input) {
  std::string file;
  pgt::ChunkWriter chunks([&](std::string_view some) { file += some; });
  const std::size_t kind = take_byte(input);
  const auto has_events = static_cast<char>(kind % 2);
  chunks.write(pgt::ChunkKind::header, std::string{2, 0, 1, 0, has_events, static_cast<char>(kind / 2 % 2), 0});
  std::uint64_t pieces = 0;
  while (!input.empty()) {
    std::string payload;
    for (int index = 0; index < 4 + has_events; ++index) {
      const std::size_t length = take_byte(input);
      const std::string_view part = input.substr(0, length);
      input.remove_prefix(part.size());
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
