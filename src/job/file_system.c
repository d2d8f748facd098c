#include "job/file_system.h"

#include <linux/magic.h>
#include <stdint.h>
#include <sys/vfs.h>

/* These are not part of Linux, so its header lacks them. */
enum { ZFS_MAGIC = 0x2fc12fc1, LUSTRE_MAGIC = 0x0bd00bd0, GPFS_MAGIC = 0x47504653 };

static FileSystem classify(const struct statfs *volume)
{
    switch ((uint32_t)volume->f_type) {
    case EXT4_SUPER_MAGIC:
    case XFS_SUPER_MAGIC:
    case BTRFS_SUPER_MAGIC:
    case F2FS_SUPER_MAGIC:
    case ZFS_MAGIC:
    case TMPFS_MAGIC:
    case RAMFS_MAGIC:
    case OVERLAYFS_SUPER_MAGIC:
        return FILE_SYSTEM_LOCAL;
    case LUSTRE_MAGIC:
    case GPFS_MAGIC:
        return FILE_SYSTEM_COHERENT;
    default:
        return FILE_SYSTEM_LOOSE;
    }
}

FileSystem file_system_at(const char *path)
{
    struct statfs volume;
    return statfs(path, &volume) == 0 ? classify(&volume) : FILE_SYSTEM_LOOSE;
}

FileSystem file_system_of(int descriptor)
{
    struct statfs volume;
    return fstatfs(descriptor, &volume) == 0 ? classify(&volume) : FILE_SYSTEM_LOOSE;
}
