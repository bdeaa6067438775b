// What pagelab's Valgrind tool records, on small programs whose every step is known.
#include <fmt/format.h>
#include <gmock/gmock.h>

#include "tests/cli/timed/commands.h"
#include "tests/cli/traces/shell.h"

namespace pagelab::test {
namespace {

using testing::HasSubstr;

class OwnTool : public testing::Test {
 protected:
  void SetUp() override {
    const auto tool = std::filesystem::path(program()).parent_path() / "libexec/pagelab/pagelab-amd64-linux";
    if (!exists(tool) || execute({"valgrind", "--version"}).status != 0) GTEST_SKIP() << "the recorder is not built";
  }

  /// Builds ./a.out from C, in which `call(NUMBER, ...)` is a system call, and `run` is all of the program.
  void build_bare(const std::string& source) {
    build(R"(#include <sys/syscall.h>
             #include <sys/mman.h>
             static inline long call6(long n, long a, long b, long c, long d, long e, long f) {
               register long r10 asm("r10") = d, r8 asm("r8") = e, r9 asm("r9") = f;
               asm volatile("syscall" : "+a"(n) : "D"(a), "S"(b), "d"(c), "r"(r10), "r"(r8), "r"(r9) : "rcx", "r11", "memory");
               return n;
             }
             #define FIRST7(n, a, b, c, d, e, f, ...) call6(n, (long)(a), (long)(b), (long)(c), (long)(d), (long)(e), f)
             #define call(...) FIRST7(__VA_ARGS__, 0, 0, 0, 0, 0, 0, 0)
             char stack[65536] __attribute__((aligned(16)));
             asm(".globl _start; _start: lea stack+65536(%rip), %rsp; call run; mov $60, %eax; xor %edi, %edi; syscall");
          )" + source,
          "-O1 -static -nostdlib -fno-stack-protector");
  }

  void build(const std::string& source, const std::string& flags = "") {
    scratch_.write("a.c", source);
    const Finished built = run_script(scratch_, "cc -D_GNU_SOURCE a.c " + flags);
    ASSERT_EQ(built.status, 0) << built.err;
  }

  /// The standard output of a script that must succeed.
  std::string output_of(const std::string& script) {
    const Finished done = run_script(scratch_, script);
    EXPECT_EQ(done.status, 0) << script << "\n" << done.err;
    return done.out;
  }

  Scratch scratch_;
};

const char* const kBusyProgram = R"(
  char data[700 * 4096];
  void run(void) {
    unsigned state = 1;
    for (int i = 0; i < 30000; ++i) {
      state = state * 1103515245 + 12345;
      char* place = data + (state >> 8) % (i % 16 == 0 ? sizeof data - 64 : 3 * 4096);
      if (state & 128) *(volatile long*)place += i; else __sync_val_compare_and_swap(place, 0, 1);
      char* from = data + 4090;
      long count = 9;
      if (i % 100 == 0) asm volatile("rep movsb; fnstenv stack" : "+D"(place), "+S"(from), "+c"(count) : : "memory");
    }
  })";

