// Tables, with columns that a header names or that the user chooses.
#include <fmt/format.h>
#include <algorithm>

#include "base/names.h"
#include "workloads/traces/text/rows.h"

namespace pagelab {
namespace {

constexpr std::size_t kLatestHeader = 30;  // in lines

struct CsvShape {
  char delimiter = ' ';
  Fields header;          ///< empty if there is none
  std::size_t title = 0;  ///< the lines before the header
  std::size_t body = 0;
};

char delimiter_of(std::string_view line) {
  const auto uses = [&](char delimiter) {
    Fields fields;
    split_line(line.data(), delimiter, fields);
    return fields.size();
  };
  const char best = std::ranges::max(kDelimiters, {}, uses);
  return uses(best) > 1 ? best : ' ';
}

/// The shape of the table if line `index`, which may be a comment, is its header.
CsvShape shape_with_header(const Sample& sample, std::size_t index) {
  std::string_view line = sample.lines()[index].text;
  line.remove_prefix(std::min(line.find_first_not_of("# "), line.size()));
  CsvShape shape{.delimiter = delimiter_of(line), .title = index, .body = index + 1};
  split_line(line.data(), shape.delimiter, shape.header);
  while (!shape.header.empty() && shape.header.back().empty()) shape.header.pop_back();
  return shape;
}

Fields csv_column(const Sample& sample, const CsvShape& shape, std::size_t index) {
  Fields column;
  Fields fields;
  for (std::size_t i = shape.body; i < sample.lines().size(); ++i) {
    split_line(sample.lines()[i].text.data(), shape.delimiter, fields);
    if (index < fields.size() && !fields[index].empty()) column.push_back(fields[index]);
  }
  return column;
}

std::optional<std::size_t> column_with(const CsvShape& shape, Role role) {
  const auto found = std::ranges::find(shape.header, role, role_of);
  return found == shape.header.end() ? std::nullopt : std::optional<std::size_t>(found - shape.header.begin());
}

/// A header has several columns, of which one holds pages or addresses. Between spaces, where it could be a title, it
/// needs a second known name or rows of its own width.
bool names_places(const Sample& sample, const CsvShape& shape) {
  if (!column_with(shape, Role::address) && !column_with(shape, Role::page) && !column_with(shape, Role::name))
    return false;
  const bool has_rows = !sample.rows().empty() && sample.rows().back() >= sample.lines().data() + shape.body;
  if (shape.header.size() < 2 || (has_rows && sample.usual_width() < 2 && csv_column(sample, shape, 1).empty()))
    return false;
  const auto known =
      std::ranges::count_if(shape.header, [](std::string_view name) { return role_of(name).has_value(); });
  const bool fits = shape.header.size() == sample.usual_width();
  const bool is_comment = sample.lines()[shape.title].tokens.empty();
  return (shape.delimiter != ' ' && !is_comment) || (fits && (known >= 2 || sample.rows().size() >= 8));
}

template <class Test>
std::optional<CsvShape> find_header(const Sample& sample, Test test) {
  // Rows with words in them look like a title, so then the header can lie anywhere near the start.
  const bool starts_with_number = !sample.rows().empty() && is_digit(sample.rows().front()->tokens.front().front());
  const std::size_t end = starts_with_number ? sample.body() : sample.body() + kLatestHeader;
  for (std::size_t index = 0; index < std::min(end, sample.lines().size()); ++index) {
    CsvShape shape = shape_with_header(sample, index);
    if (test(shape)) return shape;
  }
  return std::nullopt;
}

std::optional<CsvShape> find_known_header(const Sample& sample) {
  return find_header(sample, [&](const CsvShape& shape) { return names_places(sample, shape); });
}

bool has_known_header(const Sample& sample) { return find_known_header(sample).has_value(); }

/// `chosen` is the user's name or number for the column of pages or addresses.
CsvShape find_shape(const Sample& sample, const std::optional<std::string>& chosen) {
  if (auto known = find_known_header(sample)) return *known;
  if (chosen && !parse_number(*chosen, 10)) {
    const auto has_chosen = [&](const CsvShape& shape) {
      return std::ranges::any_of(shape.header, [&](std::string_view name) { return same_name(name, *chosen); });
    };
    if (auto named = find_header(sample, has_chosen)) return *named;
  }
  const char delimiter = delimiter_of(sample.rows().front()->text);
  if (sample.title() != nullptr) {
    CsvShape shape = shape_with_header(sample, sample.title() - sample.lines().data());
    if (shape.delimiter == delimiter) return shape;
  }
  return {.delimiter = delimiter, .title = sample.body(), .body = sample.body()};
}

std::size_t chosen_column(const CsvShape& shape, const std::string& choice) {
  for (std::size_t index = 0; index < shape.header.size(); ++index) {
    if (same_name(shape.header[index], choice)) return index;
  }
  const auto position = parse_number(choice, 10);
  if (position && *position >= 1 && *position <= TextSource::kLongestLine) return *position - 1;
  if (position || shape.header.empty()) {
    throw InputError(fmt::format("there is no column {}; give a number, counting from 1", quote(choice)));
  }
  std::vector<std::string> names;
  for (const std::string_view name : shape.header) names.push_back(printable(name));
  throw InputError(unknown_name("column", choice, names));
}

std::optional<std::size_t> optional_column(const CsvShape& shape, Options& options, std::string_view key, Role role) {
  const auto choice = options.text(key);
  if (!choice) return column_with(shape, role);
  return same_name(*choice, "none") ? std::nullopt : std::optional(chosen_column(shape, *choice));
}

std::string column_label(const CsvShape& shape, std::size_t index) {
  return index < shape.header.size() ? "column " + quote(shape.header[index]) : fmt::format("column {}", index + 1);
}

/// The column of pages or addresses, and what its header or the user says that it holds.
std::pair<std::size_t, Unit> place_column(const CsvShape& shape, const std::optional<std::string>& chosen,
                                          bool is_page) {
  if (chosen) return {chosen_column(shape, *chosen), is_page ? Unit::pages : Unit::addresses};
  const auto address = column_with(shape, Role::address);
  const auto page = column_with(shape, Role::page);
  const bool is_within_page = address && page && same_name(shape.header[*address], "offset");
  if (address && !is_within_page) return {*address, Unit::addresses};
  if (page) return {*page, Unit::pages};
  if (const auto name = column_with(shape, Role::name)) return {*name, Unit::names};
  throw InputError(
      "no header names a column of pages or addresses; choose one by name or number, as in --format "
      "csv:process=1:page=2, csv:page=2 or csv:address=1:op=2");
}

std::string place_operations(const Sample& sample, const CsvShape& shape, Options& options, RowLayout& layout) {
  layout.operation = optional_column(shape, options, "op", Role::operation);
  if (!layout.operation && !options.text("op")) layout.operation = column_with(shape, Role::write_flag);
  if (!layout.operation) return "; all are loads (else --format csv:op=COLUMN)";
  const Fields column = csv_column(sample, shape, *layout.operation);
  const std::string label = column_label(shape, *layout.operation);
  for (const auto codes :
       {OperationCodes::words, OperationCodes::dinero, OperationCodes::scsi, OperationCodes::write_flag}) {
    const auto count = std::ranges::count_if(
        column, [&](std::string_view token) { return parse_operation(token, codes).has_value(); });
    if (2 * static_cast<std::size_t>(count) < column.size()) continue;
    layout.codes = codes;
    if (codes == OperationCodes::words) return fmt::format("; operations in {}", label);
    return fmt::format("; operations in {} as {} (else --format csv:op=none)", label, operation_choices(codes));
  }
  throw InputError(
      fmt::format("{} holds {}, which is not an operation; choose another with --format csv:op=COLUMN, or "
                  "take all as loads with csv:op=none",
                  label, quote(column.front())));
}

/// Without a header, nothing says that a column holds process ids. To leave it out would merge the processes.
void doubt_unused_columns(const Sample& sample, const CsvShape& shape, const RowLayout& layout,
                          std::vector<std::string>& doubts) {
  constexpr std::size_t kMostColumns = 8;
  for (std::size_t index = 0; index < std::min(layout.most_fields, kMostColumns); ++index) {
    const bool is_used = index == layout.where || index == layout.operation || index == layout.size;
    if (is_used || !may_be_processes(csv_column(sample, shape, index))) continue;
    doubts.push_back(
        fmt::format("column {0} is not used, so all rows are one process; if it holds process ids, add :process={0} to "
                    "--format, and else :process=none",
                    index + 1));
    return;
  }
}

Interpretation interpret_csv(const Sample& sample, Options& options) {
  const auto page = options.text("page");
  const auto address = options.text("address");
  if (page && address) throw InputError("both page and address are chosen; keep one");
  if (sample.rows().empty()) throw InputError("there are no references in it");
  const CsvShape shape = find_shape(sample, page ? page : address);
  const auto [where, unit] = place_column(shape, page ? page : address, page.has_value());
  const NotationHints hints{
      .format = "csv", .unit = unit, .ignores_case = false, .are_addresses = sample.expects_addresses()};
  RowLayout layout{.notation = Notation(csv_column(sample, shape, where), hints, options),
                   .start = sample.start_of(shape.body),
                   .where = where,
                   .delimiter = shape.delimiter,
                   .has_named_processes = true};
  std::string description = fmt::format("csv: {} in {}", layout.notation.description(), column_label(shape, where));
  description += place_operations(sample, shape, options, layout);
  layout.process = optional_column(shape, options, "process", Role::process);
  if (layout.process) description += "; processes in " + column_label(shape, *layout.process);
  const auto size = optional_column(shape, options, "size", Role::size);
  if (layout.notation.unit() == Unit::addresses) layout.size = size;
  if (layout.size) description += "; sizes in " + column_label(shape, *layout.size);

  // A row of another width has its columns shifted, or is cut short.
  const Sample::Line& model = shape.header.empty() ? *sample.rows().front() : sample.lines()[shape.title];
  Fields fields = shape.header;
  if (fields.empty()) split_line(model.text.data(), shape.delimiter, fields);
  const std::size_t last =
      std::max({where, layout.operation.value_or(0), layout.process.value_or(0), layout.size.value_or(0)});
  if (last >= fields.size()) {
    throw InputError(fmt::format("there is no column {}; {} has {}", last + 1, quote(model.text), fields.size()));
  }
  layout.least_fields = layout.most_fields = fields.size();
  layout.example = model.text;
  Interpretation interpretation = interpret_rows(layout, description + sample.skipped_note(shape.title, "csv"));
  if (size && !layout.size) {
    interpretation.doubts.push_back(
        fmt::format("the sizes in {} are not used, so each row is one page; if the rows give addresses, add "
                    "--addresses, and else confirm with --format csv:size=none",
                    column_label(shape, *size)));
  }
  if (shape.header.empty() && !options.text("process"))
    doubt_unused_columns(sample, shape, layout, interpretation.doubts);
  return interpretation;
}

}  // namespace

Format csv_format() {
  return {"csv",
          "A table whose columns a header names, or you choose: `csv:address=2:op=1`",
          "page, address, op, process, size, unit, radix, skip",
          true,
          has_known_header,
          interpret_csv};
}

}  // namespace pagelab
