// Recording a program for a command: `record` itself, and `-- PROGRAM` in place of a trace.
#pragma once

#include "cli/commands/command.h"
#include "workloads/recorder/recorder.h"
#include "workloads/traces/trace.h"

namespace pagelab::cli {

Parameter time_parameter();

/// `-- PROGRAM` and `--time`, after `own`.
std::vector<Parameter> with_program(std::vector<Parameter> own);

/// Whether the words after `--` are a program, and not the names of inputs that might be taken for options.
bool are_program_words(const std::vector<std::string>& words);

/// Takes a note on a recording, such as that the program failed.
using NoteSink = std::function<void(const std::string&)>;

/// Records with a progress line. Returns what it recorded in words, such as "9 references".
std::string record_with_progress(const RecordingPlan& plan, const pgt::ByteSink& sink, const NoteSink& on_note);

/// The name under which the trace of `-- PROGRAM` goes; none if there is no program.
std::optional<std::string> program_name(const Arguments& arguments);

/// The words of `-- PROGRAM`, any of which may be a file that no output may replace.
std::vector<std::string> program_words(const Arguments& arguments);

/// Records `-- PROGRAM` as a condensed trace, in a file without a name.
std::shared_ptr<Trace> record_as_trace(const Arguments& arguments, const NoteSink& on_note);

}  // namespace pagelab::cli
