// Runs a program so that neither it nor anything that it starts is left behind when pagelab fails or is killed.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/address.h"

namespace pagelab {

/// An open file descriptor, which is closed with this object.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept {
    std::swap(number_, other.number_);
    return *this;
  }
  ~Descriptor();

  int number() const { return number_; }

 private:
  int number_;
};

/// Two connected sockets that keep the bounds of each message.
std::pair<Descriptor, Descriptor> socket_pair();

/// The path at which a shell would find `name`; empty if there is none.
std::string find_program(const std::string& name);

/// How a program ended: with a signal, or else with a status.
struct ProgramEnd {
  int status = 0;
  int signal = 0;
  Duration cpu_time{};  ///< in user and kernel mode, with that of the children that it waited for
};

/// Whatever is not named here, the program has from pagelab. No shell sees its words.
struct Launch {
  std::string path;
  std::vector<std::string> words;
  std::vector<std::pair<std::string, std::string>> environment;  ///< added variables
  std::vector<int> inherited;                                    ///< descriptors that stay open for it
  std::vector<int> silenced;                                     ///< descriptors that lead to /dev/null
};

/// Between pagelab and the program stands a small supervising process. It adopts the program's orphans, and kills them
/// all as soon as its line to pagelab closes, for whatever reason.
class SupervisedProgram {
 public:
  explicit SupervisedProgram(const Launch& launch);
  SupervisedProgram(const SupervisedProgram&) = delete;
  SupervisedProgram& operator=(const SupervisedProgram&) = delete;
  ~SupervisedProgram();

  /// Reads from a pipe or a socket that the program writes. Returns 0 once the program has ended and all that was
  /// written until then has been read, though its children may live on.
  std::size_t read(const Descriptor& from, std::span<char> into);

  /// Asks the program to end, and has it killed if it has not within a second.
  void stop();

  ProgramEnd wait();

  /// Lets any children that the program has left behind live on.
  void release();

 private:
  Descriptor line_;
  int supervisor_ = 0;
  std::optional<ProgramEnd> end_;
};

}  // namespace pagelab
