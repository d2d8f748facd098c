/* What a file system does with written bytes, as far as a writer must care. */
#ifndef JOB_FILE_SYSTEM_H
#define JOB_FILE_SYSTEM_H

typedef enum {
    FILE_SYSTEM_LOCAL,    /* one cache, and write() itself reports a lack of space */
    FILE_SYSTEM_COHERENT, /* hosts keep their caches in step, but errors may wait for a sync */
    FILE_SYSTEM_LOOSE     /* neither is promised: NFS, and whatever is not known to do better */
} FileSystem;

/* As this host sees it. The host that exports a disk finds it local. */
FileSystem file_system_at(const char *path);
FileSystem file_system_of(int descriptor);

#endif
