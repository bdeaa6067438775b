#include "base/embedded.h"
#include "base/names.h"
#include "cli/output/html/page_data.h"
#include "cli/output/html/report.h"

namespace pagelab {

/// The files of cli/output/html/page/, and Chart.js.
std::span<const EmbeddedFile> report_files();

namespace cli {

/// In the template, `{{name}}` stands for one of the files, and `{{data}}` for the report. What is put in is not
/// searched again.
std::string report_page(const Report& report) {
  const auto files = report_files();
  std::string_view rest = find_named(files, "file", "report.html").contents;
  std::string page;
  for (std::size_t open = rest.find("{{"); open != std::string_view::npos; open = rest.find("{{")) {
    const std::size_t close = rest.find("}}", open);
    const std::string_view name = rest.substr(open + 2, close - open - 2);
    page += rest.substr(0, open);
    page += name == "data" ? page_data(report) : std::string(find_named(files, "file", name).contents);
    rest.remove_prefix(close + 2);
  }
  return page.append(rest);
}

}  // namespace cli
}  // namespace pagelab
