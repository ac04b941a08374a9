/* Preloaded into the binary, to make the disk fail once GOOD_CALLS calls of FAILING have passed. */
#define _GNU_SOURCE
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int fails(const char *call) {
    static int calls;
    return strcmp(getenv("FAILING"), call) == 0 &&
           __atomic_fetch_add(&calls, 1, __ATOMIC_RELAXED) >= atoi(getenv("GOOD_CALLS"));
}

int fsync(int file) {
    if (fails("fsync")) {
        errno = EDQUOT;
        return -1;
    }
    return syscall(SYS_fsync, file);
}

ssize_t write(int file, const void *bytes, size_t count) {
    if (file > STDERR_FILENO && fails("write")) {
        errno = ENOSPC;
        return -1;
    }
    return syscall(SYS_write, file, bytes, count);
}
