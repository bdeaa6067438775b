#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "base/names.h"
#include "cli/commands/common/request.h"
#include "cli/host/messages.h"
#include "cli/output/delivery.h"
#include "cli/output/html/translate_report.h"
#include "cli/output/text/translate_view.h"
#include "workloads/traces/trace_file.h"

namespace pagelab::cli {
namespace {

/// Every address keeps a row in the host's memory.
constexpr std::uint64_t kMostAddresses = 100'000;

/// Up to this many addresses, the terminal tells the story of each without being asked.
constexpr std::size_t kMostToldUnasked = 12;

/// The scenario with only the process to follow: the one on the command line, or else the scenario's own.
Scenario scenario_to_translate(const Arguments& arguments, Settings settings) {
  const std::vector<std::string> inputs = arguments.all("INPUT");
  const std::size_t scenarios = !inputs.empty() && names_scenario(inputs.front()) ? 1 : 0;
  const std::size_t named = inputs.size() - scenarios + arguments.all("--refs").size();
  const bool drops_processes = named == 1 && settings.processes.size() > 1;
  if (drops_processes) settings.processes.erase(settings.processes.begin(), settings.processes.end() - 1);
  if (settings.processes.size() > 1 && named + scenarios > 0)
    throw InputError("translate follows one process; give it one trace or one --refs, with the string in quotes");
  Scenario scenario = named + scenarios > 0 ? resolve(settings) : Scenario();
  if (scenario.processes.empty() || scenario.processes.front().trace.empty())
    throw InputError(
        "translate needs a trace of addresses, or a string as in: pagelab translate --refs \"0x9EF 0x111\"");
  if (scenario.processes.front().addresses == false)
    throw InputError("translate reads all numbers as addresses; remove process.addresses = false");
  // The shapes of the TLB and the table show in a translation, even where they cost no time.
  std::erase_if(scenario.warnings,
                [](const std::string& warning) { return warning.find("no effect on time") != warning.npos; });
  if (drops_processes) scenario.warnings.emplace_back("only the scenario's machine is used, and none of its processes");
  return scenario;
}

std::vector<std::string_view> items_of_string(std::string_view string) {
  std::vector<std::string_view> items = split(string, " ,;\t\r\n");
  std::erase(items, "");
  return items;
}

/// The digits of `0b1010` or `1010w`; empty if the item has others than 0 and 1.
std::string_view binary_digits_of(std::string_view item) {
  if (item.starts_with("0b")) item.remove_prefix(2);
  if (item.ends_with('w')) item.remove_suffix(1);
  return item.size() <= 64 && item.find_first_not_of("01") == item.npos ? item : "";
}

/// Books give addresses in binary too, which no trace format does. A string of only such becomes hexadecimal.
std::string without_binary(const std::string& string) {
  std::string hexadecimal;
  for (const std::string_view item : items_of_string(string)) {
    const std::string digits(binary_digits_of(item));
    if (digits.empty() || !item.starts_with("0b")) return string;
    hexadecimal += fmt::format("{:#x}{} ", std::stoull(digits, nullptr, 2), item.ends_with('w') ? "w" : "");
  }
  return hexadecimal;
}

bool may_be_binary(const std::string& string) {
  const auto is_bare_binary = [](std::string_view item) {
    return !item.starts_with("0b") && binary_digits_of(item).size() >= 8;
  };
  return !string.empty() && std::ranges::all_of(items_of_string(string), is_bare_binary);
}

std::shared_ptr<TraceFile> open_addresses(const ProcessSpec& process) {
  if (process.refs.empty()) return open_trace_file(process.trace, process.format, BareNumbers::addresses);
  return std::make_shared<TraceFile>("--refs", without_binary(process.refs), process.format, BareNumbers::addresses);
}

/// An access that crosses into another page is one more reference, to the first byte of that page.
std::vector<AddressUse> read_addresses(TraceFile& trace, const Scenario& scenario) {
  if (trace.condensed_at())
    throw InputError("this recording keeps only pages, and not every address; record again with --detail exact");
  const PageSize page_size = scenario.hardware.memory.page_size;
  const std::uint64_t wanted = std::min(scenario.run.references.value_or(UINT64_MAX),
                                        scenario.processes.front().references.value_or(UINT64_MAX));
  std::vector<AddressUse> uses;
  const std::unique_ptr<RecordSource> source = trace.records();
  for (auto block = source->next(); !block.empty(); block = source->next()) {
    for (const Record& record : block) {
      if (record.space != 0)
        throw InputError(
            "translate follows one process, but this trace has several; keep one's lines, or use `pagelab run`");
      const std::uint64_t first = number(page_size.page_of(Address{record.where}));
      for (std::uint64_t page = first; page <= number(page_size.page_of(Address{record.last()})); ++page) {
        const Address address = page == first ? Address{record.where} : page_size.start_of(Page{page});
        uses.push_back({address, record.access, page == first && record.starts_instruction});
        if (uses.size() == wanted) return uses;
        if (uses.size() <= kMostAddresses) continue;
        throw InputError(
            fmt::format("translate shows at most {} addresses; take the first few, as with --set run.references=100",
                        format_count(kMostAddresses)));
      }
    }
  }
  if (uses.empty()) throw InputError("the trace has events but no addresses; `pagelab run` carries out events");
  return uses;
}

int run_translate(const Arguments& arguments) {
  const Request request(arguments);
  const Scenario scenario = scenario_to_translate(arguments, request.settings);
  Delivery delivery(arguments, request.inputs);
  if (arguments.has("--steps") && !delivery.wants_text())
    throw InputError("--steps is for the terminal, and --json and --csv have every address anyway; leave it out");
  const GivenMemory given = parse_given_memory(
      {arguments.text("--map"), arguments.text("--free"), arguments.text("--tlb")}, scenario.hardware);
  const std::shared_ptr<TraceFile> trace = open_addresses(scenario.processes.front());
  const Translated translated = translate_addresses(scenario, given, read_addresses(*trace, scenario));
  if (arguments.has("--steps") && translated.rows.size() > TranslatedAddress::kMostDetailed) {
    throw InputError(fmt::format("--steps tells of at most {} addresses; add --set run.references={}",
                                 format_count(TranslatedAddress::kMostDetailed), TranslatedAddress::kMostDetailed));
  }

  std::vector<std::string> notes = trace->warnings();
  if (may_be_binary(scenario.processes.front().refs))
    notes.emplace_back("The addresses were not read as binary; if they are, write 0b in front of each.");
  if (trace->has_events())
    notes.emplace_back("Only the trace's references are followed here; `run` acts on its events too.");
  std::ranges::copy(translation_caveats(scenario, translated), std::back_inserter(notes));
  print_warnings(scenario.warnings);
  if (delivery.wants_csv()) fmt::print(stderr, "Read as {}\n", printable(trace->description()));
  if (!delivery.wants_text()) print_warnings(notes);
  Json result{{"format", 1}, {"command", "translate"}, {"read_as", trace->description()}, {"notes", notes}};
  result.update(translation_json(scenario, translated));
  const TranslationWords words(scenario, given, translated, trace->is_decimal());
  const bool tells_stories = arguments.has("--steps") || translated.rows.size() <= kMostToldUnasked;
  delivery.deliver(
      result, result["rows"], [&] { return translate_text(words, result, tells_stories); },
      [&] { return translate_report(words, result); });
  return 0;
}

}  // namespace

Command translate_command() {
  std::vector<Parameter> parameters = timed_parameters(
      {{"--map", "LIST", "The pages in memory at the start, as PAGE=FRAME; 1=2:R=1:M=1 also sets its bits"},
       {"--free", "LIST", "The free frames, in the order of their use, or none (default: all others, lowest first)"},
       {"--tlb", "LIST", "The pages that are in the TLB at the start"},
       {"--steps", "", "Tell the way of each address, as is done anyway for up to 12"}});
  std::erase_if(parameters, [](const Parameter& parameter) {
    return parameter.name == "--prefetch" || parameter.name == "--check" || parameter.name == "-v,--verbose";
  });
  for (Parameter& parameter : parameters) {
    if (parameter.name == "INPUT")
      parameter.help = "A trace of addresses, perhaps after a scenario that gives the machine";
    if (parameter.name == "--refs") parameter.help = "A string of addresses instead, with w after a write";
    if (parameter.name == "--addresses") parameter.help = "Bare numbers are addresses, as they always are here";
  }
  return {
      "translate",
      "Follow addresses through the TLB and the page table to physical memory",
      {R"(pagelab translate --refs "0x1A4 0x9EFw 0x9E0" --page-size 256 --frames 4 --map 1=2,7=0)",
       R"(pagelab translate --refs 0x00403004 --set cpu.address_bits=32 --set page_table.split=10,10 --html path.html)"},
      with_delivery(parameters),
      run_translate};
}

}  // namespace pagelab::cli
