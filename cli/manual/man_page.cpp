#include <fmt/format.h>

#include "base/names.h"
#include "cli/manual/manual.h"

namespace pagelab::cli {
namespace {

/// Keeps what a reader may copy into a shell as plain ASCII, and sets the words between backquotes in bold.
std::string roff(std::string_view text) {
  std::string result = text.starts_with('.') ? "\\&" : "";
  bool is_bold = false;
  for (const char letter : text) {
    switch (letter) {
      case '\\': result += "\\e"; break;
      case '-': result += "\\-"; break;
      case '\'': result += "\\(aq"; break;
      case '"': result += "\\(dq"; break;
      case '`': result += (is_bold = !is_bold) ? "\\fB" : "\\fR"; break;
      default: result += letter;
    }
  }
  return result;
}

std::string heading_of(const Parameter& parameter) {
  if (parameter.name == kProgramParameter) return "\\fB\\-\\-\\fR \\fIPROGRAM\\fR...";
  if (!parameter.name.starts_with('-')) return "\\fI" + parameter.name + (parameter.repeats ? "\\fR..." : "\\fR");
  const std::string names = fmt::format("\\fB{}\\fR", fmt::join(split(roff(parameter.name), ","), "\\fR, \\fB"));
  return parameter.value.empty() ? names : fmt::format("{} \\fI{}\\fR", names, roff(parameter.value));
}

}  // namespace

std::string man_subsections(const std::vector<Command>& all) {
  std::string page;
  for (const Command& command : all) {
    page += fmt::format(".SS pagelab {}\n{}.\n", command.name, roff(command.summary));
    for (const Parameter& parameter : command.parameters) {
      page += fmt::format(".TP\n{}\n{}\n", heading_of(parameter), roff(parameter.help));
    }
    page += ".PP\nExamples:\n.RS 4\n.nf\n";
    for (const std::string& example : command.examples) page += roff(example) + '\n';
    page += ".fi\n.RE\n";
  }
  return page;
}

}  // namespace pagelab::cli
