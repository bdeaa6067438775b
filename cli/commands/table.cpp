#include "cli/command.h"

namespace pagelab::cli {

Command replay_command();
Command inspect_command();
Command record_command();
Command convert_command();

std::vector<Command> commands() {
  return {
      // Timed

      // Untimed
      replay_command(),
      inspect_command(),

      // Traces
      record_command(),
      convert_command(),
  };
}

}  // namespace pagelab::cli
