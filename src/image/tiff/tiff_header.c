#include "image/tiff/tiff_header.h"

#include "image/tiff/gdal_notes.h"
#include "image/tiff/tile_costs.h"

#include <inttypes.h>
#include <unistd.h>

/* That are looked at from the chosen page on: its overviews and mask follow it. */
enum { MOST_DIRECTORIES = 200 };

static uint32_t tile_count(TIFF *tiff)
{
    return TIFFIsTiled(tiff) ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
}

static bool fail_as_cut_short(const TiffFile *file, Status *status)
{
    return status_fail(status,
                       "%s: the file is cut short or damaged: it ends at byte %" PRId64
                       ", before its pixels do",
                       file->path, file->size);
}

/* libtiff chops one long uncompressed strip into many, which take no room if it is sparse. */
static bool may_be_one_sparse_strip(TIFF *tiff)
{
    uint16_t compression = 0;
    uint32_t height = 0;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_COMPRESSION, &compression);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    return !TIFFIsTiled(tiff) && compression == COMPRESSION_NONE && tile_count(tiff) <= height &&
           !TIFFGetStrileByteCount(tiff, 0);
}

/* libtiff fills a list of offsets that is too short with zeros, which would pass for sparse tiles.
 */
static bool check_extents(TiffFile *file, Status *status)
{
    TIFF *tiff = file->tiff;
    uint32_t count = tile_count(tiff);
    uint64_t size = (uint64_t)file->size;
    if (count > size / 4 && !may_be_one_sparse_strip(tiff))
        return fail_as_cut_short(file, status);
    for (uint32_t i = 0; i < count; i++) {
        int failed = 0;
        uint64_t bytes = TIFFGetStrileByteCountWithErr(tiff, i, &failed);
        uint64_t offset = bytes ? TIFFGetStrileOffsetWithErr(tiff, i, &failed) : 0;
        if (failed || offset > size || bytes > size - offset)
            return fail_as_cut_short(file, status);
    }
    return true;
}

/* ImageJ saves a stack of over 4 GB with a directory for its first plane only. */
static bool hides_imagej_planes(TIFF *tiff)
{
    const char *text = NULL;
    if (!TIFFLastDirectory(tiff) || TIFFCurrentDirectory(tiff) != 0 ||
        !TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text) ||
        strncmp(text, "ImageJ=", strlen("ImageJ=")) != 0)
        return false;
    const char *images = strstr(text, "\nimages=");
    return images && strtol(images + strlen("\nimages="), NULL, 10) > 1;
}

static bool read_image(Source *source, TiffFile *file, int most_costs, Status *status)
{
    Tiling tiling;
    if (!tiling_read(&tiling, file, status) || !check_extents(file, status))
        return false;
    TIFF *tiff = file->tiff;
    FileHeader *header = &source->header;
    header->box = (Box){0, 0, tiling.width, tiling.height};
    header->type = tiling.packing.type;
    header->stored_bits = tiling.packing.bits;
    header->bands = tiling.bands;
    header->tile_width = tiling.tile_width;
    header->tile_height = tiling.tile_height;
    header->tiled = tiling.tiled;
    header->planar = tiling.planar;
    header->long_strips = tiling_has_long_strips(&tiling);
    header->big_tiff = TIFFIsBigTIFF(tiff);
    header->compression = tiling.compression;
    header->directory = (int64_t)TIFFCurrentDirOffset(tiff);
    return tile_costs_estimate(source, &tiling, file, most_costs, status);
}

static unsigned find_quirks(const FileHeader *header, const GeoTags *tags, TIFF *tiff,
                            const mathull_image_options *options)
{
    bool is_slow = header->long_strips && header->compression != COMPRESSION_NONE;
    return (is_slow ? QUIRK_LONG_STRIPS : 0) |
           (hides_imagej_planes(tiff) ? QUIRK_IMAGEJ_PLANES : 0) |
           (tags->has_negative_scale ? QUIRK_NEGATIVE_SCALE : 0) |
           (tags->has_control_points ? QUIRK_CONTROL_POINTS : 0) |
           (tags->has_prj && !options->crs ? QUIRK_PRJ : 0);
}

