#include "cli/commands/command.h"

namespace pagelab::cli {

Command replay_command();
Command inspect_command();
Command record_command();
Command convert_command();
Command run_command();
Command thrash_command();
Command sweep_command();
Command fit_command();
Command translate_command();
Command exercise_command();
Command list_command();

std::vector<Command> commands() {
  return {
      // Timed
      run_command(),
      thrash_command(),
      sweep_command(),
      fit_command(),

      // Untimed
      replay_command(),
      inspect_command(),

      // The classroom
      translate_command(),
      exercise_command(),

      // Traces
      record_command(),
      convert_command(),
      list_command(),
  };
}

}  // namespace pagelab::cli