TEST_F(OwnTool, AgreesWithLackeyAccessForAccess) {
  build_bare(kBusyProgram);
  const std::string ours =
      output_of("$pagelab record -o a.pgt -- ./a.out && $pagelab convert a.pgt --to csv -o - | cut -d, -f1-3");
  const std::string lackeys =
      output_of("valgrind --tool=lackey --trace-mem=yes --log-file=log ./a.out && $pagelab convert log -o -");
  EXPECT_GT(std::ranges::count(ours, '\n'), 500'000);
  EXPECT_TRUE(ours == lackeys);
}

TEST_F(OwnTool, CondensesWithTrueCounts) {
  build_bare(kBusyProgram);
  output_of("for detail in exact pages; do $pagelab record --detail $detail -o $detail.pgt -- ./a.out; done");
  const std::string machine = " --frames 400 --set cpu.instruction_time=1ns --check";
  const Json exact = json_of("run " + scratch_.path("exact.pgt") + machine)["system"];
  const Json pages = json_of("run " + scratch_.path("pages.pgt") + machine)["system"];
  EXPECT_EQ(pages["references"], exact["references"]);
  EXPECT_EQ(pages["instructions"], exact["instructions"]);
  for (const char* field : {"faults", "disk_writes", "time_ns"})
    EXPECT_NEAR(pages[field].get<double>(), exact[field].get<double>(), 0.02 * exact[field].get<double>()) << field;
  EXPECT_LT(std::stoi(output_of("$pagelab convert pages.pgt -o - | wc -l")), exact["references"].get<int>() / 50);
}

TEST_F(OwnTool, RecordsEachCallAsItsEvents) {
  build_bare(R"(
    void run(void) {
      char* at = (char*)0x10000000;
      long file = call(SYS_open, "data", 2);
      call(SYS_mmap, at, 0x30000, 3, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1);
      call(SYS_mmap, at + 0x20000, 5000, 3, MAP_SHARED | MAP_FIXED, file, 4096);
      call(SYS_lseek, file, 100);
      call(SYS_read, file, at, 0x20000);
      call(SYS_pwrite64, file, at + 4095, 2, 80000);
      call(SYS_madvise, at, 4096, MADV_DONTNEED);
      call(SYS_mremap, at, 8192, 16384, MREMAP_MAYMOVE | MREMAP_FIXED, 0x20000000);
      call(SYS_munmap, at + 0x20000, 4096);
      if (call(SYS_fork) != 0) call(SYS_wait4, -1);
    })");
  for (const std::string detail : {"exact", "pages"}) {
    scratch_.write("data", std::string(70'100, 'x'));
    const std::string events =
        output_of("$pagelab record --detail " + detail +
                  " -o a.pgt -- ./a.out && $pagelab convert a.pgt -o - | sed \"s|$(pwd -P)/||\" >a.events && "
                  "sed -n '/ map 0x10000000/,$p' a.events | grep -v '^. [RWI] '");
    EXPECT_EQ(events,
              "1 map 0x10000000 192K\n"
              "1 unmap 0x10020000 8K\n"
              "1 map 0x10020000 8K file=data offset=4K size=70100 shared\n"
              "1 read data 100 64K size=70100\n"
              "1 read data 65636 4464 size=70100\n"
              "1 write data 80000 2 size=80002\n"
              "1 discard 0x10000000 4K\n"
              "1 remap 0x10000000 8K 0x20000000\n"
              "1 map 0x20002000 8K\n"
              "1 unmap 0x10020000 4K\n"
              "1 fork 2\n"
              "2 exit\n"
              "1 wait 2\n"
              "1 exit\n");
    // The kernel stores to the 18 pages that the read fills, and loads from the two that the write takes.
    EXPECT_EQ(output_of("grep -c ' W 0x100..000' a.events; grep -c ' R 0x1000[01]' a.events"), "18\n2\n");
    EXPECT_THAT(output_of("cat a.events"),
                testing::AllOf(testing::StartsWith("1 exec a.out\n"),
                               testing::ContainsRegex("file=a.out offset=0 size=[0-9K]+ code")));
  }
}

TEST_F(OwnTool, TakesAPipelineAsItsProcessesAndAnyFileName) {
  scratch_.write("odd \"name\"\n1 exit", "b\na\n");
  output_of("$pagelab record --detail pages -o a.pgt -- sh -c 'exec 3>&- 4>&- 5>&- 6>&-; cat odd* | sort >sorted'");
  const Json result = json_of("run --frames 10000 --check " + scratch_.path("a.pgt"));
  std::vector<std::string> processes;
  for (const Json& each : result["processes"])
    processes.push_back(each["name"].get<std::string>() + " " + each["state"].get<std::string>());
  EXPECT_THAT(processes, testing::ElementsAre("a:1 sh exited", "a:2 cat exited", "a:3 sort exited"));
  EXPECT_THAT(output_of("$pagelab convert a.pgt -o -"), HasSubstr("/odd \\x22name\\x22\\x0a1 exit\" 0 4 size=4\n"));
}

TEST_F(OwnTool, MergesThreadsAndSurvivesSignalsAndAGrowingHeap) {
  build(R"(#include <pthread.h>
           #include <setjmp.h>
           #include <signal.h>
           #include <stdlib.h>
           #include <string.h>
           static sigjmp_buf back;
           static void on_fault(int signal) { siglongjmp(back, 1); }
           static void* work(void* block) {
             for (size_t size = 1000; size < 9000000; size *= 3) block = memset(realloc(block, size), 1, size);
             free(block);
             return 0;
           }
           int main(void) {
             pthread_t thread;
             pthread_create(&thread, 0, work, 0);
             work(0);
             signal(SIGSEGV, on_fault);
             if (!sigsetjmp(back, 1)) *(volatile int*)8 = 1;
             return pthread_join(thread, 0);
           })",
        "-pthread");
  const Json result = Json::parse(output_of("$pagelab run --frames 10000 --check --json -- ./a.out"));
  ASSERT_EQ(result["processes"].size(), 1U);
  EXPECT_EQ(result["processes"][0]["state"], "exited");
  EXPECT_GT(result["system"]["faults"], 2 * 6'561'000 / 4096);
}

TEST_F(OwnTool, FailsWhereValgrindDoesAndNotWhereTheProgramDoes) {
  build_bare("void run(void) { asm volatile(\".byte 0x62, 0xf1, 0xfd, 0x48, 0xef, 0xc0\"); }");  // vpxorq on zmm0
  for (const std::string tool : {"", "PAGELAB_RECORDER=. "}) {
    const Finished done = run_script(scratch_, tool + "$pagelab record -o a.pgt -- ./a.out; echo $?; ls *.pgt");
    EXPECT_EQ(done.out, "1\n");
    EXPECT_THAT(done.err, testing::AllOf(HasSubstr("Valgrind cannot run an instruction"), HasSubstr("-march")));
  }
  build_bare("void run(void) { __builtin_trap(); }");
  const Finished done = run_script(scratch_, "$pagelab record -o a.pgt -- ./a.out");
  EXPECT_EQ(done.status, 0);
  EXPECT_THAT(done.err, HasSubstr("was ended by signal 4"));
}

TEST_F(OwnTool, GivesAnUnlimitedStackAsFarAsItCan) {
  if (run_script(scratch_, "ulimit -s unlimited").status != 0) GTEST_SKIP() << "the stack has a hard limit";
  build("int main(void) { volatile char big[100 << 20]; big[0] = 0; return big[0]; }");
  const Finished deep = run_script(scratch_, "ulimit -s unlimited; $pagelab record -o a.pgt -- ./a.out");
  EXPECT_THAT(deep.err, testing::StartsWith("Wrote"));
  build("void down(void) { volatile char big[1 << 20]; big[0] = 0; down(); } int main(void) { down(); }", "-w");
  const Finished deeper = run_script(scratch_, "ulimit -s unlimited; $pagelab record -o b.pgt -- ./a.out");
  EXPECT_EQ(deeper.status, 1);
  EXPECT_THAT(deeper.err, HasSubstr("Valgrind cannot give the program an unlimited stack"));
}

TEST_F(OwnTool, KeepsTheFailureOfTheProgramInTheResult) {
  build_bare("void run(void) { call(SYS_exit, 3); }");
  for (const std::string command : {"run", "fit", "sweep --vary seed=1,2"}) {
    const Json result = Json::parse(output_of("$pagelab " + command + " --json -- ./a.out"));
    EXPECT_THAT(result["notes"].dump(), HasSubstr("exited with status 3")) << command;
  }
}

TEST_F(OwnTool, StandsInForATraceWithoutMixingOutputs) {
  build_bare("void run(void) { call(SYS_write, 1, \"noise\", 5); }");
  for (const std::string command : {"run", "inspect", "fit", "sweep --vary seed=1,2",
                                    "thrash --processes 1,2 --set run.references=1000 --set run.warmup=0"}) {
    const std::string out = output_of("$pagelab " + command + " --json -- ./a.out --csv");
    EXPECT_THAT(Json::parse(out).dump(), HasSubstr("a.out (recorded)")) << command;
  }
  for (const auto& [line, cause] : {std::pair{"run sort --time", "--time is for `-- PROGRAM`"},
                                    {"run -- ./absent", "no program"},
                                    {"run --addresses -- ./a.out", "there is only a program"},
                                    {"run --html a.out -- ./a.out", "is an input"},
                                    {"inspect sort -- ./a.out", "both a program and TRACE"},
                                    {"sweep --vary seed=1,2 --out runs -- ./a.out", "could never resume"}}) {
    const Finished done = run_script(scratch_, std::string("$pagelab ") + line);
    EXPECT_EQ(done.status, 2) << line;
    EXPECT_THAT(done.err, HasSubstr(cause));
  }
  for (const std::string command : {"inspect", "run"})
    EXPECT_THAT(output_of("echo 1 2 3 >./-odd; $pagelab " + command + " -- -odd"), HasSubstr("3 references"));
}

}  // namespace
}  // namespace pagelab::test
