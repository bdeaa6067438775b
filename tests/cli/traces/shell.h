#pragma once

#include "tests/support/files.h"
#include "tests/support/program.h"

namespace pagelab::test {

/// Runs `script` in `folder`, with the built program as `$pagelab`.
inline Finished run_script(const Scratch& folder, const std::string& script) {
  return execute({"bash", "-c", "cd \"$1\" && pagelab=$2 && " + script, "bash", folder.path(), program()});
}

}  // namespace pagelab::test
