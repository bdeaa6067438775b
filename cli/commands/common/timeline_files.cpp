#include "cli/commands/common/timeline_files.h"

#include <fmt/format.h>
#include <unistd.h>

#include <cstring>
#include <filesystem>

#include "base/names.h"
#include "cli/host/messages.h"

namespace pagelab::cli {
namespace {

TimeWindow parse_time_window(std::string_view text) {
  const std::size_t dots = text.find("..");
  if (dots == std::string_view::npos) throw InputError(fmt::format("{} is not FROM..TO, as in 1s..1.5s", quote(text)));
  TimeWindow window;
  if (dots > 0) window.start = parse_duration(text.substr(0, dots));
  if (dots + 2 < text.size()) window.end = parse_duration(text.substr(dots + 2));
  if (window.start >= window.end)
    throw InputError(fmt::format("{} is empty; its end must come after its start", quote(text)));
  return window;
}

std::string make_scratch_vcd() {
  std::string path = std::filesystem::temp_directory_path() / "pagelab-XXXXXX.vcd";
  const int descriptor = mkstemps(path.data(), 4);
  if (descriptor < 0)
    throw RunError(fmt::format("cannot make {}: {}; set TMPDIR", printable(path), std::strerror(errno)));
  close(descriptor);
  return path;
}

void refuse_one_path_for_two(const Arguments& arguments) {
  std::map<std::filesystem::path, std::string> users;
  for (const char* flag : {"--timeline", "--vcd", "--html"}) {
    const auto path = arguments.text(flag);
    if (!path) continue;
    if (*path == "-" && flag != std::string_view("--html"))
      throw InputError(fmt::format("{}: standard output is for the result; name a file", flag));
    std::error_code ignored;
    const auto [user, is_new] =
        users.emplace(std::filesystem::weakly_canonical(std::filesystem::absolute(*path, ignored), ignored), flag);
    if (!is_new) throw InputError(fmt::format("{} and {} name the same file; give each its own", user->second, flag));
  }
}

}  // namespace

std::vector<Parameter> timeline_parameters() {
  return {{"--timeline", "FILE", "Write processes, faults and the disk as a trace for Perfetto"},
          {"--vcd", "FILE", "Write them as a waveform for GTKWave"},
          {"--window", "FROM..TO", "The simulated time that those two cover, as in 1s..1.5s; default: all"}};
}

TimelineFiles::TimelineFiles(const Arguments& arguments, const std::vector<std::string>& inputs, RunOptions& options)
    : window_(options.window = arguments.parse("--window", "..", parse_time_window)) {
  refuse_one_path_for_two(arguments);
  if (const auto path = arguments.text("--timeline")) {
    options.timeline = [&file = timeline_.emplace(*path, inputs)](std::string_view text) { file.write(text); };
  }
  if (const auto path = arguments.text("--vcd")) {
    options.waveform = [&file = waveform_.emplace(*path, inputs)](std::string_view text) { file.write(text); };
    options.waveform_scratch = scratch_.emplace(make_scratch_vcd()).path();
  }
  if (arguments.has("--window") && !timeline_ && !waveform_)
    throw InputError("--window is for --timeline and --vcd; add one, or remove it");
}

void TimelineFiles::commit(double end_ns) {
  if (nanoseconds(window_.start) > end_ns)
    print_warning(
        fmt::format("--window starts after the run's end at {}, and shows nothing", format_nanoseconds(end_ns)));
  if (timeline_) timeline_->commit();
  if (waveform_) waveform_->commit();
}

}  // namespace pagelab::cli
