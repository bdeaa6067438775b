// Small programs that each make the kernel do one kind of work, and do next to nothing themselves.
// Usage: probe KIND PAGES COUNT
#include <fcntl.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { kPageBytes = 4096, kBufferPages = 16 };

static volatile char* new_pages(size_t pages) {
  return mmap(NULL, pages * kPageBytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
}

static void touch(volatile char* memory, size_t page, int stores) {
  if (stores) {
    memory[page * kPageBytes] = 1;
  } else {
    (void)memory[page * kPageBytes];
  }
}

static void touch_all(volatile char* memory, size_t pages, int stores) {
  for (size_t page = 0; page < pages; ++page) touch(memory, page, stores);
}

// The tests repeat this sequence, which is Knuth's linear congruential generator.
static size_t draw_below(size_t limit) {
  static uint64_t state = 1;
  state = state * 6364136223846793005U + 1442695040888963407U;
  return (state >> 33) % limit;
}

// Reads the start of a file that is already cached, `count` times.
static void read_cached(size_t bytes, size_t count) {
  static char buffer[kBufferPages * kPageBytes];
  const int file = open("/bin/busybox", O_RDONLY);
  for (size_t i = 0; i < count; ++i) {
    if (pread(file, buffer, bytes, 0) != (ssize_t)bytes) exit(1);
  }
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  const char* kind = argv[1];
  const size_t pages = strtoul(argv[2], NULL, 10);
  const size_t count = strtoul(argv[3], NULL, 10);
  const int stores = strstr(kind, "store") != NULL;
  volatile char* memory = new_pages(pages);
  if (strcmp(kind, "call") == 0) {
    read_cached(1, count);
  } else if (strcmp(kind, "read") == 0) {
    read_cached(kBufferPages * kPageBytes, count * pages / kBufferPages);
  } else if (strstr(kind, "first-") == kind) {
    touch_all(memory, pages, stores);
  } else if (strstr(kind, "loop-") == kind) {
    touch_all(memory, pages, 1);
    for (size_t lap = 0; lap < count; ++lap) touch_all(memory, pages, stores);
  } else if (strstr(kind, "random-") == kind) {
    touch_all(memory, pages, 1);
    for (size_t i = 0; i < count; ++i) touch(memory, draw_below(pages), stores);
  } else if (strcmp(kind, "change") == 0) {  // a load and then a store, so each page is written to its old slot
    touch_all(memory, pages, 1);
    for (size_t i = 0; i < count; ++i) ++memory[draw_below(pages) * kPageBytes];
  } else if (strcmp(kind, "skewed") == 0) {  // low pages are the most likely, and one access in three is a store
    touch_all(memory, pages, 1);
    for (size_t i = 0; i < count; ++i) touch(memory, draw_below(draw_below(pages) + 1), i % 3 == 0);
  } else {
    return 2;
  }
  return 0;
}
