#include "medial_axis/writer.h"

static const Field fields[] = {
    {"col", MATHULL_CELL_INTEGER}, {"row", MATHULL_CELL_INTEGER}, {"side", MATHULL_CELL_INTEGER}};

/* The narrowest that holds any side an image of this size can have. */
static SampleType type_of_sides(const Image *image)
{
    int32_t most = MIN(image->width, image->height);
    return most <= UINT8_MAX ? MATHULL_UINT8 : most <= UINT16_MAX ? MATHULL_UINT16 : MATHULL_UINT32;
}

static bool open_raster(SquareWriter *writer, Job *job, const Image *image, const char *path)
{
    RasterSpec spec = {.width = image->width,
                       .height = image->height,
                       .type = type_of_sides(image),
                       .partition = writer->partition,
                       .geotags = &image->geotags};
    writer->sample_size = sample_bytes(spec.type);
    writer->samples = memory_new((size_t)box_width(writer->partition->block),
                                 (size_t)writer->sample_size, &job->status);
    writer->raster = raster_out_open(job, path, &spec);
    return writer->raster;
}

bool square_writer_open(SquareWriter *writer, Job *job, const Image *image,
                        const Partition *partition, const mathull_mat_options *options,
                        const mathull_output *output)
{
    *writer = (SquareWriter){.partition = partition, .has_shapes = table_is_map(output)};
    if (writer->has_shapes)
        writer->georef =
            georef_open(job, &image->geotags, image->width, image->height, image->name);
    TableSpec spec = {.layer = "squares",
                      .fields = fields,
                      .field_count = COUNT_OF(fields),
                      .shapes = writer->has_shapes ? SHAPE_POLYGON : SHAPE_NONE,
                      .georef = writer->georef,
                      .block = &partition->block};
    writer->table = table_open(job, output, &spec);
    if (!writer->table)
        return false;
    if (options->sides_path && !open_raster(writer, job, image, options->sides_path))
        return false;
    if (options->picture_path)
        writer->picture = picture_open(job, options->picture_path, image->width, image->height);
    return writer->picture || !options->picture_path;
}

void square_writer_add_pixels(SquareWriter *writer, const RunRow *row)
{
    if (writer->picture)
        picture_fill_runs(writer->picture, row, COLOUR_MUTED);
}

/* The centres trace the medial axis. Outlines would hide it, but in a much enlarged image. */
static void draw_square(Picture *picture, const Shape *outline, int32_t side)
{
    double scale = picture_scale(picture);
    Spot corner = shape_vertex(outline, 0);
    Spot centre = {corner.x + side / 2.0, corner.y + side / 2.0};
    if (side * scale >= 1)
        picture_dot(picture, centre, MAX(0.6, MIN(scale / 3, 6)), COLOUR_ACCENT);
    for (size_t i = 0; i < 4 && scale >= 16; i++)
        picture_line(picture, shape_vertex(outline, i), shape_vertex(outline, (i + 1) % 4), 1.5,
                     COLOUR_LINE);
}

static void write_square(SquareWriter *writer, int32_t y, Square square)
{
    static const Ring ring = {.count = 4};
    int32_t right = square.col + square.side;
    int32_t bottom = y + square.side;
    Corner corners[] = {{square.col, y}, {right, y}, {right, bottom}, {square.col, bottom}};
    Shape outline = {SHAPE_POLYGON, 1, &ring, corners, NULL};
    Cell cells[] = {cell_integer(square.col), cell_integer(y), cell_integer(square.side)};
    table_add(writer->table, (uint64_t)y, cells, writer->has_shapes ? &outline : NULL);
    if (writer->picture)
        draw_square(writer->picture, &outline, square.side);
}

static void write_sides(SquareWriter *writer, const SquareRow *row)
{
    Box block = writer->partition->block;
    size_t size = (size_t)writer->sample_size;
    for (const Square *square = row->every; square < row->every + row->every_count; square++)
        sample_store(writer->samples + (size_t)(square->col - block.left) * size,
                     writer->sample_size, (uint64_t)square->side);
    raster_out_samples(writer->raster, row->y, writer->samples);
    memset(writer->samples, 0, (size_t)box_width(block) * size);
}

void square_writer_take(const SquareRow *row, void *writer)
{
    SquareWriter *own = writer;
    for (size_t i = 0; i < row->maximal_count; i++) {
        write_square(own, row->y, row->maximal[i]);
        own->largest_side = MAX(own->largest_side, row->maximal[i].side);
    }
    own->squares += (int64_t)row->maximal_count;
    if (own->raster)
        write_sides(own, row);
}

void square_writer_close(SquareWriter *writer)
{
    table_close(&writer->table);
    raster_out_close(&writer->raster);
    picture_close(&writer->picture);
    georef_close(&writer->georef);
    free(writer->samples);
    writer->samples = NULL;
}
