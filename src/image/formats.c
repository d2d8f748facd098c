#include "image/formats.h"

#include "image/gdal/gdal_format.h"
#include "image/source/address.h"
#include "image/tiff/tiff_file.h"
#include "image/tiff/tiff_format.h"

#include <stdio.h>
#include <sys/stat.h>

/* What cannot be read at all is left to the reader of TIFFs, which says why without loading GDAL.
 */
static bool needs_gdal(const char *address)
{
    struct stat facts;
    if (stat(address, &facts) != 0)
        return address_is_gdals(address);
    if (!S_ISREG(facts.st_mode))
        return S_ISDIR(facts.st_mode);
    char start[TIFF_SIGNATURE_BYTES];
    FILE *file = fopen(address, "rbe");
    bool has_start = file && fread(start, sizeof start, 1, file) == 1;
    if (file)
        fclose(file);
    return has_start && !tiff_has_signature(start);
}

const SourceFormat *source_format_find(const char *address)
{
    return needs_gdal(address) ? &gdal_format : &tiff_format;
}

const SourceFormat *source_format(const Source *source)
{
    return *source->header.driver ? &gdal_format : &tiff_format;
}
