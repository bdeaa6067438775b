#include <gtest/gtest.h>
#include <pagelab/check_policy.h>
#include <algorithm>
#include <deque>

#include "os/policy/replacement/policies.h"
#include "tests/support/errors.h"

namespace pagelab::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

TEST(Contract, EveryPolicyKeepsIt) {
  std::vector<std::string> specs = {
      "working-set:window=30", "wsclock:window=30",  "wsclock:window=30us", "two-handed-clock:clear=true:spread=99",
      "aging:bits=64",         "aging:bits=1",       "lirs:hir=1",          "2q:in=0:ghosts=0",
      "s3-fifo:small=1",       "lru-warlock:share=1"};
  for (const PolicyKind& kind : policy_kinds()) {
    if (!kind.name.starts_with("flawed")) specs.push_back(kind.name);
  }
  for (const std::string& spec : specs) EXPECT_THAT(check_policy(spec), IsEmpty()) << spec;
}

/// FIFO with the flaw that its option names.
class Flawed final : public Policy {
 public:
  explicit Flawed(const PolicySetup& setup) : frames_(setup.frames), flaw_(setup.options.text("flaw").value_or("")) {}

  Needs needs() const override { return {.uses = true}; }
  void on_load(Frame frame, PageId, Arrival) override { queue_.push_back(frame); }
  void on_uses(std::span<const Frame>) override {
    if (flaw_ == "batches") std::ranges::reverse(queue_);
  }
  std::optional<Frame> pick_victim(std::optional<PageId> incoming) override {
    if (flaw_ == "incoming") incoming.value();
    for (const Frame frame : queue_) {
      if (flaw_ == "future") frames_.next_use(frame);
      if (flaw_ == "writes") frames_.start_write(frame);
      if (flaw_ == "pins" || frames_.evictable(frame)) return frame;
      if (flaw_ == "impatience") break;
    }
    return std::nullopt;
  }
  void on_evict(Frame frame) override { std::erase(queue_, frame); }
  void on_remove(Frame frame) override {
    if (flaw_ != "removal") on_evict(frame);
  }

 private:
  Frames& frames_;
  std::string flaw_;
  std::deque<Frame> queue_;
};

TEST(Contract, CatchesFlawedPolicies) {
  const PolicyKind kind{"flawed", "", [](const PolicySetup& setup) { return std::make_unique<Flawed>(setup); }};
  register_policy(kind);
  EXPECT_REFUSED(register_policy(kind), "already");
  EXPECT_THAT(check_policy("flawed"), IsEmpty());
  for (const auto& [flaw, words] : {std::pair{"pins", "not evictable"},
                                    {"removal", "does not hold"},
                                    {"impatience", "no victim"},
                                    {"batches", "on_uses()"},
                                    {"future", "Needs::future"},
                                    {"writes", "it writes a page"},
                                    {"incoming", "it throws"}}) {
    EXPECT_THAT(check_policy(std::string("flawed:flaw=") + flaw), Contains(HasSubstr(words))) << flaw;
  }
}

TEST(PolicyTable, ReadsNamesAsPeopleTypeThem) {
  const PolicyChoice choice = choose_policy("Aging+NG:bits=4", 8);
  EXPECT_EQ(choice.policy, "aging:bits=4");
  EXPECT_EQ(choice.prefetch, "bigram");
  EXPECT_TRUE(choice.needs.ticks);
  EXPECT_REFUSED(choose_policy("clok", 8), "clock");
  EXPECT_REFUSED(choose_policy("aging:bit=4", 8), "bits");
  EXPECT_REFUSED(choose_policy("wsclock:window=soon", 8), "wsclock:window");
}

}  // namespace
}  // namespace pagelab::test
