#!/bin/busybox sh
# shellcheck shell=dash
# The guest's first process. It sets up the reference machine, runs the lines of /cases, and switches off.
/bin/busybox --install -s /bin
export PATH=/bin LC_ALL=C PERL_HASH_SEED=0
mkdir -p /proc /sys /dev /cg /disk
mount -t proc none /proc
mount -t sysfs none /sys
mount -t devtmpfs none /dev
mount -t cgroup2 none /cg
echo +memory >/cg/cgroup.subtree_control

# Two devices in memory, each of which serves 32 requests at once in 100 us. One is swap, and the other holds files.
for module in configfs crc16 crc32c_generic mbcache jbd2 ext4; do insmod "/modules/$module.ko"; done
insmod /modules/null_blk.ko nr_devices=2 gb=1 bs=4096 memory_backed=1 irqmode=2 completion_nsec=100000 hw_queue_depth=32
for queue in /sys/block/nullb*/queue; do echo none >"$queue/scheduler"; done
mkswap /dev/nullb0 >/dev/null
mke2fs -b 4096 /dev/nullb1 >/dev/null
mount -t ext4 -o noatime /dev/nullb1 /disk
cp /inputs/* /disk
sync

# Prints a word, and then the kernel's counters as names and values on one line.
counters() {
  echo "$1 $(grep -E '^(pswpin|pswpout|pgpgin) ' /proc/vmstat | tr '\n' ' ')" \
    "$(awk '{ print "read_requests", $1, "write_requests", $5 }' /sys/block/nullb0/stat)" \
    "$(grep -E '^(pgscan|pgrefill) ' /cg/case/memory.stat | tr '\n' ' ') peak_bytes $(cat /cg/case/memory.peak)"
}

# run_case BYTES LRU_GEN PAGE_CLUSTER FOLDER COMMAND...
run_case() {
  mkdir /cg/case
  echo "$1" >/cg/case/memory.max
  echo "$2" >/sys/kernel/mm/lru_gen/enabled
  echo "$3" >/proc/sys/vm/page-cluster
  cd "$4" || exit
  shift 4
  swapon /dev/nullb0
  echo 3 >/proc/sys/vm/drop_caches
  counters BEFORE
  outcome=$(launch "$@")
  counters "AFTER $outcome"
  rmdir /cg/case
  swapoff /dev/nullb0
}

# shellcheck source=/dev/null
. /cases
poweroff -f
