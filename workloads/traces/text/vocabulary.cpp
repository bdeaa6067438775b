#include "workloads/traces/text/vocabulary.h"

#include <algorithm>
#include <initializer_list>
#include <string>

#include "workloads/traces/text/tokens.h"

namespace pagelab {
namespace {

bool is_one_of(std::string_view token, std::initializer_list<std::string_view> words) {
  return std::ranges::any_of(words,
                             [&](std::string_view word) { return std::ranges::equal(token, word, {}, lower_case); });
}

std::optional<Operation> operation_of_word(std::string_view token) {
  switch (token.size() == 1 ? lower_case(token[0]) : '\0') {
    case 'r':
    case 'l': return Operation::load;
    case 'w':
    case 's': return Operation::store;
    case 'i':
    case 'x': return Operation::fetch;
    case 'm': return Operation::modify;
    default: break;
  }
  if (is_one_of(token, {"read", "load", "rd", "ld", "get"})) return Operation::load;
  if (is_one_of(token, {"write", "store", "wr", "st", "set", "put"})) return Operation::store;
  if (is_one_of(token, {"fetch", "ifetch", "instr", "exec", "execute"})) return Operation::fetch;
  if (is_one_of(token, {"modify", "rw"})) return Operation::modify;
  return std::nullopt;
}

/// Dinero IV's labels are, in order: read, write, fetch, miscellaneous (which it treats as a read), copy back and
/// invalidate. The last two are orders to the cache, and touch no page.
std::optional<Operation> dinero_operation(std::string_view token, std::string_view labels) {
  constexpr Operation kOperations[] = {Operation::load, Operation::store, Operation::fetch,
                                       Operation::load, Operation::none,  Operation::none};
  const std::size_t index = token.size() == 1 ? labels.find(lower_case(token[0])) : std::string_view::npos;
  return index == std::string_view::npos ? std::nullopt : std::optional(kOperations[index]);
}

}  // namespace

std::optional<Operation> parse_operation(std::string_view token, OperationCodes codes) {
  switch (codes) {
    case OperationCodes::words: return operation_of_word(token);
    case OperationCodes::dinero: return dinero_operation(token, "012345");
    case OperationCodes::dinero_letters: return dinero_operation(token, "rwimcv");
    case OperationCodes::scsi:
      if (is_one_of(token, {"28", "08", "88", "a8"})) return Operation::load;
      if (is_one_of(token, {"2a", "0a", "8a", "aa"})) return Operation::store;
      break;
    case OperationCodes::write_flag:
      if (is_one_of(token, {"0", "false", "no"})) return Operation::load;
      if (is_one_of(token, {"1", "true", "yes"})) return Operation::store;
      break;
  }
  return std::nullopt;
}

std::string_view operation_choices(OperationCodes codes) {
  switch (codes) {
    case OperationCodes::dinero: return "0 (load), 1 (store) or 2 (fetch)";
    case OperationCodes::dinero_letters: return "r or m (load), w (store) or i (fetch)";
    case OperationCodes::scsi: return "28 (load) or 2a (store)";
    case OperationCodes::write_flag: return "0 (load) or 1 (store)";
    default: return "R or L (load), W or S (store), I (fetch) or M (modify)";
  }
}

std::optional<Role> role_of(std::string_view header) {
  std::string word;
  for (const char c : header.substr(0, header.find('('))) {
    if (is_letter(c) || is_digit(c)) word += c;
  }
  if (is_one_of(word, {"address", "addresses", "addr", "vaddr", "va", "virtualaddress", "logicaladdress",
                       "memoryaddress", "memaddr", "offset"})) {
    return Role::address;
  }
  if (is_one_of(word, {"page", "pages", "pagenumber", "pagenum", "pageno", "pageid", "vpn", "vpage", "virtualpage",
                       "lbn", "lba", "block", "objid", "objectid", "object", "key"})) {
    return Role::page;
  }
  if (is_one_of(word, {"name", "pagename"})) return Role::name;
  if (is_one_of(word,
                {"op", "operation", "type", "optype", "access", "accesstype", "rw", "readwrite", "mode", "kind"})) {
    return Role::operation;
  }
  if (is_one_of(word, {"write", "iswrite", "store", "isstore", "dirty"})) return Role::write_flag;
  if (is_one_of(word, {"process", "pid", "processid", "proc", "procid", "processname", "processnumber", "asid"}))
    return Role::process;
  if (is_one_of(word, {"size", "bytes", "length", "len", "nbytes", "numbytes", "sizebytes", "sizeinbytes", "accesssize",
                       "iosize", "requestsize", "reqsize", "objsize", "objectsize"}))
    return Role::size;
  return std::nullopt;
}

}  // namespace pagelab
