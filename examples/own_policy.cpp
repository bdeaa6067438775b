// The whole pagelab program, with one more policy:
//   own_policy replay --refs "1 2 3 4 1 2 5 1 2 3 4 5" --frames 3 --policy lifo,fifo --steps
//   own_policy thrash --vary os.policy=lifo,lru
#include <pagelab/check_policy.h>
#include <pagelab/command_line.h>
#include <pagelab/policy.h>

#include <algorithm>
#include <iostream>

/// Last in, first out: the page that was loaded last leaves.
class Lifo : public pagelab::Policy {
 public:
  explicit Lifo(const pagelab::PolicySetup& setup) : frames_(setup.frames) {}

  void on_load(pagelab::Frame frame, pagelab::PageId /*page*/, pagelab::Arrival /*why*/) override {
    stack_.push_back(frame);
  }

  void on_remove(pagelab::Frame frame) override { std::erase(stack_, frame); }

  std::optional<pagelab::Frame> pick_victim(std::optional<pagelab::PageId> /*incoming*/) override {
    const auto newest =
        std::find_if(stack_.rbegin(), stack_.rend(), [&](auto frame) { return frames_.evictable(frame); });
    return newest == stack_.rend() ? std::nullopt : std::optional(*newest);
  }

 private:
  pagelab::Frames& frames_;
  std::vector<pagelab::Frame> stack_;
};

int main(int argc, char** argv) {
  pagelab::register_policy(
      {"lifo", "The page loaded last", [](const auto& setup) { return std::make_unique<Lifo>(setup); }});
  if (argc > 1) return pagelab::command_line(argc, argv);

  // With no arguments, hold the policy to the contract that the built-in ones keep.
  const std::vector<std::string> broken = pagelab::check_policy("lifo");
  for (const std::string& promise : broken) std::cout << promise << '\n';
  std::cout << (broken.empty() ? "lifo keeps the contract\n" : "lifo breaks the contract\n");
  return broken.empty() ? 0 : 1;
}
