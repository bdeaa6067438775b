#pragma once

namespace pagelab {

/// The whole `pagelab` program. Call it from main() after register_policy(), and return what it returns.
int command_line(int argc, const char* const* argv);

}  // namespace pagelab
