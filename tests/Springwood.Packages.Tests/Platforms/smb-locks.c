// Makes every file look as if it were on an SMB mount. There a shared flock on a descriptor for writing makes its writes fail
// (dotnet/runtime#42790), so here taking one ends the process.
//
//   gcc -shared -fPIC -o smb-locks.so smb-locks.c && LD_PRELOAD=$PWD/smb-locks.so ./program
#define _GNU_SOURCE
#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <sys/vfs.h>
#include <unistd.h>

#define SMB2_MAGIC 0xfe534d42

static int describe(int file, struct statfs *facts)
{
    int result = syscall(SYS_fstatfs, file, facts);
    facts->f_type = SMB2_MAGIC;
    return result;
}

static int lock(int file, int operation)
{
    if ((operation & LOCK_SH) && (fcntl(file, F_GETFL) & O_ACCMODE) != O_RDONLY)
    {
        fputs("A shared flock was taken on a descriptor for writing.\n", stderr);
        _exit(70);
    }

    return syscall(SYS_flock, file, operation);
}

int fstatfs(int file, struct statfs *facts) { return describe(file, facts); }
int fstatfs64(int file, struct statfs64 *facts) { return describe(file, (struct statfs *)facts); }
int flock(int file, int operation) { return lock(file, operation); }

// .NET finds a P/Invoke's function through the library's own handle, which a preload does not reach.
void *dlsym(void *library, const char *name)
{
    static void *(*real)(void *, const char *);
    if (!real) real = dlvsym(RTLD_NEXT, "dlsym", "GLIBC_2.34");
    return strcmp(name, "flock") == 0 ? lock : real(library, name);
}