static bool has_size_of(TIFF *tiff, Box box)
{
    uint32_t width = 0;
    uint32_t height = 0;
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &height);
    return width == (uint32_t)box.right && height == (uint32_t)box.bottom;
}

/* 0 for a full-size image. */
static uint32_t directory_kind(TIFF *tiff)
{
    uint32_t kind = 0;
    TIFFGetField(tiff, TIFFTAG_SUBFILETYPE, &kind);
    return kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK);
}

static bool next_directory(TiffFile *file, Status *status)
{
    return TIFFReadDirectory(file->tiff) ||
           tiff_file_fail(file, "the TIFF is cut short or damaged", status);
}

/* `page` is from 0. A file's only directory is its image, whatever it calls itself. */
static bool seek_page(TiffFile *file, int page, Status *status)
{
    TIFF *tiff = file->tiff;
    int pages = 0;
    for (bool is_first = true;; is_first = false) {
        bool is_last = TIFFLastDirectory(tiff);
        if ((!directory_kind(tiff) || (is_first && is_last)) && pages++ == page)
            return true;
        if (is_last)
            break;
        if (!next_directory(file, status))
            return false;
    }
    if (!pages)
        return tiff_file_fail(file, "it holds only overviews and masks", status);
    return status_fail(status, "%s: there is no page %d, only %d%s", file->path, page + 1, pages,
                       hides_imagej_planes(tiff) ? ": this ImageJ stack is behind one directory; "
                                                   "ImageJ can save it as an image sequence"
                                                 : "");
}

/* A file whose overviews are missing may have lost its mask too, so every directory is checked. */
static bool walk_later_directories(FileHeader *header, TiffFile *file, Status *status)
{
    TIFF *tiff = file->tiff;
    for (int seen = 1; seen < MOST_DIRECTORIES && !TIFFLastDirectory(tiff); seen++) {
        if (!next_directory(file, status) || !check_extents(file, status))
            return false;
        uint32_t kind = directory_kind(tiff);
        header->further_pages += !kind;
        header->overviews += kind == FILETYPE_REDUCEDIMAGE && !header->further_pages;
        if (kind == FILETYPE_MASK && !header->further_pages && !header->mask_directory &&
            has_size_of(tiff, header->box))
            header->mask_directory = (int64_t)TIFFCurrentDirOffset(tiff);
    }
    return true;
}

/* GDAL keeps a mask in a file of its own unless it is told otherwise. */
static bool find_mask_beside(Source *source, Status *status)
{
    Buffer path = {0};
    TiffFile file = {0};
    if (tiff_mask_path(source, &path, status) && access((char *)path.items, F_OK) == 0 &&
        tiff_file_open(&file, (char *)path.items, 0, TIFF_FILE_READ, status) &&
        check_extents(&file, status)) {
        source->header.mask_is_beside = true;
        source->header.mask_directory = (int64_t)TIFFCurrentDirOffset(file.tiff);
        if (!has_size_of(file.tiff, source->header.box))
            tiff_file_fail(&file, "this mask is not the size of its image", status);
    }
    tiff_file_close(&file);
    array_free(&path);
    return status_ok(status);
}

bool tiff_read_header(Source *source, GeoTags *tags, const mathull_image_options *options,
                      int most_costs, Status *status)
{
    FileHeader *header = &source->header;
    int page = page_index(options);
    TiffFile file;
    bool done = tiff_file_open(&file, source->address, 0, TIFF_FILE_READ, status) &&
                seek_page(&file, page, status) && read_image(source, &file, most_costs, status) &&
                gdal_notes_read(source, file.tiff, options, status) &&
                geotags_read(tags, file.tiff, source->address, page, status);
    if (done)
        header->quirks |= find_quirks(header, tags, file.tiff, options);
    done = done && walk_later_directories(header, &file, status);
    tiff_file_close(&file);
    if (header->further_pages && !options->page)
        header->quirks |= QUIRK_FURTHER_PAGES;
    done = done && (header->mask_directory || page > 0 || find_mask_beside(source, status));
    header->has_mask = header->mask_directory;
    return done;
}
