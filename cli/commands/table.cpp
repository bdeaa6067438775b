#include "cli/command.h"

namespace pagelab::cli {

Command record_command();
Command convert_command();

std::vector<Command> commands() {
  return {
      // Timed

      // Untimed

      // Traces
      record_command(),
      convert_command(),
  };
}

}  // namespace pagelab::cli
