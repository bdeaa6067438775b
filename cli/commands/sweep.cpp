#include "cli/commands/common/study_command.h"

namespace pagelab::cli {
namespace {

int run_sweep(const Arguments& arguments) {
  if (!arguments.has("--vary") && !arguments.has("--repeat")) {
    throw InputError("sweep needs something to vary, as in --vary os.policy=fifo,lru; for one run, use `pagelab run`");
  }
  return conduct_study(arguments, {});
}

}  // namespace

Command sweep_command() {
  return {"sweep",
          "Run every combination of some keys' values",
          {"pagelab sweep sort --vary os.policy=fifo,clock,lru --vary memory.frames=16..64:16",
           "pagelab sweep --vary disk.model=fixed,exponential --repeat 5 --csv",
           "pagelab sweep sort --vary memory.frames=8..256:8 --out runs --shard 1/4"},
          study_parameters({}),
          run_sweep};
}

}  // namespace pagelab::cli
