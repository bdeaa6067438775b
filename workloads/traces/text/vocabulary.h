// The words that traces use for operations and for their columns. All ignore case.
#pragma once

#include <optional>
#include <string_view>

namespace pagelab {

/// The first three have the values of Access. A modify is a load and then a store; `none` is not a reference.
enum class Operation { load, store, fetch, modify, none };

/// How operations are written, where not as words such as `R` and `store`.
enum class OperationCodes {
  words,
  dinero,          ///< 0 and 3 load, 1 store, 2 fetch, 4 and 5 none
  dinero_letters,  ///< r and m load, w store, i fetch, c and v none
  scsi,            ///< 28 load, 2a store, and their longer and shorter kin
  write_flag,      ///< 0, false or no: load; 1, true or yes: store
};

std::optional<Operation> parse_operation(std::string_view token, OperationCodes codes = OperationCodes::words);

/// For an error message, the tokens that are allowed.
std::string_view operation_choices(OperationCodes codes);

/// What a header says that a column holds.
enum class Role { address, page, name, operation, write_flag, process, size };

std::optional<Role> role_of(std::string_view header);

}  // namespace pagelab
