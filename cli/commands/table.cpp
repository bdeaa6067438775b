#include "cli/command.h"

namespace pagelab::cli {

std::vector<Command> commands() {
  return {
      // Timed

      // Untimed

      // Traces
  };
}

}  // namespace pagelab::cli
