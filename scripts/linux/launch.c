// Starts commands side by side in the control group /cg/case, waits for them all, and prints one line: how many
// failed, the elapsed and the CPU microseconds, and the major and minor faults.
// Usage: launch COMMAND... [+ COMMAND...]...
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <unistd.h>

static long microseconds(struct timeval time) { return time.tv_sec * 1000000 + time.tv_usec; }

// Returns whether there is a new process.
static int start(char** command) {
  const pid_t child = fork();
  if (child != 0) return child > 0;
  const int members = open("/cg/case/cgroup.procs", O_WRONLY | O_CLOEXEC);
  const int nowhere = open("/dev/null", O_RDWR | O_CLOEXEC);
  if (dprintf(members, "%d", getpid()) > 0 && dup2(nowhere, 0) == 0 && dup2(nowhere, 1) == 1) execv(command[0], command);
  _exit(127);
}

int main(int argc, char** argv) {
  int failures = 0;
  struct timeval began;
  gettimeofday(&began, NULL);
  for (int first = 1, end = 1; first < argc; first = ++end) {
    while (end < argc && strcmp(argv[end], "+") != 0) ++end;
    argv[end] = NULL;
    failures += !start(argv + first);
  }
  for (int status = 0; wait(&status) > 0;) failures += status != 0;
  struct timeval ended;
  gettimeofday(&ended, NULL);
  struct rusage usage;
  getrusage(RUSAGE_CHILDREN, &usage);
  printf("failures %d time_us %ld cpu_us %ld major_faults %ld minor_faults %ld\n", failures,
         microseconds(ended) - microseconds(began), microseconds(usage.ru_utime) + microseconds(usage.ru_stime),
         usage.ru_majflt, usage.ru_minflt);
  return 0;
}
