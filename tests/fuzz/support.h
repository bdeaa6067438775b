#pragma once

#include <initializer_list>
#include <string>
#include <string_view>

namespace pagelab::fuzz {

/// Each target defines this. An InputError is a right answer to bad input; any other exception is a finding.
void fuzz_one(std::string_view input);

/// Opens `bytes` as a trace. If it reads, it must read the same from its copies as .pgt and as text.
void check_trace(const std::string& bytes, const std::string& format);

/// Takes one byte from the front of `input`; 0 at its end.
std::size_t take_byte(std::string_view& input);

/// The first byte of `input` picks one of `formats`, and the rest is the trace.
void check_trace_in_one_of(std::string_view input, std::initializer_list<const char*> formats);

}  // namespace pagelab::fuzz
